import type { ProblemReport } from '../../base/text/problems';

export interface CheckResult {
  readonly name: string;
  readonly passed: boolean;
  /** Why it failed, a remark on a pass, or empty. */
  readonly message: string;
  readonly title: string;
  readonly cycle?: number;
  readonly file?: string;
  readonly line?: number;
  /** Which of the check's scenarios went wrong. */
  readonly scenario?: number;
}

export interface TaskResult {
  readonly task: string;
  readonly passed: boolean;
  readonly checks: readonly CheckResult[];
  /** What the course's tools would refuse, or do differently. */
  readonly warnings: readonly ProblemReport[];
}

export const ASSEMBLES = { name: 'assembles', title: 'The OS assembles' };

export function withPaths(result: TaskResult, rewrite: (path: string) => string): TaskResult {
  const moved = <Located extends { file?: string }>(item: Located): Located =>
    item.file === undefined ? item : { ...item, file: rewrite(item.file) };
  return { ...result, checks: result.checks.map(moved), warnings: result.warnings.map(moved) };
}
