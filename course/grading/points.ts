import type { Task } from '../checks/check';
import type { CheckResult } from '../checks/results';

export function maxPoints({ parts }: Task): number {
  return parts.reduce((sum, { points }) => sum + points, 0);
}

/** Each part earns the share of its checks that pass, rounded down to half points, if its essential check is among them. */
export function pointsFor(task: Task, results: readonly CheckResult[]): number {
  const passed = new Set(results.filter((result) => result.passed).map(({ name }) => name));
  const counted = task.checks.filter(({ isAdvice }) => !isAdvice).map(({ name }) => name);
  return task.parts.reduce((sum, { points, essential, checks = counted }) => {
    const share = passed.has(essential) ? checks.filter((name) => passed.has(name)).length : 0;
    return sum + Math.floor((2 * points * share) / checks.length) / 2;
  }, 0);
}
