import { Cause } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import { characterLiteral, count, grouped } from '../../base/support/wording';
import type { Check } from './check';
import { firstDifference } from './comparison';
import { Failure, Untested } from './failure';
import type { Observation, Stay } from './observation';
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
  const index = firstDifference(expected, actual);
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
    [expected, actual],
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

export function expectWritesWithin({ strayStore: store }: Observation, from: number, to: number): void {
  if (store)
    throw new Failure(`the OS to write only ${hex(from)}-${hex(to)}`, `it stored to ${hex(store.target)}`, store, {
      kind: 'instruction',
    });
}

export function memoryCheck(bound: number, scenarios: readonly Scenario[]): Check {
  const judge = (run: Observation): void => {
    expectWritesWithin(run, 0, bound);
    expectHandled(run);
  };
  return { name: 'memory', title: `Writes only 0x0-${hex(bound)}`, scenarios, judge };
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
export function expectTurnLength(turns: readonly Stay[], least = 250, most = 350): void {
  const isOff = (cycles: number): boolean => cycles < least || cycles > most;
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
    `turns of ${grouped(least)} to ${grouped(most)} cycles, with or without the switch`,
    actual,
    { cycle: end.cycle, address: start.address },
    { kind: 'turn', excess: inUserMode - ((least + most) >> 1) },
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

export function expectQuickHandler(run: Observation, longest: number): void {
  expectUserMode(run);
  run.stays.forEach(({ end, cause }, index) => {
    const back = run.stays.at(index + 1)?.start ?? run.end;
    if (cause !== undefined && back.cycle - end.cycle > longest) {
      const moment = { cycle: end.cycle + longest, address: back.address };
      throw new Failure(
        'the handler to return without waiting for a device',
        `it kept the user program out for ${grouped(back.cycle - end.cycle)} cycles`,
        moment,
        { kind: 'lingering' },
      );
    }
  });
  expectHandled(run);
}
