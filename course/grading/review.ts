import { placeOfStep } from '../../analysis/findings/explanation';
import { count } from '../../base/support/wording';
import { refusalOf } from '../checks/portability';
import type { CheckResult, TaskResult } from '../checks/results';
import type { Task } from '../course';
import { bestMending, maxPoints, pointsFor } from './points';

/** A decision that a person has to make. */
export interface Doubt {
  readonly text: string;
  /** The most by which it can change the points. */
  readonly points: number;
}

/** The points if nothing were essential, and what waits for another check's fault were let off. */
function lenientPoints(task: Task, checks: readonly CheckResult[]): number {
  const parts = task.parts.map((part) => ({ ...part, essential: [] }));
  return pointsFor(
    { ...task, parts },
    checks.map((check) => (check.blockedBy === undefined ? check : { ...check, passesOnceMended: true })),
  );
}

/** One fault that costs most of a task, although the rest is shown to work, may deserve mercy. */
function ofOneFault(task: Task, checks: readonly CheckResult[]): Doubt | undefined {
  const [earned, most] = [pointsFor(task, checks), maxPoints(task)];
  const isLarge = (points: number): boolean => 2 * (points - earned) > most;
  const mending = bestMending(task, checks);
  if (mending && isLarge(mending.points)) {
    const { file = '', line = 0 } = mending.cause;
    const text = `With ${placeOfStep({ file, line })} put right, it would earn ${mending.points} of ${most}.`;
    return { text, points: mending.points - earned };
  }
  const faults = checks.filter(({ passed, blockedBy }) => !passed && blockedBy === undefined);
  const lenient = lenientPoints(task, checks);
  if (faults.length !== 1 || !isLarge(lenient)) return undefined;
  const passing = checks.slice(1).filter(({ passed }) => passed).length;
  const text = `One fault, which the check '${faults[0].name}' shows, costs most of the points, while ${count(passing, 'other check passes', 'other checks pass')}.`;
  return { text, points: lenient - earned };
}

/** Only what can change the points. */
export function doubtsAbout(task: Task, result: TaskResult, lookalikes: string | undefined): Doubt[] {
  const { checks } = result;
  const earned = pointsFor(task, checks);
  const missing = maxPoints(task) - earned;
  const refusal = refusalOf(result);
  return [
    checks[0].passed
      ? ofOneFault(task, checks)
      : {
          text: `The kernel does not assemble (${checks[0].message.replace(/\.$/, '')}), so it earns nothing.`,
          points: missing,
        },
    refusal && { text: refusal.message, points: earned },
    lookalikes === undefined
      ? undefined
      : { text: `There is also ${lookalikes}, which was not graded.`, points: missing },
  ].filter((doubt): doubt is Doubt => doubt !== undefined && doubt.points > 0);
}
