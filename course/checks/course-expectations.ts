import { memoryPlace } from '../../analysis/causes/place';
import { SCREEN_SIDE } from '../../base/board/course-board';
import { Cause } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import { count, grouped } from '../../base/support/wording';
import { SourceMap } from '../../toolchain/project/source-map';
import { expectUserMode, showBytes } from './expectations';
import { Failure, Untested } from './failure';
import { labelAddresses } from './labels';
import type { Edge, Observation } from './observation';

// What only course files ask for. Each throws a `Failure` if the run falls short.

const nameOf = (label: string): string =>
  label.includes(':') ? label.replace(/^(.*):(.*)$/s, "the label '$2' of $1") : `the label '${label}'`;

export function expectReached(run: Observation, labels: readonly string[]): void {
  labels.forEach((label, index) => {
    const [arrival, earlier] = [run.reached.get(label), run.reached.get(labels[index - 1] ?? '')];
    const later = labels
      .slice(index + 1)
      .find((other) => (run.reached.get(other)?.cycle ?? Infinity) < (arrival?.cycle ?? Infinity));
    const overtaking = later === undefined ? undefined : run.reached.get(later);
    if (overtaking && later !== undefined)
      throw new Failure(`${nameOf(label)} to be reached first`, `${nameOf(later)} came before it`, overtaking, {
        kind: 'complaint',
      });
    if (arrival) return;
    const actual =
      labelAddresses(label, run.project).length === 0
        ? 'there is no such label'
        : `after ${grouped(run.end.cycle)} cycles it had not been`;
    throw new Failure(
      `${nameOf(label)} to be reached${earlier ? ` after ${nameOf(labels[index - 1])}` : ''}`,
      actual,
      run.end,
    );
  });
}

export function expectAvoided({ reached }: Observation, labels: readonly string[]): void {
  for (const label of labels) {
    const arrival = reached.get(label);
    if (arrival)
      throw new Failure(`${nameOf(label)} never to be reached`, 'the program went there', arrival, {
        kind: 'complaint',
      });
  }
}

const shown = (value: number): string => (Math.abs(value) < 0x1000 ? String(value) : hex(value));

function expectValues(edge: Edge, values: ReadonlyMap<number, number>, when: string): void {
  for (const [register, value] of values)
    if (edge.registers[register] !== value)
      throw new Failure(
        `${registerName(register)} to be ${shown(value)} ${when}`,
        `it was ${shown(edge.registers[register])}`,
        edge,
        { kind: 'value', place: register },
      );
}

export function expectRegistersAt(run: Observation, label: string, values: ReadonlyMap<number, number>): void {
  const arrival = run.reached.get(label);
  if (!arrival) throw new Untested(`${nameOf(label)} to be reached`, 'it never was', run.end);
  expectValues(arrival, values, `at ${nameOf(label)}`);
}

/** `results` has the registers to look at for each system call, in the order in which they are made. */
export function expectResults(run: Observation, results: readonly ReadonlyMap<number, number>[]): void {
  expectUserMode(run);
  const calls = run.stays.filter(({ cause }) => cause === Cause.UserEcall);
  results.forEach((values, index) => {
    const call = calls.at(index);
    const which = `system call number ${index + 1} of the program`;
    if (!call) throw new Untested(which, 'it was never made', run.end);
    const back = run.stays.find(({ start }) => start.cycle > call.end.cycle && start.pc === ((call.end.pc + 4) | 0));
    if (back) expectValues(back.start, values, `after ${which}`);
    else if (values.size > 0) throw new Failure(`${which} to return`, 'it never did', run.end);
  });
}

/** A word that is never written has no trail to follow, and is a case of something not done. */
function wrongWord(run: Observation, address: number, expected: string, actual: string, isWritten: boolean): Failure {
  return new Failure(expected, actual, run.end, isWritten ? { kind: 'value', place: memoryPlace(address) } : undefined);
}

function lastOf(run: Observation): NonNullable<Observation['last']> {
  if (!run.last) throw new Untested('the run to end', 'it goes on', run.end);
  return run.last;
}

export function expectWords(run: Observation, expected: readonly (readonly [address: number, word: number])[]): void {
  const { words } = lastOf(run);
  expected.forEach(([address, word], index) => {
    if (words[index] !== (word | 0))
      throw wrongWord(
        run,
        address,
        `the word at ${hex(address)} to end as ${shown(word | 0)}`,
        `it was ${shown(words[index])}`,
        words[index] !== 0,
      );
  });
}

/** `colours` is row by row, with a gap where any colour will do. */
export function expectPixels(run: Observation, colours: readonly (number | undefined)[]): void {
  const { pixels } = lastOf(run);
  const wrong = pixels.flatMap((colour, index) => (colour === (colours[index] ?? colour) ? [] : index));
  const index = wrong.find((pixel) => pixels[pixel] !== 0) ?? wrong.at(0);
  if (index === undefined) return;
  const name = (colour = 0): string => `0x${colour.toString(16).padStart(6, '0')}`;
  const others =
    wrong.length > 1 ? `, and ${count(wrong.length - 1, 'other pixel is', 'other pixels are')} wrong too` : '';
  const place = `(${index % SCREEN_SIDE}, ${Math.floor(index / SCREEN_SIDE)})`;
  throw wrongWord(
    run,
    (run.project.config.pixels ?? 0) + 4 * index,
    `pixel ${place} to be ${name(colours[index])}`,
    `it was ${name(pixels[index])}${others}`,
    pixels[index] !== 0,
  );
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
    const when = index === 0 ? 'first' : `after ${actual[index - 1].name}`;
    if (name !== wanted)
      throw new Failure(`${wanted ?? 'no other program'} to run ${when}`, `${name} did`, start, {
        kind: 'destination',
      });
  });
  if (actual.length < names.length * (rounds ?? 1))
    throw new Failure(
      `${names[actual.length % names.length]} to run after ${actual[actual.length - 1].name}`,
      'it never did',
      run.end,
    );
}

export function expectDisplayEnd({ shown: characters, end }: Observation, expected: readonly number[]): void {
  const actual = characters.slice(-expected.length).map(({ byte }) => byte);
  if (actual.join() !== expected.join())
    throw new Failure(
      `the display to end with ${showBytes(expected)}`,
      `it ended with ${showBytes(actual)}`,
      end,
      undefined,
      [expected, actual],
    );
}

export function expectHalt(run: Observation): void {
  if (!lastOf(run).isIdle)
    throw new Failure(
      'the OS to end in a jump to itself',
      `after ${grouped(run.end.cycle)} cycles the machine was still at work`,
      run.end,
    );
}

export function expectResets({ resets, end }: Observation, wanted: number): void {
  if (resets !== wanted)
    throw new Failure(
      `the machine to be reset ${count(wanted, 'time')}`,
      `that happened ${count(resets, 'time')}`,
      end,
    );
}
