import { CALLEE_SAVED, Register } from '../isa/registers';

/** `creates` starts a process at the address in `a0`, with the caller's registers. `clones` starts one after the call. */
export const CALL_EFFECTS = ['creates', 'clones', 'ends', 'tells-id', 'resumes-at-a1'] as const;

/** A system call of a course. */
export interface Call {
  readonly name: string;
  readonly a7: number;
  /** Where a number in `a7` has several functions. */
  readonly a6?: number;
  /** The registers that it may change, as bits. */
  readonly results: number;
  readonly effect?: (typeof CALL_EFFECTS)[number];
}

export function callFor(calls: readonly Call[], registers: ArrayLike<number>): Call | undefined {
  for (const call of calls)
    if (call.a7 === registers[Register.A7] && (call.a6 === undefined || call.a6 === registers[Register.A6]))
      return call;
  return undefined;
}

const A0 = 1 << Register.A0;
const A0_A1 = A0 | (1 << Register.A1);

const [CONSOLE, TIME, SUSPEND, PROCESSES] = [0x4442434e, 0x54494d45, 0x53555350, 0x0a000000];

const PRINTING: readonly Call[] = [
  { name: 'print string', a7: 4, results: 0 },
  { name: 'print character', a7: 11, results: 0 },
];

export const CALLS_2024: readonly Call[] = [
  ...PRINTING,
  { name: 'getpid', a7: 172, results: A0, effect: 'tells-id' },
  { name: 'clone', a7: 220, results: A0, effect: 'clones' },
];

export const CALLS_2025: readonly Call[] = [
  ...PRINTING,
  { name: 'create', a7: 221, results: A0, effect: 'creates' },
  { name: 'exit', a7: 93, results: 0, effect: 'ends' },
];

export const CALLS_2026: readonly Call[] = [
  { name: 'print character', a7: CONSOLE, a6: 2, results: A0_A1 },
  { name: 'read key', a7: CONSOLE, a6: 3, results: A0_A1 },
  { name: 'print string', a7: CONSOLE, a6: 4, results: A0_A1 },
  { name: 'print number', a7: CONSOLE, a6: 5, results: A0_A1 },
  { name: 'get time', a7: TIME, a6: 1, results: A0_A1 },
  { name: 'suspend', a7: SUSPEND, a6: 0, results: ~CALLEE_SAVED, effect: 'resumes-at-a1' },
  { name: 'create', a7: PROCESSES, a6: 0, results: A0, effect: 'creates' },
  { name: 'exit', a7: PROCESSES, a6: 1, results: 0, effect: 'ends' },
];
