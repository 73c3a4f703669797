import { trapName } from '../../analysis/causes/narrate';
import { SystemCall } from '../../analysis/processes/system-calls';
import { Cause, isInterrupt } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import { Register, registerName } from '../../base/isa/registers';
import { characterLiteral, count, grouped } from '../../base/support/wording';
import type { Check } from './check';
import { Failure, Untested } from './failure';
import type { Edge, Observation, Stay } from './observe';
import type { Scenario } from './scenario';

// What several tasks demand. Each throws a `Failure` if the run falls short.

export function showBytes(bytes: readonly number[]): string {
  const text = bytes.slice(0, 48).map((byte) => characterLiteral(byte).slice(1, -1));
  return `"${text.join('')}${bytes.length > text.length ? '…' : ''}"`;
}

export function expectUserMode({ stays, end }: Observation): void {
  if (stays.length === 0)
    throw new Untested('the user program to run in user mode', 'no mret ever entered that mode', end);
}

export function expectDisplay({ shown, end, firstDrop }: Observation, expected: readonly number[]): void {
  const actual = shown.map(({ byte }) => byte);
  let index = 0;
  while (index < expected.length && actual[index] === expected[index]) index++;
  if (index === expected.length && index === actual.length) return;
  const from = Math.max(0, index - 16);
  const excerpt = (bytes: readonly number[]): string => `${from > 0 ? '…' : ''}${showBytes(bytes.slice(from))}`;
  const moment = shown.at(index) ?? end;
  const drop = firstDrop && firstDrop.cycle <= moment.cycle ? firstDrop : undefined;
  const reason = drop ? `: ${characterLiteral(drop.byte)} was stored while the display was busy` : '';
  throw new Failure(
    `the display to show ${excerpt(expected)}`,
    `it showed ${actual.length === 0 ? 'nothing' : excerpt(actual)}${reason}`,
    drop ?? moment,
    drop ? { kind: 'dropped' } : moment === end ? undefined : { kind: 'instruction' },
  );
}

/** Keys may be missing, but none may be out of order, doubled or invented. */
export function expectSomeOfInOrder({ shown }: Observation, typed: readonly number[]): void {
  let next = 0;
  for (const character of shown) {
    next = typed.indexOf(character.byte, next) + 1;
    if (next === 0)
      throw new Failure(
        `some of ${showBytes(typed)}, in that order`,
        `the display showed ${showBytes(shown.map(({ byte }) => byte))}`,
        character,
        { kind: 'instruction' },
      );
  }
}

export function expectSomeShown({ shown, end }: Observation): void {
  if (shown.length === 0) throw new Untested('characters on the display', 'it showed nothing', end);
}

export function expectNoDrop(run: Observation): void {
  const { firstDrop } = run;
  if (firstDrop)
    throw new Failure(
      'stores to the display only while it is ready',
      `${characterLiteral(firstDrop.byte)} was stored while it was busy`,
      firstDrop,
      { kind: 'dropped' },
    );
  expectSomeShown(run);
}

/** A kernel that is never entered, or never returns, cannot break a rule about its handler. */
export function expectHandled(run: Observation): void {
  expectUserMode(run);
  if (run.stays.length < 2)
    throw new Untested(
      'the handler to be entered and to return',
      run.stays[0].cause === undefined ? 'no trap ever came' : 'it never returned',
      run.end,
    );
}

export function memoryCheck(bound: number, scenarios: readonly Scenario[]): Check {
  const judge = (run: Observation): void => {
    const store = run.strayStore;
    if (store)
      throw new Failure(`the OS to write only 0x0-${hex(bound)}`, `it stored to ${hex(store.target)}`, store, {
        kind: 'instruction',
      });
    expectHandled(run);
  };
  return { name: 'memory', title: `Writes only 0x0-${hex(bound)}`, scenarios, judge };
}

function changedRegisters({ end }: Stay, start: Edge, results: readonly number[]): number[] {
  const changed: number[] = [];
  for (let register = 1; register < 32; register++) {
    if (end.registers[register] !== start.registers[register] && !results.includes(register)) changed.push(register);
  }
  return changed;
}

const resumeAddress = ({ end, cause }: Stay): number => (isInterrupt(cause ?? 0) ? end.pc : (end.pc + 4) | 0);

/** `address` is where the program should go on. */
export function expectResumed(
  before: Stay,
  start: Edge,
  results: readonly number[] = [],
  address = resumeAddress(before),
): void {
  const since = before.end.cycle;
  const trap = (): string => `${trapName(before.cause)} in cycle ${grouped(since)}`;
  if (start.pc !== address) {
    throw new Failure(
      `the program to go on at ${hex(address)} after ${trap()}`,
      `it went on at ${hex(start.pc)}`,
      start,
      { kind: 'resumption', since, advance: address - before.end.pc },
    );
  }
  const registers = changedRegisters(before, start, results);
  if (registers.length === 0) return;
  const [register, ...others] = registers;
  const more = others.length > 0 ? `, and ${count(others.length, 'other register')} changed too` : '';
  throw new Failure(
    `${registerName(register)} to be ${hex(before.end.registers[register])} as at ${trap()}`,
    `it was ${hex(start.registers[register])}${more}`,
    start,
    { kind: 'registers', registers, since },
  );
}

/**
 * Every stay has to go on from one that a trap ended, unless it starts a program. Which one is told by the registers,
 * so no order of turns is assumed. `resultsOf` gives the registers that a system call may change.
 */
export function expectRegistersKept(run: Observation, resultsOf: (call: number) => readonly number[] = () => []): void {
  expectUserMode(run);
  const unstarted = new Set(run.project.programs.slice(1).map(({ address }) => address | 0));
  const results = ({ cause, end }: Stay): readonly number[] =>
    cause === Cause.UserEcall ? resultsOf(end.registers[Register.A7]) : [];
  const waiting: Stay[] = [];
  for (const stay of run.stays) {
    if (!unstarted.delete(stay.start.pc)) {
      if (waiting.length === 0)
        throw new Failure(
          'the user program to start at its first instruction',
          `user mode began at ${hex(stay.start.pc)}`,
          stay.start,
          { kind: 'destination' },
        );
      // A call's result matches anything, so among equals a stay that has none is the better match.
      const distances = waiting.map(
        (before) =>
          changedRegisters(before, stay.start, results(before)).length +
          Number(resumeAddress(before) !== stay.start.pc) +
          results(before).length / 2,
      );
      const [before] = waiting.splice(distances.indexOf(Math.min(...distances)), 1);
      expectResumed(before, stay.start, results(before));
    }
    const isClone = results(stay).length > 0 && stay.end.registers[Register.A7] === SystemCall.Clone;
    waiting.push(...(isClone ? [stay, stay] : [stay]));
  }
  expectHandled(run);
}

/** `Shortfall` is `Untested` where turns are only what a check needs, and not what it is about. */
export function expectTurns(
  run: Observation,
  turns: readonly Stay[],
  least: number,
  Shortfall: typeof Failure = Untested,
): void {
  const { end } = run;
  expectUserMode(run);
  if (turns.length >= least) return;
  const actual =
    turns.length === 0
      ? 'it never did'
      : `in ${grouped(end.cycle)} cycles it did so only ${turns.length === 1 ? 'once' : `${turns.length} times`}`;
  throw new Shortfall('the timer to interrupt the programs again and again', actual, end);
}

/** "About 300 cycles" can be meant with the switch or without it. */
export function expectTurnLength(turns: readonly Stay[]): void {
  const isOff = (cycles: number): boolean => cycles < 250 || cycles > 350;
  const measured = turns.slice(1).map(({ start, end }, index) => ({
    end,
    inUserMode: end.cycle - start.cycle,
    period: end.cycle - turns[index].end.cycle,
  }));
  const misfits = [measured.find(({ inUserMode }) => isOff(inUserMode)), measured.find(({ period }) => isOff(period))];
  if (!misfits[0] || !misfits[1]) return;
  const { end, inUserMode, period } = misfits[0].end.cycle > misfits[1].end.cycle ? misfits[0] : misfits[1];
  const start = turns.find((turn) => turn.end === end)?.start ?? end;
  const actual = `a program ran for ${count(inUserMode, 'cycle')}, and ${grouped(period)} passed from one interrupt to the next`;
  throw new Failure(
    'turns of 250 to 350 cycles, with or without the switch',
    actual,
    { cycle: end.cycle, address: start.address },
    { kind: 'turn', excess: inUserMode - 300 },
  );
}

export function timedTurns({ stays }: Observation): Stay[] {
  return stays.filter(({ cause }) => cause === Cause.Timer);
}

/** The first turn or two may be over before they begin, since boot code need not wait for the timer. */
export function expectProgress(turns: readonly Stay[], Shortfall: typeof Failure = Failure): void {
  const isEmpty = ({ start, end }: Stay): boolean => end.retired === start.retired;
  const stuck = turns.find((turn, index) => index >= 3 && isEmpty(turn) && isEmpty(turns[index - 1]));
  if (stuck)
    throw new Shortfall(
      'each program to get on in its turn',
      'the timer interrupted it before its first instruction',
      { cycle: stuck.end.cycle, address: stuck.start.address },
      { kind: 'storm' },
    );
}
