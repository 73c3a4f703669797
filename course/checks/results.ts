import { relocated } from '../../analysis/findings/finding';
import type { TrailStep } from '../../analysis/findings/trail-step';
import type { ProblemReport } from '../../base/text/problems';
import type { Comparison } from './comparison';

export interface CheckResult {
  readonly name: string;
  readonly passed: boolean;
  /** Why it failed, a remark on a pass, or empty. */
  readonly message: string;
  readonly title: string;
  /** The symptom's. */
  readonly cycle?: number;
  /** The cause's. */
  readonly file?: string;
  readonly line?: number;
  readonly trail?: readonly TrailStep[];
  /** For a check of what is printed. */
  readonly comparison?: Comparison;
  /** The earlier check whose fault has kept this one from being judged. */
  readonly blockedBy?: string;
  /** Trying has shown that one small change at `line` makes it pass. */
  readonly passesOnceMended?: boolean;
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
  const moved = <Located extends { file?: string }>(item: Located): Located => relocated(item, rewrite);
  return { ...result, checks: result.checks.map(moved), warnings: result.warnings.map(moved) };
}
