export interface RegisterSpec {
  readonly number: number;
  readonly name: string;
  readonly role: string;
}

const ABI_NAMES =
  'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6'.split(' ');

const SPECIAL_ROLES = new Map([
  ['zero', 'Always 0; writes to it are discarded'],
  ['ra', 'Return address'],
  ['sp', 'Stack pointer; 0 at reset on the course board'],
  ['gp', 'Global pointer'],
  ['tp', 'Thread pointer'],
  ['s0', 'Saved register or frame pointer (fp); a function must keep it'],
  ['a0', 'First argument and result of a function or system call'],
  ['a1', 'Second argument and second result'],
  ['a7', 'Eighth argument; the number of a system call'],
]);

function roleOf(name: string): string {
  if (name.startsWith('a')) return 'Argument; a function may overwrite it';
  return name.startsWith('s') ? 'Saved register; a function must keep it' : 'Temporary; a function may overwrite it';
}

export const REGISTERS: readonly RegisterSpec[] = ABI_NAMES.map((name, number) => ({
  number,
  name,
  role: SPECIAL_ROLES.get(name) ?? roleOf(name),
}));

export const enum Register {
  Zero = 0,
  Ra = 1,
  Sp = 2,
  Gp = 3,
  T0 = 5,
  S0 = 8,
  A0 = 10,
  A1 = 11,
  A6 = 16,
  A7 = 17,
}

/** `sp` and `s0` to `s11`, as bits. */
export const CALLEE_SAVED = 0x0ffc0304;

export const registersIn = (bits: number): number[] =>
  REGISTERS.map(({ number }) => number).filter((number) => bits & (1 << number));

const NUMBER_BY_NAME = new Map<string, number>([
  ...REGISTERS.map(({ name, number }) => [name, number] as const),
  ...REGISTERS.map(({ number }) => [`x${number}`, number] as const),
  ['fp', 8],
]);

/** Every spelling of every register, in lower case. */
export const REGISTER_NAMES: readonly string[] = [...NUMBER_BY_NAME.keys()];

export function registerNumber(name: string): number | undefined {
  return name.length > 4 ? undefined : (NUMBER_BY_NAME.get(name) ?? NUMBER_BY_NAME.get(name.toLowerCase()));
}

export function registerName(number: number): string {
  return ABI_NAMES[number];
}
