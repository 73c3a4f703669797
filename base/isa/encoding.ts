import { type Format, INSTRUCTIONS, type InstructionSpec, Op } from './instructions';
import { signExtend } from './numbers';

/** Fields that an instruction's format lacks are 0, so `rd` is 0 exactly when no register is written. */
export interface Instruction {
  readonly spec: InstructionSpec;
  readonly rd: number;
  readonly rs1: number;
  readonly rs2: number;
  /** As written in assembly; for a branch or `jal`, the offset. */
  readonly imm: number;
  readonly csr: number;
  /** In bytes. A compressed instruction has the `spec` and the fields of the one that it stands for. */
  readonly size: 2 | 4;
}

interface Layout {
  /** The bits that identify the instruction. */
  readonly mask: number;
  readonly fields: readonly ('rd' | 'rs1' | 'rs2' | 'csr')[];
  readonly pack: (imm: number) => number;
  readonly unpack: (word: number) => number;
}

const bits = (value: number, high: number, low: number): number => (value >>> low) & ((1 << (high - low + 1)) - 1);

const NO_IMMEDIATE = { pack: (): number => 0, unpack: (): number => 0 };

const unsignedField = (high: number, low: number): Pick<Layout, 'pack' | 'unpack'> => ({
  pack: (imm) => bits(imm, high - low, 0) << low,
  unpack: (word) => bits(word, high, low),
});

const I_TYPE: Layout = { mask: 0x707f, fields: ['rd', 'rs1'], pack: (imm) => imm << 20, unpack: (word) => word >> 20 };

const LAYOUTS: Record<Format, Layout> = {
  register: { mask: 0xfe00707f, fields: ['rd', 'rs1', 'rs2'], ...NO_IMMEDIATE },
  immediate: I_TYPE,
  load: I_TYPE,
  jalr: I_TYPE,
  shift: { mask: 0xfe00707f, fields: ['rd', 'rs1'], ...unsignedField(24, 20) },
  upper: { mask: 0x7f, fields: ['rd'], ...unsignedField(31, 12) },
  store: {
    mask: 0x707f,
    fields: ['rs1', 'rs2'],
    pack: (imm) => (bits(imm, 11, 5) << 25) | (bits(imm, 4, 0) << 7),
    unpack: (word) => ((word >> 25) << 5) | bits(word, 11, 7),
  },
  branch: {
    mask: 0x707f,
    fields: ['rs1', 'rs2'],
    pack: (imm) =>
      (bits(imm, 12, 12) << 31) | (bits(imm, 10, 5) << 25) | (bits(imm, 4, 1) << 8) | (bits(imm, 11, 11) << 7),
    unpack: (word) =>
      signExtend(
        (bits(word, 31, 31) << 12) | (bits(word, 7, 7) << 11) | (bits(word, 30, 25) << 5) | (bits(word, 11, 8) << 1),
        13,
      ),
  },
  jal: {
    mask: 0x7f,
    fields: ['rd'],
    pack: (imm) =>
      (bits(imm, 20, 20) << 31) | (bits(imm, 10, 1) << 21) | (bits(imm, 11, 11) << 20) | (bits(imm, 19, 12) << 12),
    unpack: (word) =>
      signExtend(
        (bits(word, 31, 31) << 20) |
          (bits(word, 19, 12) << 12) |
          (bits(word, 20, 20) << 11) |
          (bits(word, 30, 21) << 1),
        21,
      ),
  },
  csr: { mask: 0x707f, fields: ['rd', 'rs1', 'csr'], ...NO_IMMEDIATE },
  csrImmediate: { mask: 0x707f, fields: ['rd', 'csr'], ...unsignedField(19, 15) },
  fence: { mask: 0x707f, fields: [], ...unsignedField(27, 20) },
  atomic: { mask: 0xfe00707f, fields: ['rd', 'rs1', 'rs2'], ...NO_IMMEDIATE },
  reserve: { mask: 0xfff0707f, fields: ['rd', 'rs1'], ...NO_IMMEDIATE },
  bare: { mask: 0xffffffff, fields: [], ...NO_IMMEDIATE },
};

/** An immediate that is too wide is cut to its field. */
export function encode({ spec, rd, rs1, rs2, imm, csr }: Omit<Instruction, 'size'>): number {
  return (spec.bits | (rd << 7) | (rs1 << 15) | (rs2 << 20) | (csr << 20) | LAYOUTS[spec.format].pack(imm)) >>> 0;
}

/** An instruction with its layout worked out. A field's mask is 0 if its format lacks it. */
interface Pattern extends Pick<Layout, 'mask' | 'unpack'>, Record<Layout['fields'][number], number> {
  readonly spec: InstructionSpec;
}

/** A function that knows these instructions. */
export function decoderOf(specs: readonly InstructionSpec[]): (word: number) => Instruction | undefined {
  const byOpcode: Pattern[][] = Array.from({ length: 128 }, () => []);
  for (const spec of specs) {
    const { mask, fields, unpack } = LAYOUTS[spec.format];
    const has = (field: Layout['fields'][number], bits = 31): number => (fields.includes(field) ? bits : 0);
    byOpcode[spec.bits & 0x7f].push({
      spec,
      mask,
      unpack,
      rd: has('rd'),
      rs1: has('rs1'),
      rs2: has('rs2'),
      csr: has('csr', 0xfff),
    });
  }
  return (word) => {
    const patterns = byOpcode[word & 0x7f];
    for (let index = 0; index < patterns.length; index++) {
      if ((word & patterns[index].mask) !== patterns[index].spec.bits) continue;
      const { spec, unpack, rd, rs1, rs2, csr } = patterns[index];
      return {
        spec,
        rd: (word >> 7) & rd,
        rs1: (word >> 15) & rs1,
        rs2: (word >> 20) & rs2,
        csr: (word >> 20) & csr,
        imm: unpack(word),
        size: 4,
      };
    }
    return undefined;
  };
}

export const decode = decoderOf(INSTRUCTIONS);

export function accessesCsr({ spec }: Instruction): boolean {
  return spec.format === 'csr' || spec.format === 'csrImmediate';
}

/** Setting or clearing with `zero` or the constant 0 only reads, which a read-only CSR allows. */
export function writesCsr(instruction: Instruction): boolean {
  return accessesCsr(instruction) && (instruction.spec.op === Op.Csrrw || (instruction.rs1 | instruction.imm) !== 0);
}

/** What `lui` or `auipc` at `address` writes. */
export function upperValue({ spec, imm }: Instruction, address: number): number {
  return ((imm << 12) + (spec.op === Op.Auipc ? address : 0)) | 0;
}

/** `jal` or `jalr`. */
export function isJump(instruction: Instruction | undefined): boolean {
  return instruction?.spec.op === Op.Jal || instruction?.spec.op === Op.Jalr;
}

/** A jump that links. */
export function isCall(instruction: Instruction | undefined): boolean {
  return isJump(instruction) && instruction?.rd !== 0;
}

/** A branch or `jal`, whose target lies `imm` bytes from it. */
export function isDirectJump({ spec }: Instruction): boolean {
  return spec.format === 'branch' || spec.format === 'jal';
}
