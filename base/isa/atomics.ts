import { type InstructionSpec, Op } from './instructions';

/** What an atomic instruction stores, from the word that was there and its operand. */
type Operation = (old: number, operand: number) => number;

type Row = readonly [name: string, code: number, title: string, stored: string, operation: Operation];

export const LOAD_RESERVED = 0x02;
export const STORE_CONDITIONAL = 0x03;

// prettier-ignore
const ROWS: readonly Row[] = [
  ['swap', 0x01, 'swap', 'rs2', (_, b) => b],
  ['add', 0x00, 'add', 'rd + rs2', (a, b) => a + b],
  ['xor', 0x04, 'exclusive or', 'rd ^ rs2', (a, b) => a ^ b],
  ['and', 0x0c, 'and', 'rd & rs2', (a, b) => a & b],
  ['or', 0x08, 'or', 'rd | rs2', (a, b) => a | b],
  ['min', 0x10, 'minimum', 'the lesser of rd and rs2 (signed)', Math.min],
  ['max', 0x14, 'maximum', 'the greater of rd and rs2 (signed)', Math.max],
  ['minu', 0x18, 'minimum, unsigned', 'the lesser of rd and rs2 (unsigned)', (a, b) => Math.min(a >>> 0, b >>> 0)],
  ['maxu', 0x1c, 'maximum, unsigned', 'the greater of rd and rs2 (unsigned)', (a, b) => Math.max(a >>> 0, b >>> 0)],
];

/** By `atomicCode`. */
export const ATOMIC_OPERATIONS: ReadonlyMap<number, Operation> = new Map(
  ROWS.map(([, code, , , operation]) => [code, operation]),
);

export const atomicCode = ({ bits }: InstructionSpec): number => bits >>> 27;

/** With one hart, the suffixes that order accesses change nothing. */
function withOrderings(name: string, code: number, title: string, meaning: string): InstructionSpec[] {
  const format = code === LOAD_RESERVED ? 'reserve' : 'atomic';
  return ['', '.rl', '.aq', '.aqrl'].map((suffix, ordering) => ({
    mnemonic: `${name}.w${suffix}`,
    op: Op.Atomic,
    format,
    bits: (code << 27) | (ordering << 25) | 0x202f,
    title,
    meaning,
  }));
}

export const atomics = (): InstructionSpec[] => [
  ...withOrderings('lr', LOAD_RESERVED, 'Load and reserve', 'rd = the word at rs1, which is now reserved'),
  ...withOrderings(
    'sc',
    STORE_CONDITIONAL,
    'Store if still reserved',
    'if the word at rs1 is reserved: it = rs2, and rd = 0; else rd = 1',
  ),
  ...ROWS.flatMap(([name, code, title, stored]) =>
    withOrderings(`amo${name}`, code, `Atomic ${title}`, `rd = the word at rs1; that word = ${stored}`),
  ),
];
