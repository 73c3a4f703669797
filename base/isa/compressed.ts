import type { Instruction } from './encoding';
import { findInstruction, type InstructionSpec } from './instructions';
import { signExtend } from './numbers';

/** Where a register's number stands: five bits, or three for x8 to x15. A number is a register that is implied. */
const FIELDS = { high: [7, 31, 0], low: [2, 31, 0], shortHigh: [7, 7, 8], shortLow: [2, 7, 8] } as const;
type Field = keyof typeof FIELDS | number;

export interface CompressedSpec {
  readonly mnemonic: string;
  /** With the roles of the base instruction. */
  readonly syntax: string;
  readonly base: InstructionSpec;
  readonly bits: number;
  readonly mask: number;
  readonly registers: Readonly<Record<'rd' | 'rs1' | 'rs2', Field>>;
  /** For each bit of the halfword, the bit of the immediate that it holds. */
  readonly immediateBits: readonly (number | undefined)[];
  readonly isSigned: boolean;
  /** The encoding in which this is 0 is reserved, or another instruction. */
  readonly nonzero?: 'imm' | 'rd' | 'rs1' | 'rs2';
}

/** `immediate` lists the bits from 12 down to 2, with a dot for each that is none of it, and starts with `s` if it is signed. */
type Row = readonly [
  syntax: string,
  bits: number,
  base: string,
  rd: Field,
  rs1: Field,
  rs2: Field,
  immediate?: string,
  nonzero?: CompressedSpec['nonzero'],
];

const [SMALL, SHIFT, WORD] = ['s 5 . . . . . 4 3 2 1 0', '. . . . . . 4 3 2 1 0', '5 4 3 . . . 2 6 . . .'];
const [JUMP, BRANCH] = ['s 11 4 9 8 10 6 7 3 2 1 5', 's 8 4 3 . . . 7 6 2 1 5'];

/** Where two fit, the first counts. */
// prettier-ignore
const ROWS: readonly Row[] = [
  ['c.addi4spn rd, rs1, imm', 0x0000, 'addi', 'shortLow', 2, 0, '5 4 9 8 7 6 2 3 . . .', 'imm'],
  ['c.lw rd, offset(rs1)', 0x4000, 'lw', 'shortLow', 'shortHigh', 0, WORD],
  ['c.sw rs2, offset(rs1)', 0xc000, 'sw', 0, 'shortHigh', 'shortLow', WORD],
  ['c.nop', 0x0001, 'addi', 0, 0, 0],
  ['c.addi rd, imm', 0x0001, 'addi', 'high', 'high', 0, SMALL],
  ['c.jal target', 0x2001, 'jal', 1, 0, 0, JUMP],
  ['c.li rd, imm', 0x4001, 'addi', 'high', 0, 0, SMALL],
  ['c.addi16sp rd, imm', 0x6101, 'addi', 2, 2, 0, 's 9 . . . . . 4 6 8 7 5', 'imm'],
  ['c.lui rd, imm20', 0x6001, 'lui', 'high', 0, 0, SMALL, 'imm'],
  ['c.srli rd, shamt', 0x8001, 'srli', 'shortHigh', 'shortHigh', 0, SHIFT],
  ['c.srai rd, shamt', 0x8401, 'srai', 'shortHigh', 'shortHigh', 0, SHIFT],
  ['c.andi rd, imm', 0x8801, 'andi', 'shortHigh', 'shortHigh', 0, SMALL],
  ['c.sub rd, rs2', 0x8c01, 'sub', 'shortHigh', 'shortHigh', 'shortLow'],
  ['c.xor rd, rs2', 0x8c21, 'xor', 'shortHigh', 'shortHigh', 'shortLow'],
  ['c.or rd, rs2', 0x8c41, 'or', 'shortHigh', 'shortHigh', 'shortLow'],
  ['c.and rd, rs2', 0x8c61, 'and', 'shortHigh', 'shortHigh', 'shortLow'],
  ['c.j target', 0xa001, 'jal', 0, 0, 0, JUMP],
  ['c.beqz rs1, target', 0xc001, 'beq', 0, 'shortHigh', 0, BRANCH],
  ['c.bnez rs1, target', 0xe001, 'bne', 0, 'shortHigh', 0, BRANCH],
  ['c.slli rd, shamt', 0x0002, 'slli', 'high', 'high', 0, SHIFT],
  ['c.lwsp rd, offset(rs1)', 0x4002, 'lw', 'high', 2, 0, '5 . . . . . 4 3 2 7 6', 'rd'],
  ['c.jr rs1', 0x8002, 'jalr', 0, 'high', 0, '', 'rs1'],
  ['c.mv rd, rs2', 0x8002, 'add', 'high', 0, 'low', '', 'rs2'],
  ['c.ebreak', 0x9002, 'ebreak', 0, 0, 0],
  ['c.jalr rs1', 0x9002, 'jalr', 1, 'high', 0, '', 'rs1'],
  ['c.add rd, rs2', 0x9002, 'add', 'high', 'high', 'low', '', 'rs2'],
  ['c.swsp rs2, offset(rs1)', 0xc002, 'sw', 0, 2, 'low', '5 4 3 2 7 6 . . . . .'],
];

function specOf([syntax, bits, base, rd, rs1, rs2, immediate = '', nonzero]: Row): CompressedSpec {
  const places = immediate.match(/\d+|\./g) ?? [];
  const immediateBits = Array.from({ length: 13 }, (_, bit) =>
    /\d/.test(places[12 - bit] ?? '') ? Number(places[12 - bit]) : undefined,
  );
  const free = [
    ...immediateBits.map((held, bit) => (held === undefined ? 0 : 1 << bit)),
    ...[rd, rs1, rs2].map((field) => (typeof field === 'number' ? 0 : FIELDS[field][1] << FIELDS[field][0])),
  ];
  const mask = free.reduce((fixed, part) => fixed & ~part, 0xffff);
  const [mnemonic] = syntax.split(' ');
  const isSigned = immediate.startsWith('s');
  return {
    mnemonic,
    syntax,
    base: findInstruction(base) as InstructionSpec,
    bits,
    mask,
    registers: { rd, rs1, rs2 },
    immediateBits,
    isSigned,
    nonzero,
  };
}

let specs: readonly CompressedSpec[] | undefined;
export const compressedSpecs = (): readonly CompressedSpec[] => (specs ??= ROWS.map(specOf));

export const isCompressed = (word: number): boolean => (word & 3) !== 3;

function fieldsOf({ base, registers, immediateBits, isSigned }: CompressedSpec, half: number): Instruction {
  const [rd, rs1, rs2] = [registers.rd, registers.rs1, registers.rs2].map((field) =>
    typeof field === 'number' ? field : ((half >> FIELDS[field][0]) & FIELDS[field][1]) + FIELDS[field][2],
  );
  let imm = immediateBits.reduce<number>(
    (sum, held, bit) => (held === undefined ? sum : sum | (((half >> bit) & 1) << held)),
    0,
  );
  if (isSigned) imm = signExtend(imm, (immediateBits[12] ?? 0) + 1);
  return { spec: base, rd, rs1, rs2, csr: 0, imm: base.format === 'upper' ? imm & 0xfffff : imm, size: 2 };
}

type Decoded = { spec: CompressedSpec; instruction: Instruction } | undefined;

/** A program uses few different ones, and each takes long to take apart. */
const decoded = new Map<number, Decoded>();

export function decodeCompressed(half: number): Decoded {
  if (!decoded.has(half)) decoded.set(half, search(half));
  return decoded.get(half);
}

function search(half: number): Decoded {
  for (const spec of compressedSpecs()) {
    const instruction = (half & spec.mask) === spec.bits ? fieldsOf(spec, half) : undefined;
    if (instruction && (!spec.nonzero || instruction[spec.nonzero] !== 0)) return { spec, instruction };
  }
  return undefined;
}

/** The halfword for an instruction, unless its operands do not fit. */
export function compress(spec: CompressedSpec, wanted: Instruction): number | undefined {
  const roles = ['rd', 'rs1', 'rs2'] as const;
  let half = spec.immediateBits.reduce<number>(
    (sum, held, bit) => (held === undefined ? sum : sum | (((wanted.imm >> held) & 1) << bit)),
    spec.bits,
  );
  for (const role of roles) {
    const field = spec.registers[role];
    if (typeof field !== 'number') half |= (wanted[role] & FIELDS[field][1]) << FIELDS[field][0];
  }
  const back = decodeCompressed(half)?.instruction;
  return back?.spec === wanted.spec && [...roles, 'imm' as const].every((field) => back[field] === wanted[field])
    ? half
    : undefined;
}

/** What its operands can be: "the registers are s0, s1 and a0 to a5, and the number is 0 to 124, in steps of 4". */
export function limitsOf({ syntax, registers, immediateBits, isSigned, nonzero }: CompressedSpec): string {
  const bits = immediateBits.filter((bit) => bit !== undefined);
  const [step, top] = [2 ** Math.min(...bits), 2 ** Math.max(...bits)];
  const range = isSigned ? `${-top} to ${top - step}` : `0 to ${2 * top - step}`;
  const roles = (['rd', 'rs1', 'rs2'] as const).filter((role) => syntax.includes(role));
  return [
    ...roles.flatMap((role) => {
      if (registers[role] === 2) return `${role} is sp`;
      if (String(registers[role]).startsWith('short')) return `${role} is s0, s1 or one of a0 to a5`;
      return nonzero === role ? `${role} is not zero` : [];
    }),
    ...(bits.length === 0 || syntax.includes('imm20')
      ? []
      : [
          `the ${syntax.includes('target') ? 'distance' : 'number'} is ${range}${step > 1 ? ` in steps of ${step}` : ''}`,
        ]),
    ...(syntax.includes('imm20')
      ? ['rd is not sp, and the number is 1 to 31, or 0xfffe0 to 0xfffff']
      : nonzero === 'imm'
        ? ['it is not 0']
        : []),
  ].join('; ');
}
