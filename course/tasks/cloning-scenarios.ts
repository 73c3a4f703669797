import { Interrupt } from '../../base/isa/causes';
import { churn, fillRegisters, program, SPIN, systemCall } from '../checks/programs';
import type { Scenario } from '../checks/scenario';
import { SystemCall } from './system-call';

const CLONE = systemCall(SystemCall.Clone);
const GETPID = systemCall(SystemCall.Getpid);
export const ATTEMPTS = 11;

const scenarioOf = (cycles: number, comment: string, ...parts: (string | string[])[]): Scenario => ({
  programs: [program(comment, ...parts)],
  displayDelay: 3,
  cycles,
  interrupt: Interrupt.Timer,
  patience: { for: 'return', cycles: 1500 },
});

export const ASK_TWICE = scenarioOf(
  3000,
  'Asks for its id twice.',
  fillRegisters(1),
  GETPID,
  'mv s1, a0',
  GETPID,
  'mv s2, a0',
  SPIN,
);
export const ONE_CLONE = scenarioOf(
  8000,
  'Clones once. s1 is what clone returned, and s2 the id.',
  fillRegisters(2),
  CLONE,
  'mv s1, a0',
  GETPID,
  'mv s2, a0',
  SPIN,
);
export const EARLY_CLONE = scenarioOf(4000, 'Clones at the very start of its first turn.', CLONE, SPIN);
export const MANY_CLONES = scenarioOf(
  70_000,
  'The first process clones again and again, and keeps the results in s1 to s11. Each process ends with its id in a0.',
  Array.from({ length: ATTEMPTS }, (_, index) => [...CLONE, 'beqz a0, identify', `mv s${index + 1}, a0`]).flat(),
  'identify:',
  GETPID,
  SPIN,
);
export const CHAIN = scenarioOf(
  70_000,
  'Each child clones in turn. s1 is its generation, and a0 ends as its id.',
  'li s1, 0',
  'again:',
  'addi s1, s1, 1',
  CLONE,
  'beqz a0, again',
  GETPID,
  SPIN,
);
export const FOUR_BUSY = scenarioOf(
  40_000,
  'Four processes keep changing their registers. s11 tells them apart.',
  fillRegisters(3),
  'li s11, 0',
  [1, 2].flatMap((bit) => [...CLONE, 'snez a0, a0', `slli a0, a0, ${bit}`, 'or s11, s11, a0']),
  GETPID,
  churn(7, ['s11']),
);
export const ONE_CALLER = scenarioOf(
  60_000,
  'The parent makes system calls without pause, while the child wants its turns.',
  'li s11, 0',
  CLONE,
  'beqz a0, spin',
  'li s11, 1',
  'calling:',
  GETPID,
  'j calling',
  SPIN,
);
