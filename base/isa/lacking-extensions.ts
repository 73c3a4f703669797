import { isCompressed } from './compressed';

/** The bits that count, and what they are. */
type Pattern = readonly [mask: number, bits: number];

interface Extension {
  /** With what it is for. */
  readonly name: string;
  readonly patterns: readonly Pattern[];
  readonly csrs?: readonly number[];
}

const [LOAD_FP, MISC_MEM, OP_IMM, STORE_FP, AMO, OP, OP_V, SYSTEM] = [0x07, 0x0f, 0x13, 0x27, 0x2f, 0x33, 0x57, 0x73];

const byFunct3 = (opcode: number, ...funct3s: number[]): Pattern[] =>
  funct3s.map((funct3) => [0x707f, (funct3 << 12) | opcode]);

const byFunct7 = (opcode: number, funct7: number, ...funct3s: number[]): Pattern[] =>
  funct3s.map((funct3) => [0xfe00707f, (funct7 << 25) | (funct3 << 12) | opcode]);

/** For those whose upper 12 bits are fixed. */
const byUpper = (opcode: number, funct3: number, ...uppers: number[]): Pattern[] =>
  uppers.map((upper) => [0xfff0707f, (upper << 20) | (funct3 << 12) | opcode]);

/** The upper two bits of these select a byte. */
const byByteSelect = (...funct5s: number[]): Pattern[] => funct5s.map((funct5) => [0x3e00707f, (funct5 << 25) | OP]);

/** Where two have the same instruction, the more usual one comes first. */
// prettier-ignore
const extensions = (): Extension[] => [
  { name: 'Zba (address arithmetic)', patterns: byFunct7(OP, 0x10, 2, 4, 6) },
  { name: 'Zbb (basic bit manipulation)', patterns: [
    ...byFunct7(OP, 0x20, 4, 6, 7), ...byFunct7(OP, 0x05, 4, 5, 6, 7), ...byFunct7(OP, 0x30, 1, 5), ...byFunct7(OP_IMM, 0x30, 5),
    ...byUpper(OP_IMM, 1, 0x600, 0x601, 0x602, 0x604, 0x605), ...byUpper(OP_IMM, 5, 0x287, 0x698), ...byUpper(OP, 4, 0x080),
  ] },
  { name: 'Zbs (single bits)', patterns: [OP, OP_IMM].flatMap((opcode) =>
    [...byFunct7(opcode, 0x24, 1, 5), ...byFunct7(opcode, 0x14, 1), ...byFunct7(opcode, 0x34, 1)]) },
  { name: 'Zbc (multiplication without carry)', patterns: byFunct7(OP, 0x05, 1, 2, 3) },
  { name: 'Zbkb (bit manipulation for cryptography)', patterns: [
    ...byFunct7(OP, 0x04, 4, 7), ...byUpper(OP_IMM, 5, 0x687, 0x08f), ...byUpper(OP_IMM, 1, 0x08f),
  ] },
  { name: 'Zbkx (permutations)', patterns: byFunct7(OP, 0x14, 2, 4) },
  { name: 'Zkn (AES and SHA-2)', patterns: [
    ...byByteSelect(0x11, 0x13, 0x15, 0x17), ...byUpper(OP_IMM, 1, 0x100, 0x101, 0x102, 0x103),
    ...[0x28, 0x29, 0x2a, 0x2b, 0x2e, 0x2f].flatMap((funct7) => byFunct7(OP, funct7, 0)),
  ] },
  { name: 'Zks (SM3 and SM4)', patterns: [...byByteSelect(0x18, 0x1a), ...byUpper(OP_IMM, 1, 0x108, 0x109)] },
  { name: 'Zicond (conditional operations)', patterns: byFunct7(OP, 0x07, 5, 7) },
  { name: 'Zicbom (managing caches)', patterns: byUpper(MISC_MEM, 2, 0, 1, 2) },
  { name: 'Zicboz (clearing cache blocks)', patterns: byUpper(MISC_MEM, 2, 4) },
  { name: 'Zawrs (waiting for a store)', patterns: byUpper(SYSTEM, 0, 0x00d, 0x01d) },
  { name: 'Zacas (compare and swap)', patterns: [[0xf800607f, 0x28002000 | AMO]] },
  { name: 'Zabha (atomic bytes and halfwords)', patterns: byFunct3(AMO, 0, 1) },
  { name: 'Zcb (further compressed instructions)', patterns: [[0xf003, 0x8000], [0xfc43, 0x9c41]] },
  { name: 'V (vectors)', csrs: [0x008, 0x009, 0x00a, 0x00f, 0xc20, 0xc21, 0xc22], patterns: [
    [0x7f, OP_V], ...byFunct3(LOAD_FP, 0, 5, 6, 7), ...byFunct3(STORE_FP, 0, 5, 6, 7),
  ] },
];

let table: Extension[] | undefined;

/** The standard extension, other than floating point, that an illegal instruction belongs to. */
export function lackingExtensionOf(word: number): string | undefined {
  const csr = !isCompressed(word) && (word & 0x7f) === SYSTEM && word & 0x3000 ? word >>> 20 : -1;
  return (table ??= extensions()).find(
    ({ patterns, csrs }) =>
      csrs?.includes(csr) === true || patterns.some(([mask, bits]) => ((word ^ bits) & mask) === 0),
  )?.name;
}
