import type { CheckResult } from '../checks/results';
import type { Task } from '../course';

export function maxPoints({ parts }: Task): number {
  return parts.reduce((sum, { points }) => sum + points, 0);
}

/**
 * Each part earns the share of its checks that pass, rounded down to half points, if its essential checks do. One
 * cause is charged once: for its own check, in the first part that has it. A check that it blocks counts as passed,
 * if it has been seen to pass with that one line put right.
 */
export function pointsFor(task: Task, results: readonly CheckResult[]): number {
  const resultOf = (name: string): CheckResult | undefined => results.find((result) => result.name === name);
  const weightOf = (names: readonly string[]): number =>
    names.reduce((sum, name) => sum + (task.checks.find((check) => check.name === name)?.weight ?? 1), 0);
  return task.parts.reduce((sum, { points, essential, checks }, index) => {
    if (!essential.every((name) => resultOf(name)?.passed)) return sum;
    const earned = checks.filter((name) => {
      const result = resultOf(name);
      if (result?.blockedBy !== undefined) return result.passesOnceMended;
      return (
        result?.passed === true ||
        (result?.trail !== undefined && task.parts.slice(0, index).some((part) => part.checks.includes(name)))
      );
    });
    // Nothing is earned by being blocked alone.
    if (!earned.some((name) => resultOf(name)?.passed)) return sum;
    return (
      sum +
      (earned.length === checks.length ? points : Math.floor((2 * points * weightOf(earned)) / weightOf(checks)) / 2)
    );
  }, 0);
}

/** The one line whose mending would earn the most, as far as trying has shown. */
export function bestMending(
  task: Task,
  results: readonly CheckResult[],
): { cause: CheckResult; points: number } | undefined {
  const options = results
    .filter(({ passesOnceMended, blockedBy }) => passesOnceMended && blockedBy === undefined)
    .map((cause) => {
      const isMended = ({ name, blockedBy, passesOnceMended }: CheckResult): boolean =>
        passesOnceMended === true && (blockedBy ?? name) === cause.name;
      return {
        cause,
        points: pointsFor(
          task,
          results.map((result) => (isMended(result) ? { ...result, passed: true, blockedBy: undefined } : result)),
        ),
      };
    });
  return options.sort((a, b) => b.points - a.points).at(0);
}
