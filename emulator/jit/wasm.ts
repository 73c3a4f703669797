/** The opcodes in use, from the binary format of WebAssembly 1.0. All but the `Wide` ones work on 32 bits. */
// prettier-ignore
export const enum Wasm {
  Block = 0x02, Loop = 0x03, If = 0x04, End = 0x0b, Br = 0x0c, BrIf = 0x0d, BrTable = 0x0e, 
  Get = 0x20, Set = 0x21, Tee = 0x22,
  Load = 0x28, Load8S = 0x2c, Load8U = 0x2d, Load16S = 0x2e, Load16U = 0x2f, Store = 0x36, Store8 = 0x3a, Store16 = 0x3b,
  Const = 0x41, WideConst = 0x42,
  Eqz = 0x45, Eq = 0x46, Ne = 0x47, LtS = 0x48, LtU = 0x49, GtU = 0x4b, GeS = 0x4e, GeU = 0x4f,
  Add = 0x6a, Sub = 0x6b, Mul = 0x6c, DivS = 0x6d, DivU = 0x6e, RemS = 0x6f, RemU = 0x70,
  And = 0x71, Or = 0x72, Xor = 0x73, Shl = 0x74, ShrS = 0x75, ShrU = 0x76, Rotr = 0x78,
  WideMul = 0x7e, WideShrU = 0x88, Narrow = 0xa7, WidenS = 0xac, WidenU = 0xad,
}

const I32 = 0x7f;
const NO_RESULT = 0x40;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

function unsigned(value: number, bytes: number[] = []): number[] {
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const name = (text: string): number[] => sized([...new TextEncoder().encode(text)]);

/** Writes the body of one function. Branches name their label, and the depth is worked out here. */
export class FunctionWriter {
  private readonly bytes: number[] = [];
  private readonly labels: (string | undefined)[] = [];

  op(opcode: Wasm): this {
    this.bytes.push(opcode);
    return this;
  }

  get(local: number): this {
    return this.op(Wasm.Get).index(local);
  }

  set(local: number): this {
    return this.op(Wasm.Set).index(local);
  }

  tee(local: number): this {
    return this.op(Wasm.Tee).index(local);
  }

  constant(value: number, opcode: Wasm.Const | Wasm.WideConst = Wasm.Const): this {
    this.op(opcode);
    for (value |= 0; value > 63 || value < -64; value >>= 7) this.bytes.push((value & 0x7f) | 0x80);
    this.bytes.push(value & 0x7f);
    return this;
  }

  /** Combines the top of the stack with a constant. */
  by(opcode: Wasm, value: number): this {
    return this.constant(value).op(opcode);
  }

  increase(local: number, amount: number): this {
    return amount === 0 ? this : this.get(local).by(Wasm.Add, amount).set(local);
  }

  access(opcode: Wasm, offset: number): this {
    return this.op(opcode).index(0).index(offset);
  }

  open(kind: Wasm.Block | Wasm.Loop | Wasm.If, label?: string): this {
    this.labels.push(label);
    this.bytes.push(kind, NO_RESULT);
    return this;
  }

  close(): this {
    this.labels.pop();
    return this.op(Wasm.End);
  }

  isOpen(label: string): boolean {
    return this.labels.includes(label);
  }

  branch(label: string, opcode: Wasm.Br | Wasm.BrIf = Wasm.Br): this {
    return this.op(opcode).depthOf(label);
  }

  branchTable(labels: readonly string[], otherwise: string): this {
    this.op(Wasm.BrTable).index(labels.length);
    for (const label of labels) this.depthOf(label);
    return this.depthOf(otherwise);
  }

  /** A module that imports `env.memory` and exports this function as `run`. All its values are 32-bit integers. */
  toModule(parameters: number, locals: number): Uint8Array {
    const body = [1, ...unsigned(locals - parameters), I32].concat(this.bytes, Wasm.End);
    const sections: [id: number, onlyEntry: number[]][] = [
      [1, [0x60, ...sized(Array<number>(parameters).fill(I32)), 1, I32]],
      [2, [...name('env'), ...name('memory'), 2, 0, 0]],
      [3, [0]],
      [7, [...name('run'), 0, 0]],
      [10, sized(body)],
    ];
    return Uint8Array.from(HEADER.concat(...sections.map(([id, entry]) => [id].concat(sized([1].concat(entry))))));
  }

  private index(value: number): this {
    unsigned(value, this.bytes);
    return this;
  }

  private depthOf(label: string): this {
    return this.index(this.labels.length - 1 - this.labels.lastIndexOf(label));
  }
}
