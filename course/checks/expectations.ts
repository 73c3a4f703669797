import { Cause } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import { characterLiteral, count, grouped, times } from '../../base/support/wording';
import type { Check } from './check';
import { firstDifference } from './comparison';
import { Failure, Untested } from './failure';
import type { Observation, Stay } from './observation';
import type { Scenario } from './scenario';
import { shortfall } from './shortfalls';

// What several tasks demand. Each throws a `Failure` if the run falls short.

const LONGEST_TEXT = 40;

export function showBytes(bytes: readonly number[]): string {
  let [text, length] = ['', 0];
  while (length < bytes.length && text.length < LONGEST_TEXT) text += characterLiteral(bytes[length++]).slice(1, -1);
  return `"${text}${length < bytes.length ? '…' : ''}"`;
}

export function expectUserMode({ stays, end }: Observation): void {
  if (stays.length === 0) throw new Untested(shortfall('no-user-mode'), end);
}

export function expectDisplay({ shown, end, firstDrop }: Observation, expected: readonly number[]): void {
  const actual = shown.map(({ byte }) => byte);
  const index = firstDifference(expected, actual);
  if (index === expected.length && index === actual.length) return;
  const from = Math.max(0, index - 16);
  const excerpt = (bytes: readonly number[]): string => `${from > 0 ? '…' : ''}${showBytes(bytes.slice(from))}`;
  const moment = shown.at(index) ?? end;
  // A drop explains the difference only if it is of the very character that is missing.
  const isMissing =
    firstDrop !== undefined && firstDrop.byte === expected[index] && firstDrop.cycle > (shown[index - 1]?.cycle ?? -1);
  const drop = isMissing && firstDrop.cycle <= moment.cycle ? firstDrop : undefined;
  const texts = { wanted: excerpt(expected), actual: excerpt(actual) };
  const said = drop
    ? shortfall('text-dropped', {
        ...texts,
        ...(actual.length === 0 && { actual: 'nothing' }),
        character: characterLiteral(drop.byte),
      })
    : shortfall(
        actual.length === 0
          ? 'no-text'
          : expected.length === 0
            ? 'unwanted-text'
            : actual[index] === 0
              ? 'zero-byte'
              : 'wrong-text',
        texts,
      );
  throw new Failure(
    said,
    drop ?? moment,
    drop ? { kind: 'dropped' } : moment === end ? undefined : { kind: 'character' },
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
        shortfall('out-of-order', { wanted: showBytes(typed), actual: showBytes(shown.map(({ byte }) => byte)) }),
        character,
        { kind: 'character' },
      );
  }
}

export function expectSomeShown({ shown, end }: Observation): void {
  if (shown.length === 0) throw new Untested(shortfall('nothing-shown'), end);
}

export function expectNoDrop(run: Observation): void {
  const { firstDrop } = run;
  if (firstDrop)
    throw new Failure(shortfall('dropped', { character: characterLiteral(firstDrop.byte) }), firstDrop, {
      kind: 'dropped',
    });
  expectSomeShown(run);
}

/** A kernel that is never entered, or never returns, cannot break a rule about its handler. */
export function expectHandled(run: Observation): void {
  expectUserMode(run);
  if (run.stays.length < 2)
    throw new Untested(shortfall(run.stays[0].cause === undefined ? 'no-trap' : 'no-return'), run.end);
}

export function expectWritesWithin({ strayStore: store }: Observation, from: number, to: number): void {
  if (store)
    throw new Failure(shortfall('stray-store', { from: hex(from), to: hex(to), address: hex(store.target) }), store, {
      kind: 'stray',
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
  const said =
    turns.length === 0
      ? shortfall('no-timer')
      : shortfall('few-turns', { cycles: count(end.cycle, 'cycle'), times: times(turns.length) });
  throw new Shortfall(said, end);
}

/** "About 300 cycles" can be meant with the switch, without it, or with a part of it. */
export function expectTurnLength(turns: readonly Stay[], least = 250, most = 350): void {
  const misfit = turns
    .slice(1)
    .map(({ start, end }, index) => ({
      end,
      inUserMode: end.cycle - start.cycle,
      period: end.cycle - turns[index].end.cycle,
    }))
    .find(({ inUserMode, period }) => inUserMode > most || period < least);
  if (!misfit) return;
  const { end, inUserMode, period } = misfit;
  const start = turns.find((turn) => turn.end === end)?.start ?? end;
  throw new Failure(
    shortfall('turn-length', {
      least: grouped(least),
      most: grouped(most),
      running: count(inUserMode, 'cycle'),
      period: grouped(period),
    }),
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
      shortfall('empty-turn'),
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
      throw new Failure(shortfall('slow-handler', { cycles: count(back.cycle - end.cycle, 'cycle') }), moment, {
        kind: 'lingering',
      });
    }
  });
  expectHandled(run);
}
