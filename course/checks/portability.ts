import { basename } from '#host/paths';
import { count } from '../../base/support/wording';
import type { ProblemReport } from '../../base/text/problems';
import type { CheckResult, TaskResult } from './results';

/** With these, the course's tools do run the kernel, but not in the same way. */
const isOnlyDifferent = ({ code }: ProblemReport): boolean => code === 'label-on-li' || code.startsWith('defect-');

/** As a check, which fails at the first line that the course's own assembler refuses. Nothing, if there is none. */
export function refusalOf({ warnings }: Pick<TaskResult, 'warnings'>): CheckResult | undefined {
  const refused = warnings.filter((warning) => !isOnlyDifferent(warning));
  if (refused.length === 0) return undefined;
  const [{ file, line }] = refused;
  const lines = count(new Set(refused.map((warning) => `${warning.file} ${warning.line}`)).size, 'line');
  return {
    name: 'portable',
    title: "The course's assembler takes every line",
    passed: false,
    message: `With the course's tools this would not run at all: their assembler refuses ${lines}, beginning with ${basename(file)}:${line}.`,
    basis: 'cause',
    file,
    line,
  };
}
