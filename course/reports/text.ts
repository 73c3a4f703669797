import { formatStep, placeOfStep } from '../../analysis/findings/finding';
import { count, printable } from '../../base/support/wording';
import { formatReport } from '../../base/text/problems';
import type { TaskReport } from '../check-task';
import { comparisonLines } from '../checks/comparison';
import type { CheckResult, TaskResult } from '../checks/results';

/** `9 of 12` */
export const tallyOf = ({ checks }: TaskResult): string =>
  `${checks.filter(({ passed }) => passed).length} of ${checks.length}`;

export function pointsLine({ points, maxPoints, pointsNote }: TaskReport): string {
  return `By these checks, the task earns ${points} of ${count(maxPoints, 'point')}.${pointsNote ? ` ${pointsNote}` : ''}`;
}

export function headOf({ name, title, passed, blockedBy }: CheckResult, { essential }: TaskReport): string {
  const head = `${passed ? 'pass' : blockedBy === undefined ? 'FAIL' : 'wait'}  ${name}: ${title}`;
  const mark = essential.includes(name) ? ' (essential)' : '';
  return printable(`${head}${mark}${blockedBy === undefined ? '' : ` (not judged until '${blockedBy}' passes)`}`);
}

export function detailsOf({ passed, message, trail, blockedBy, comparison }: CheckResult): string[] {
  if (blockedBy !== undefined) return [];
  const lines = trail
    ? [`${placeOfStep(trail[0])}: ${trail[0].message}`, ...trail.slice(1).map((step) => `  ${formatStep(step)}`)]
    : message
      ? [`${passed ? 'Remark: ' : ''}${message}`]
      : [];
  return [...lines, ...(comparison ? comparisonLines(comparison) : [])].map(printable);
}

/** What follows the checks. */
export function summaryOf(report: TaskReport): string[] {
  const { checks, warnings } = report.result;
  const failedEssential = checks.some(({ name, passed }) => !passed && report.essential.includes(name));
  return [
    ...(warnings.length === 0 ? [] : ["The course's tools would refuse these lines, or treat them differently:"]),
    ...warnings.map((warning) => `  ${formatReport(warning)}`),
    ...(failedEssential ? ['A part of the task earns no points until its essential check passes.'] : []),
    printable(pointsLine(report)),
    `${checks.filter(({ passed }) => passed).length} of ${count(checks.length, 'check')} passed.`,
  ];
}

/** If the kernel does not assemble, nothing else is worth saying. */
export const checksToShow = ({ checks }: TaskResult): readonly CheckResult[] =>
  checks[0].passed ? checks : checks.slice(0, 1);
