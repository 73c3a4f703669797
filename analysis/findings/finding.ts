import { basename } from 'node:path';
import { hexWord } from '../../base/isa/numbers';
import { grouped } from '../../base/support/wording';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { BadValue } from '../causes/bad-value';
import { ONLY_ON_THE_WAY, type Suspect, type Symptom, type Waypoint, Weight } from '../causes/symptom';
import type { TrailStep } from './trail-step';

/**
 * The rules that a run can break. Scripts rely on these codes: add to them, and never rename one.
 * After one that `derails` the machine, whatever else goes wrong follows from it. A `note` stops no debugger,
 * and neither does a breach of the calling `convention`.
 */
export const FINDING_KINDS = {
  'lost-register': 'damages',
  'wrong-resume': 'derails',
  'no-handler': 'derails',
  'handler-left-by-jump': 'derails',
  'kernel-code-in-user-mode': 'derails',
  'unsaved-address': 'derails',
  'nested-trap': 'derails',
  'trap-storm': 'derails',
  'endless-wait': 'derails',
  'no-instruction': 'derails',
  'program-failed': 'derails',
  'interrupt-blocked': 'damages',
  'user-stack': 'damages',
  'ready-port-store': 'damages',
  'dropped-character': 'note',
  'overwritten-key': 'note',
  'main-returned': 'derails',
  'stray-access': 'derails',
  'misaligned-access': 'derails',
  'illegal-instruction': 'derails',
  'unknown-service': 'derails',
  'service-failed': 'derails',
  'missing-feature': 'damages',
  'no-pmp-entry': 'derails',
  'other-board': 'note',
  'unrestored-register': 'convention',
  'unbalanced-stack': 'convention',
  'lost-return-address': 'convention',
  'temporary-after-call': 'convention',
  'unwritten-register': 'convention',
} as const;

export type FindingCode = keyof typeof FINDING_KINDS;

/** A broken rule. Its cause is looked for later, unless the rule has seen it. */
export interface Alarm extends Symptom {
  readonly code: FindingCode;
  readonly cause?: Suspect;
  readonly badValue?: BadValue;
  /** Each topic of a code is raised once. */
  readonly topic?: string;
}

/** `file` and `line` are the cause's, and `cycle` is the symptom's. The trail leads from the one to the other. */
export interface Explanation extends TrailStep {
  readonly trail: readonly TrailStep[];
}

export interface Finding extends Explanation {
  readonly code: FindingCode;
}

const MOST_STEPS_BETWEEN = 4;

/** Below this, the recording points at a line without showing that it is wrong. */
const SURE = Weight.Odd + 0.1;

export function trailStepOf({ address, cycle, message }: Waypoint, map: SourceMap): TrailStep {
  const location = map.locate(address);
  if (location) return { message, file: location.path, line: location.line + 1, cycle };
  const { source } = map.programAt(address) ?? map.project.programs[0];
  return { message: `At ${hexWord(address)}: ${message}`, file: source.path, line: 0, cycle };
}

/** In order, and of each line only the last. */
export function distinctSteps(waypoints: readonly Waypoint[], map: SourceMap): Waypoint[] {
  const inOrder = waypoints.toSorted((a, b) => a.cycle - b.cycle);
  return inOrder.filter(
    ({ address }, index) =>
      !inOrder.slice(index + 1).some((later) => map.describe(later.address) === map.describe(address)),
  );
}

export function explanationOf(symptom: Symptom, cause: Suspect | undefined, map: SourceMap): Explanation {
  const last = trailStepOf(symptom, map);
  if (!cause) return { ...last, trail: [last] };
  const reason =
    cause.weight >= SURE || cause.reason.startsWith(ONLY_ON_THE_WAY)
      ? cause.reason
      : `${cause.reason} This is the likeliest cause, but not a certain one.`;
  const first = trailStepOf({ ...cause, message: reason }, map);
  const isBetween = ({ address, cycle }: Waypoint): boolean =>
    cycle >= cause.cycle &&
    cycle <= symptom.cycle &&
    ![cause.address, symptom.address].some((end) => map.describe(end) === map.describe(address));
  const between = distinctSteps(cause.trail().filter(isBetween), map);
  between.splice(MOST_STEPS_BETWEEN / 2, between.length - MOST_STEPS_BETWEEN);
  const trail = [first, ...between.map((waypoint) => trailStepOf(waypoint, map)), last];
  return { ...first, message: `${first.message} ${symptom.message}`, cycle: symptom.cycle, trail };
}

export const placeOfStep = ({ file, line }: Pick<TrailStep, 'file' | 'line'>): string =>
  `${basename(file)}${line > 0 ? `:${line}` : ''}`;

export function formatStep(step: TrailStep): string {
  return `${placeOfStep(step)}, cycle ${grouped(step.cycle)}: ${step.message}`;
}

/** The cause's line, and below it the steps to the symptom. */
export function formatFinding({ code, trail: [cause, ...steps] }: Finding): string {
  return [`${placeOfStep(cause)}: ${cause.message} [${code}]`, ...steps.map((step) => `  ${formatStep(step)}`)].join(
    '\n',
  );
}

/** With each path rewritten, also those of its trail. */
export function relocated<Located extends { file?: string; trail?: readonly TrailStep[] }>(
  item: Located,
  rewrite: (path: string) => string,
): Located {
  if (item.file === undefined) return item;
  return {
    ...item,
    file: rewrite(item.file),
    ...(item.trail && { trail: item.trail.map((step) => relocated(step, rewrite)) }),
  };
}
