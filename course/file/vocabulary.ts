import { SCREEN_SIDE } from '../../base/board/course-board';
import { utf8Of } from '../../base/support/bytes';
import type { Field } from '../../toolchain/config/json-reader';
import type { ProjectConfig } from '../../toolchain/config/project-config';
import {
  expectAvoided,
  expectContents,
  expectDisplayEnd,
  expectHalt,
  expectOrder,
  expectPixels,
  expectReached,
  expectRegistersAt,
  expectResets,
  expectResults,
} from '../checks/course-expectations';
import {
  expectDisplay,
  expectHandled,
  expectNoDrop,
  expectProgress,
  expectQuickHandler,
  expectTurnLength,
  expectTurns,
  expectUserMode,
  expectWritesWithin,
  timedTurns,
} from '../checks/expectations';
import { Failure } from '../checks/failure';
import { expectRegistersKept } from '../checks/kept-registers';
import type { Observation } from '../checks/observation';
import type { AddressSpan, Watch } from '../checks/scenario';
import type { CourseReader, Fields } from './course-reader';
import { type ListedContent, readContents } from './read-contents';

/** Throws a `Failure` if a run falls short. */
export type Judge = (run: Observation) => void;

/** What an expectation is read with. It notes in `watch` what the run has to record for it. */
export interface Reading {
  readonly json: CourseReader;
  readonly watch: Watch;
  readonly config: ProjectConfig;
  readonly programNames: readonly string[];
  /** The labels that are named, to be looked up once the programs are assembled. */
  readonly labels: Field[];
  /** What memory should hold in the end, whose labels are looked up too. */
  readonly contents: ListedContent[];
}

const LEAST_ROUNDS = 4;

const bytesIn = (text = ''): number[] => [...utf8Of(text)];

function labelsIn(field: Field, { json, labels }: Reading): string[] {
  const items = someOf(field, 'A label', json);
  labels.push(...items);
  return items.flatMap((item) => json.text(item) ?? []);
}

function someOf(field: Field, itemName: string, json: CourseReader): Field[] {
  const items = json.list(field, itemName);
  if (items.length === 0) json.reject(field, `${field.key} is empty, so it would expect nothing.`);
  return items;
}

function programsIn(field: Field, { json, programNames }: Reading): string[] {
  if (programNames.length === 0) return json.reject(field, "The task's config has no user programs.") ?? [];
  return someOf(field, 'A program', json).flatMap((item) => json.choice(item, programNames) ?? []);
}

function readMemory(field: Field, { json, watch, contents }: Reading): Judge {
  const expected = readContents(field, json);
  contents.push(...expected);
  watch.contents.push(...expected);
  return (run) => expectContents(run, expected, watch.contents);
}

function readPixels(field: Field, { json, watch, config }: Reading): Judge {
  if (config.pixels === undefined) json.reject(field, `The ${config.edition.year} edition has no pixel display.`);
  const entries = json.entries(field, 'A pixel');
  const colourOf = (value?: Field): number | undefined => json.number(value, 0, 0xffffff);
  const colours = new Array<number | undefined>(SCREEN_SIDE ** 2).fill(
    colourOf(entries.find(({ key }) => key.node.value === 'others')?.value),
  );
  for (const { key, value } of entries.filter((entry) => entry.key.node.value !== 'others')) {
    const [x, y] = /^(\d+), ?(\d+)$/
      .exec(key.node.value as string)
      ?.slice(1)
      .map(Number) ?? [NaN, NaN];
    if (x < SCREEN_SIDE && y < SCREEN_SIDE) colours[SCREEN_SIDE * y + x] = colourOf(value);
    else json.invalid(key, `"x,y" with both below ${SCREEN_SIDE}, or "others"`);
  }
  watch.showsPixels = true;
  return (run) => expectPixels(run, colours);
}

function readKept(field: Field, { json }: Reading): Judge {
  const { type, value } = field.node as { type: string; value: unknown };
  if (type !== 'array' && value !== true && value !== 'interrupts')
    json.invalid(field, 'true, "interrupts" or a list of registers');
  const leniency = type === 'array' ? { ignored: ~json.registers(field) } : value === true ? {} : { inCalls: -1 };
  return (run) => expectRegistersKept(run, leniency);
}

function rangeIn(field: Field, json: CourseReader, read: (end: Field | undefined) => number | undefined): AddressSpan {
  const fields = json.object(field, ['from', 'to']);
  const [from = 0, to = Infinity] = ['from', 'to'].map((key) => read(json.required(fields, key, field)));
  if (from > to) json.reject(field, '"from" must not be above "to".');
  return { from, to };
}

const flag =
  (judge: Judge) =>
  (field: Field, { json }: Reading): Judge => {
    if (field.node.value !== true) json.invalid(field, 'true, or be left out');
    return judge;
  };

/** The keys of `expect` that are about a run. Of two failures at the same moment, the one that stands first here is reported. */
export const VOCABULARY: Record<string, (field: Field, reading: Reading) => Judge> = {
  userMode: flag(expectUserMode),
  results(field, { json }) {
    const results = someOf(field, 'A result', json).map((item) => json.values(item));
    return (run) => expectResults(run, results);
  },
  registersKept: readKept,
  avoids(field, reading) {
    const labels = (reading.watch.avoids = labelsIn(field, reading));
    return (run) => expectAvoided(run, labels);
  },
  display(field, { json, watch }) {
    const bytes = bytesIn(json.string(field));
    watch.characters = bytes.length;
    return (run) => expectDisplay(run, bytes);
  },
  displayEnds(field, { json, watch }) {
    const bytes = bytesIn(json.string(field));
    if (bytes.length === 0) json.reject(field, 'displayEnds is empty, so it would expect nothing.');
    watch.characters = Infinity;
    return (run) => expectDisplayEnd(run, bytes);
  },
  displayReady: flag(expectNoDrop),
  order(field, reading) {
    const names = programsIn(field, reading);
    return (run) => expectOrder(run, names);
  },
  takesTurns(field, reading) {
    const names = programsIn(field, reading);
    if (names.length === 1) reading.json.reject(field, 'It takes two programs to take turns.');
    return (run) => {
      expectProgress(timedTurns(run));
      expectOrder(run, names, LEAST_ROUNDS);
    };
  },
  turnLength(field, { json }) {
    const { from, to } = rangeIn(field, json, (end) => json.cycles(end));
    return (run) => {
      // Boot code may well make the first turns shorter or longer.
      expectTurnLength(timedTurns(run).slice(2), from, to);
      expectTurns(run, timedTurns(run), 2 + LEAST_ROUNDS);
    };
  },
  longestHandler(field, { json }) {
    const cycles = json.cycles(field) ?? 0;
    return (run) => expectQuickHandler(run, cycles);
  },
  writes(field, { json, watch }) {
    const { from, to } = (watch.writable = rangeIn(field, json, (end) => json.address(end, 1)));
    return (run) => {
      expectWritesWithin(run, from, to);
      if (run.project.programs.length > 1) expectHandled(run);
    };
  },
  reaches(field, reading) {
    const labels = (reading.watch.reaches = labelsIn(field, reading));
    return (run) => expectReached(run, labels);
  },
  registers(field, { json, watch }) {
    const [label, values] = [watch.reaches.at(-1), json.values(field)];
    if (label === undefined)
      json.reject(field, 'The registers are looked at where "reaches" ends, so that is needed too.');
    return (run) => expectRegistersAt(run, label ?? '', values);
  },
  memory: readMemory,
  bytes: readMemory,
  strings: readMemory,
  pixels: readPixels,
  resets(field, { json }) {
    const times = json.cycles(field) ?? 0;
    return (run) => expectResets(run, times);
  },
  halts(field, reading) {
    reading.watch.characters = Infinity;
    return flag(expectHalt)(field, reading);
  },
};

/** Judges a run by all that `expect` holds, and reports what went wrong first. */
export function readExpectations(fields: Fields, reading: Reading): Judge {
  const judges = Object.entries(VOCABULARY).flatMap(([key, read]) => {
    const value = fields.get(key);
    return value ? read(value, reading) : [];
  });
  return (run) => {
    let first: Failure | undefined;
    for (const judge of judges) {
      try {
        judge(run);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        // What is missing at the end of a run that was cut short follows from why it was.
        const rank = ({ moment, clue }: Failure): number => moment.cycle + (clue ? 0 : 2);
        if (!first || rank(error) < rank(first)) first = error;
      }
    }
    if (first) throw first;
  };
}
