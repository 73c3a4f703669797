/** The opcodes in use, from the binary format of WebAssembly. All but the `Wide` ones work on 32 bits. */
// prettier-ignore
export const enum Wasm {
  Block = 0x02, Loop = 0x03, If = 0x04, End = 0x0b, Br = 0x0c, BrIf = 0x0d, BrTable = 0x0e,
  Call = 0x10, CallIndirect = 0x11, TailCallIndirect = 0x13, Drop = 0x1a, Get = 0x20, Set = 0x21, Tee = 0x22,
  Load = 0x28, Load8S = 0x2c, Load8U = 0x2d, Load16S = 0x2e, Load16U = 0x2f, Store = 0x36, Store8 = 0x3a, Store16 = 0x3b,
  Const = 0x41, WideConst = 0x42,
  Eqz = 0x45, Eq = 0x46, Ne = 0x47, LtS = 0x48, LtU = 0x49, GtU = 0x4b, LeS = 0x4c, GeS = 0x4e, GeU = 0x4f, WideLtS = 0x53,
  Add = 0x6a, Sub = 0x6b, Mul = 0x6c, DivS = 0x6d, DivU = 0x6e, RemS = 0x6f, RemU = 0x70,
  And = 0x71, Or = 0x72, Xor = 0x73, Shl = 0x74, ShrS = 0x75, ShrU = 0x76,
  WideAdd = 0x7c, WideMul = 0x7e, WideShl = 0x86, WideShrU = 0x88, Narrow = 0xa7, WidenS = 0xac, WidenU = 0xad,
}

export const enum Type {
  None = 0x40,
  Wide = 0x7e,
  Word = 0x7f,
}

/** A place to branch to: how many constructs were open around it. */
export type Label = number;

/** Writes the body of one function. */
export class FunctionWriter {
  private bytes = new Uint8Array(8192);
  private length = 0;
  private depth = 0;
  private locals = 0;
  private wideLocals = 0;

  constructor(private readonly parameters: number) {}

  /** Of 32 bits. Few are better, since V8's quick compiler clears each at every call. */
  newLocal(): number {
    return this.parameters + this.locals++;
  }

  /** Of 64 bits. There is one at most, after all others. */
  newWideLocal(): number {
    this.wideLocals = 1;
    return this.parameters + this.locals;
  }

  op(opcode: Wasm): this {
    if (this.length + 32 > this.bytes.length) this.grow();
    this.bytes[this.length++] = opcode;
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
    const { bytes } = this.op(opcode);
    for (value |= 0; value > 63 || value < -64; value >>= 7) bytes[this.length++] = value | 0x80;
    bytes[this.length++] = value & 0x7f;
    return this;
  }

  /** Combines the top of the stack with a constant. */
  by(opcode: Wasm, value: number): this {
    return value === 0 && opcode === Wasm.Add ? this : this.constant(value).op(opcode);
  }

  access(opcode: Wasm, offset: number): this {
    return this.op(opcode).index(0).index(offset);
  }

  /** Pushes the word at a fixed place. */
  load(at: number): this {
    return this.constant(0).access(Wasm.Load, at);
  }

  storeLocal(at: number, local: number): this {
    return this.constant(0).get(local).access(Wasm.Store, at);
  }

  storeConstant(at: number, value: number): this {
    return this.constant(0).constant(value).access(Wasm.Store, at);
  }

  /** Calls a function of the same module. */
  call(number: number): this {
    return this.op(Wasm.Call).index(number);
  }

  /** Calls a function of the table, which has the module's first type. */
  callThroughTable(opcode: Wasm.CallIndirect | Wasm.TailCallIndirect): this {
    return this.op(opcode).index(0).index(0);
  }

  open(kind: Wasm.Block | Wasm.Loop | Wasm.If, result = Type.None): Label {
    this.op(kind).index(result);
    return this.depth++;
  }

  close(): this {
    this.depth--;
    return this.op(Wasm.End);
  }

  branch(label: Label, opcode: Wasm.Br | Wasm.BrIf = Wasm.Br): this {
    return this.op(opcode).index(this.depth - 1 - label);
  }

  branchTable(labels: readonly Label[], otherwise: Label): this {
    while (this.length + 5 * labels.length + 32 > this.bytes.length) this.grow();
    this.op(Wasm.BrTable).index(labels.length);
    for (const label of labels) this.index(this.depth - 1 - label);
    return this.index(this.depth - 1 - otherwise);
  }

  finish(): { locals: number; wideLocals: number; code: Uint8Array } {
    this.op(Wasm.End);
    return { locals: this.locals, wideLocals: this.wideLocals, code: this.bytes.subarray(0, this.length) };
  }

  private grow(): void {
    const larger = new Uint8Array(4 * this.bytes.length);
    larger.set(this.bytes);
    this.bytes = larger;
  }

  private index(value: number): this {
    const { bytes } = this;
    for (; value > 0x7f; value >>>= 7) bytes[this.length++] = value | 0x80;
    bytes[this.length++] = value;
    return this;
  }
}
