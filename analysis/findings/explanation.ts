import { basename } from '#host/paths';
import { factsOf } from '../../base/board/boards';
import { hexWord } from '../../base/isa/numbers';
import { catalogue } from '../../base/support/catalogue';
import { attempt } from '../../base/support/user-error';
import { grouped, listed } from '../../base/support/wording';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { Basis } from '../causes/basis';
import type { Answer } from '../causes/lead';
import type { Waypoint } from '../causes/symptom';
import type { Explanation, NamedLine, Stretch, TrailStep } from './trail-step';

export const BASIS_NAMES: Record<Basis, string> = { cause: 'Cause', path: 'Way taken', symptom: 'Symptom only' };

export const FRAMES = {
  cause: 'The cause is at {place}.',
  path: 'Look at the way that the run takes through {place}.',
  symptom: 'It shows at {place}, which need not be wrong itself.',
  also: 'Look also at {place}.',
  way: 'The way taken is lines {lines}.',
  'short-way': 'The way taken is line {lines}.',
  'long-way': 'The way taken begins with lines {lines}.',
} as const;

export const frame = catalogue(FRAMES);

const MOST_STEPS_BETWEEN = 4;
const MOST_STRETCHES_TOLD = 8;
const MOST_PARTNERS = 4;

export const placeOfStep = ({ file, line }: Pick<TrailStep, 'file' | 'line'>): string =>
  `${basename(file)}${line > 0 ? `:${line}` : ''}`;

export function formatStep(step: TrailStep): string {
  return `${placeOfStep(step)}, cycle ${grouped(step.cycle)}: ${step.message}`;
}

export function trailStepOf({ address, at, cycle, message }: Waypoint, map: SourceMap): TrailStep {
  const location = at ?? map.locate(address);
  if (location) return { message, file: location.path, line: location.line + 1, cycle };
  const { source } = map.programAt(address) ?? map.project.programs[0];
  return { message: `At ${hexWord(address)}: ${message}`, file: source.path, line: 0, cycle };
}

/** An ELF file has no text of its lines. */
function namedLineOf(waypoint: Waypoint, map: SourceMap): NamedLine {
  const step = trailStepOf(waypoint, map);
  const inFile = (): string | undefined =>
    attempt(() =>
      map.project.files
        .read(step.file)
        .lineText(step.line - 1)
        .trim(),
    );
  return { ...step, source: map.locate(waypoint.address)?.text ?? (step.line > 0 ? inFile() : undefined) };
}

function lineOf({ address, at }: Omit<Waypoint, 'message'>, map: SourceMap): string {
  return at ? `${basename(at.path)}:${at.line + 1}` : map.describe(address);
}

/** Of each line only the last. */
function distinctLines(waypoints: readonly Waypoint[], map: SourceMap): Waypoint[] {
  return waypoints.filter(
    (one, index) => !waypoints.slice(index + 1).some((later) => lineOf(later, map) === lineOf(one, map)),
  );
}

function stretchesOf(way: readonly number[], map: SourceMap): Stretch[] {
  const stretches: Stretch[] = [];
  way.forEach((address, index) => {
    const { file, line } = trailStepOf({ address, cycle: 0, message: '' }, map);
    const last = stretches.at(-1);
    const isSame =
      last?.file === file && line >= last.from && line <= last.to && map.programAt(address)?.elf !== undefined;
    if (isSame) return;
    const isNext = last?.file === file && address - way[index - 1] <= 4 && address > way[index - 1] && line >= last.to;
    if (isNext) stretches[stretches.length - 1] = { ...last, to: line };
    else if (line > 0) stretches.push({ file, from: line, to: line });
  });
  return stretches;
}

function describeWay(path: readonly Stretch[], file: string): string[] {
  const own = path.filter((stretch) => stretch.file === file);
  const told = own.slice(0, MOST_STRETCHES_TOLD).map(({ from, to }) => (from === to ? String(from) : `${from}-${to}`));
  const key =
    own.length > told.length ? 'long-way' : own.length === 1 && own[0].from === own[0].to ? 'short-way' : 'way';
  return own.length > 0 ? [frame(key, { lines: listed(told, 'and') }).text] : [];
}

/** All of it as one paragraph, less the trail and the hint. */
function withMessage(explanation: Explanation): Explanation {
  const { basis, trail, alsoAt = [] } = explanation;
  const sentences = [
    trail[trail.length - 1].message,
    frame(basis, { place: placeOfStep(explanation) }).text,
    ...(basis === 'symptom' ? [] : [trail[0].message]),
    ...alsoAt.flatMap((other) => [frame('also', { place: placeOfStep(other) }).text, other.message]),
  ];
  return { ...explanation, message: sentences.join(' ') };
}

export function explanationOf(symptom: Waypoint, answer: Answer | undefined, map: SourceMap): Explanation {
  const last = trailStepOf(symptom, map);
  if (!answer) return withMessage({ ...namedLineOf(symptom, map), basis: 'symptom', trail: [last] });
  const { basis, reason, way, partners = [] } = answer;
  const { source, ...named } = namedLineOf({ ...answer, message: reason.text }, map);
  const isOneLine = way?.length === 1 && factsOf(map.project.config).isa().isStandard;
  const path = isOneLine ? [{ file: named.file, from: named.line, to: named.line }] : way && stretchesOf(way, map);
  const first = {
    ...named,
    message: [named.message, ...describeWay(isOneLine ? [] : (path ?? []), named.file)].join(' '),
  };
  const isElsewhere = (one: Waypoint, ...ends: Omit<Waypoint, 'message'>[]): boolean =>
    ends.every((end) => lineOf(end, map) !== lineOf(one, map));
  const isBetween = (one: Waypoint): boolean =>
    one.cycle >= answer.cycle && one.cycle <= symptom.cycle && isElsewhere(one, answer, symptom);
  const between = distinctLines(
    answer.trail.filter(isBetween).toSorted((a, b) => a.cycle - b.cycle),
    map,
  );
  between.splice(MOST_STEPS_BETWEEN / 2, between.length - MOST_STEPS_BETWEEN);
  const others = distinctLines(
    partners.filter((partner) => isElsewhere(partner, answer)),
    map,
  );
  return withMessage({
    ...first,
    cycle: symptom.cycle,
    basis,
    source,
    reason: reason.key,
    path,
    alsoAt: others.length > 0 ? others.slice(0, MOST_PARTNERS).map((other) => namedLineOf(other, map)) : undefined,
    trail: [first, ...between.map((waypoint) => trailStepOf(waypoint, map)), last],
  });
}

/** The same, for something that follows from its symptom. */
export function withSymptom(explanation: Explanation, later: TrailStep): Explanation {
  const { basis, trail } = explanation;
  const symptom = basis === 'symptom' ? { ...later, message: `${later.message} ${trail[0].message}` } : later;
  return withMessage({ ...explanation, trail: [...(basis === 'symptom' ? [] : trail), symptom] });
}

type Located = Partial<Pick<Explanation, 'file' | 'trail' | 'alsoAt' | 'path'>>;

/** With each path of a file rewritten, also those inside. */
export function relocated<Item extends Located>(item: Item, rewrite: (path: string) => string): Item {
  if (item.file === undefined) return item;
  const inner = (['trail', 'alsoAt', 'path'] as const).flatMap((key) =>
    item[key] ? [[key, item[key].map(({ file, ...rest }) => ({ ...rest, file: rewrite(file) }))] as const] : [],
  );
  return { ...item, file: rewrite(item.file), ...Object.fromEntries(inner) };
}
