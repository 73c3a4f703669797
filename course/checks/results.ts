import { relocated } from '../../analysis/findings/explanation';
import type { Explanation, TrailStep } from '../../analysis/findings/trail-step';
import type { ProblemReport } from '../../base/text/problems';
import type { Comparison } from './comparison';

/** One that fails has an explanation. One that is blocked has only the place and the basis of its blocker's. */
export interface CheckResult extends Partial<Explanation> {
  readonly name: string;
  readonly passed: boolean;
  /** Why it failed, a remark on a pass, or empty. */
  readonly message: string;
  readonly title: string;
  /** For a check of what is printed. */
  readonly comparison?: Comparison;
  /** The earlier check whose fault has kept this one from being judged. */
  readonly blockedBy?: string;
  /** Trying has shown that one small change at `line`, which is a cause, makes it pass. */
  readonly passesOnceMended?: boolean;
  /** Which of the check's scenarios went wrong. */
  readonly scenario?: number;
}

export interface TaskResult {
  readonly task: string;
  readonly passed: boolean;
  readonly checks: readonly CheckResult[];
  /** Odd lines that the failing checks come through, and that are not shown to be why they fail. */
  readonly remarks?: readonly TrailStep[];
  /** What the course's tools would refuse, or do differently. */
  readonly warnings: readonly ProblemReport[];
}

/** That of a check that has run, and has failed for itself. */
export const explanationIn = (result: CheckResult): Explanation | undefined =>
  result.trail && (result as CheckResult & Explanation);

export const ASSEMBLES = { name: 'assembles', title: 'The OS assembles' };

export function withPaths(result: TaskResult, rewrite: (path: string) => string): TaskResult {
  const moved = <Located extends { file?: string }>(item: Located): Located => relocated(item, rewrite);
  return {
    ...result,
    checks: result.checks.map(moved),
    remarks: result.remarks?.map(moved),
    warnings: result.warnings.map(moved),
  };
}
