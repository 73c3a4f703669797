import { registerList, trapName } from '../../analysis/causes/recording/narrate';
import { type Call, callFor } from '../../base/board/calls';
import { Cause, isInterrupt } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import { Register, registerName } from '../../base/isa/registers';
import { grouped } from '../../base/support/wording';
import type { Project } from '../../toolchain/project/load-project';
import { expectHandled, expectUserMode } from './expectations';
import { Failure } from './failure';
import type { Edge, Observation, Stay } from './observation';
import { shortfall } from './shortfalls';

function changedRegisters({ end }: Stay, start: Edge, free: number): number[] {
  const changed: number[] = [];
  for (let register = 1; register < 32; register++) {
    if (end.registers[register] !== start.registers[register] && !(free & (1 << register))) changed.push(register);
  }
  return changed;
}

const resumeAddress = ({ end, cause }: Stay): number => (isInterrupt(cause ?? 0) ? end.pc : (end.pc + 4) | 0);

/** `free` has a bit for each register that may change, and `address` is where the program should go on. */
export function expectResumed(before: Stay, start: Edge, free = 0, address = resumeAddress(before)): void {
  const since = before.end.cycle;
  const when = (): { trap: string; cycle: string } => ({ trap: trapName(before.cause), cycle: grouped(since) });
  if (start.pc !== address) {
    throw new Failure(shortfall('wrong-resume', { ...when(), wanted: hex(address), actual: hex(start.pc) }), start, {
      kind: 'resumption',
      since,
      advance: address - before.end.pc,
    });
  }
  const registers = changedRegisters(before, start, free);
  if (registers.length === 0) return;
  const [first] = registers;
  const said =
    registers.length > 1
      ? shortfall('lost-registers', { ...when(), names: registerList(registers) })
      : shortfall('lost-register', {
          ...when(),
          name: registerName(first),
          wanted: hex(before.end.registers[first]),
          actual: hex(start.registers[first]),
        });
  throw new Failure(said, start, { kind: 'registers', registers, since });
}

/** A place where user mode may go on, with the registers of the stay that a trap ended. */
interface Continuation {
  readonly before: Stay;
  readonly address: number;
  readonly free: number;
}

export interface Leniency {
  /** The registers that any system call may change, as bits. By default, those that the course names for each. */
  readonly inCalls?: number;
  /** The registers that are not looked at. */
  readonly ignored?: number;
  /** In place of the course's. */
  readonly calls?: readonly Call[];
}

function continuationsOf(
  before: Stay,
  { config }: Project,
  { inCalls, ignored = 0, calls = config.calls }: Leniency,
): Continuation[] {
  const { registers } = before.end;
  const isCall = before.cause === Cause.UserEcall;
  const call = isCall ? callFor(calls, registers) : undefined;
  const free = ignored | (isCall ? (inCalls ?? call?.results ?? config.edition.resultRegisters) : 0);
  const own = { before, free, address: resumeAddress(before) };
  switch (call?.effect) {
    case 'ends':
      return [];
    case 'clones':
      return [own, own];
    case 'creates':
      return [own, { ...own, address: registers[Register.A0] }];
    case 'resumes-at-a1':
      return [{ ...own, address: registers[Register.A1] }];
    default:
      return [own];
  }
}

/**
 * Every stay has to go on from one that a trap ended, unless it starts a program. Which one is told by the registers,
 * so no order of turns is assumed.
 */
export function expectRegistersKept(run: Observation, leniency: Leniency = {}): void {
  expectUserMode(run);
  const unstarted = new Set(run.project.programs.slice(1).map(({ address }) => address | 0));
  const waiting: Continuation[] = [];
  for (const stay of run.stays) {
    const { start } = stay;
    if (!unstarted.delete(start.pc) || waiting.some(({ address }) => address === start.pc)) {
      if (waiting.length === 0)
        throw new Failure(shortfall('wrong-start', { address: hex(start.pc) }), start, { kind: 'destination' });
      // A call's result matches anything, so among equals a stay that has none is the better match.
      const distances = waiting.map(
        ({ before, address, free }) =>
          changedRegisters(before, start, free).length +
          Number(address !== start.pc) +
          Number(free !== (leniency.ignored ?? 0)) / 2,
      );
      const [{ before, address, free }] = waiting.splice(distances.indexOf(Math.min(...distances)), 1);
      expectResumed(before, start, free, address);
    }
    waiting.push(...continuationsOf(stay, run.project, leniency));
  }
  expectHandled(run);
}
