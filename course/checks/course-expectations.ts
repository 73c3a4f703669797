import { memoryPlace } from '../../analysis/causes/recording/place';
import { SCREEN_SIDE } from '../../base/board/course-board';
import { Cause } from '../../base/isa/causes';
import { hex, shownNumber } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import type { Sentence } from '../../base/support/catalogue';
import { count, ordinal, times } from '../../base/support/wording';
import { SourceMap } from '../../toolchain/project/source-map';
import { expectUserMode, showBytes } from './expectations';
import { Failure, Untested } from './failure';
import { labelAddresses } from './labels';
import type { Edge, Observation } from './observation';
import type { Content } from './scenario';
import { shortfall } from './shortfalls';
import { wrongContent, type WrongContent } from './wrong-content';

// What only course files ask for. Each throws a `Failure` if the run falls short.

const nameOf = (label: string): string =>
  label.includes(':') ? label.replace(/^(.*):(.*)$/s, "the label '$2' of $1") : `the label '${label}'`;

function notReached({ project, end }: Observation, label: string): Sentence {
  const facts = { label: nameOf(label), cycles: count(end.cycle, 'cycle') };
  return shortfall(labelAddresses(label, project).length === 0 ? 'no-label' : 'not-reached', facts);
}

export function expectReached(run: Observation, labels: readonly string[]): void {
  labels.forEach((label, index) => {
    const arrival = run.reached.get(label);
    const later = labels
      .slice(index + 1)
      .find((other) => (run.reached.get(other)?.cycle ?? Infinity) < (arrival?.cycle ?? Infinity));
    const overtaking = later === undefined ? undefined : run.reached.get(later);
    if (overtaking && later !== undefined)
      throw new Failure(shortfall('overtaken', { label: nameOf(label), other: nameOf(later) }), overtaking, {
        kind: 'choice',
      });
    if (arrival) return;
    throw new Failure(notReached(run, label), run.end);
  });
}

export function expectAvoided({ reached }: Observation, labels: readonly string[]): void {
  for (const label of labels) {
    const arrival = reached.get(label);
    if (arrival)
      throw new Failure(shortfall('went-there', { label: nameOf(label) }), arrival, {
        kind: 'complaint',
      });
  }
}

function expectValues(
  edge: Edge,
  values: ReadonlyMap<number, number>,
  said: (facts: Record<'name' | 'wanted' | 'actual', string>) => Sentence,
): void {
  for (const [register, value] of values)
    if (edge.registers[register] !== value)
      throw new Failure(
        said({
          name: registerName(register),
          wanted: shownNumber(value),
          actual: shownNumber(edge.registers[register]),
        }),
        edge,
        { kind: 'value', place: register },
      );
}

export function expectRegistersAt(run: Observation, label: string, values: ReadonlyMap<number, number>): void {
  const arrival = run.reached.get(label);
  if (!arrival) throw new Untested(notReached(run, label), run.end);
  expectValues(arrival, values, (facts) => shortfall('wrong-value', { ...facts, label: nameOf(label) }));
}

/** `results` has the registers to look at for each system call, in the order in which they are made. */
export function expectResults(run: Observation, results: readonly ReadonlyMap<number, number>[]): void {
  expectUserMode(run);
  const calls = run.stays.filter(({ cause }) => cause === Cause.UserEcall);
  results.forEach((values, index) => {
    const call = calls.at(index);
    const nth = ordinal(index + 1);
    if (!call) throw new Untested(shortfall('call-not-made', { nth }), run.end);
    const back = run.stays.find(({ start }) => start.cycle > call.end.cycle && start.pc === ((call.end.pc + 4) | 0));
    if (back) expectValues(back.start, values, (facts) => shortfall('wrong-result', { ...facts, nth }));
    else if (values.size > 0) throw new Failure(shortfall('call-not-returned', { nth }), run.end);
  });
}

/** A word that is never written has no trail to follow, and is a case of something not done. */
function wrongWord(run: Observation, { address, said, isWritten, texts }: WrongContent): Failure {
  return new Failure(said, run.end, isWritten ? { kind: 'value', place: memoryPlace(address) } : undefined, texts);
}

function lastOf(run: Observation): NonNullable<Observation['last']> {
  if (!run.last) throw new Untested(shortfall('not-over'), run.end);
  return run.last;
}

/** `watched` has all that the run has looked at, in the order of its record. */
export function expectContents(run: Observation, expected: readonly Content[], watched: readonly Content[]): void {
  const { contents } = lastOf(run);
  for (const content of expected) {
    const wrong = wrongContent(content, contents[watched.indexOf(content)], run.project);
    if (wrong) throw wrongWord(run, wrong);
  }
}

/** `colours` is row by row, with a gap where any colour will do. */
export function expectPixels(run: Observation, colours: readonly (number | undefined)[]): void {
  const { pixels } = lastOf(run);
  const wrong: number[] = [];
  for (let pixel = 0; pixel < pixels.length; pixel++)
    if (pixels[pixel] !== (colours[pixel] ?? pixels[pixel])) wrong.push(pixel);
  const index = wrong.find((pixel) => pixels[pixel] !== 0) ?? wrong.at(0);
  if (index === undefined) return;
  const name = (colour = 0): string => `0x${colour.toString(16).padStart(6, '0')}`;
  const place = `(${index % SCREEN_SIDE}, ${Math.floor(index / SCREEN_SIDE)})`;
  throw wrongWord(run, {
    address: (run.project.config.pixels ?? 0) + 4 * index,
    said: shortfall(wrong.length > 1 ? 'wrong-pixels' : 'wrong-pixel', {
      place,
      wanted: name(colours[index]),
      actual: name(pixels[index]),
      pixels: wrong.length,
    }),
    isWritten: pixels[index] !== 0,
  });
}

/** The stays in which another program than the last one runs. */
function changesOfProgram(run: Observation): { name: string; start: Edge }[] {
  expectUserMode(run);
  const map = new SourceMap(run.project);
  const named = run.stays.map(({ start }) => ({ name: map.programAt(start.pc)?.name ?? hex(start.pc), start }));
  return named.filter(({ name }, index) => name !== named[index - 1]?.name);
}

/** With `rounds`, the names have to come again and again, at least that often. */
export function expectOrder(run: Observation, names: readonly string[], rounds?: number): void {
  const actual = changesOfProgram(run);
  actual.forEach(({ name, start }, index) => {
    const wanted = names.at(rounds ? index % names.length : index);
    if (name === wanted) return;
    const key = wanted === undefined ? 'surplus-turn' : index === 0 ? 'wrong-first' : 'wrong-next';
    const said = shortfall(key, { wanted: wanted ?? '', actual: name, before: actual[index - 1]?.name });
    throw new Failure(said, start, {
      kind: 'choice',
    });
  });
  if (actual.length < names.length * (rounds ?? 1))
    throw new Failure(
      shortfall('no-next', { wanted: names[actual.length % names.length], before: actual[actual.length - 1].name }),
      run.end,
    );
}

export function expectDisplayEnd({ shown: characters, end }: Observation, expected: readonly number[]): void {
  const actual = characters.slice(-expected.length).map(({ byte }) => byte);
  if (actual.join() !== expected.join())
    throw new Failure(
      shortfall('wrong-end', { wanted: showBytes(expected), actual: showBytes(actual) }),
      end,
      undefined,
      [expected, actual],
    );
}

export function expectHalt(run: Observation): void {
  if (!lastOf(run).isIdle) throw new Failure(shortfall('no-halt', { cycles: count(run.end.cycle, 'cycle') }), run.end);
}

export function expectResets({ resets, end }: Observation, wanted: number): void {
  if (resets !== wanted) throw new Failure(shortfall('resets', { wanted: times(wanted), actual: times(resets) }), end);
}
