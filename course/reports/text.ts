import { placeOfStep } from '../../analysis/findings/explanation';
import { indented, type Paragraph, paragraphsOf } from '../../analysis/findings/paragraphs';
import { count, printable } from '../../base/support/wording';
import { formatReport } from '../../base/text/problems';
import type { TaskReport } from '../check-task';
import { comparisonLines } from '../checks/comparison';
import { refusalOf } from '../checks/portability';
import { type CheckResult, explanationIn, type TaskResult } from '../checks/results';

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

const DEBUG_IT = 'To stop at this moment and look around, choose Debug Test on this check in VS Code.';

/** For a check that has failed for itself. */
export function paragraphsOfCheck(result: CheckResult): Paragraph[] {
  const explanation = explanationIn(result);
  // At cycle 0 nothing has run.
  if (!explanation || explanation.cycle === 0)
    return [
      { role: 'symptom', text: result.message },
      ...(result.hint === undefined ? [] : [{ role: 'hint' as const, text: `Hint: ${result.hint}` }]),
    ];
  const [symptom, ...rest] = paragraphsOf(explanation);
  const texts = result.comparison ? comparisonLines(result.comparison) : [];
  const isOpen = explanation.basis === 'symptom';
  return [
    symptom,
    ...texts.map((text): Paragraph => ({ role: 'source', text })),
    ...rest,
    ...(isOpen ? [{ role: 'reason' as const, text: DEBUG_IT }] : []),
  ];
}

export function detailsOf(result: CheckResult): string[] {
  if (result.blockedBy !== undefined || result.message === '') return [];
  return (result.passed ? [`Remark: ${result.message}`] : paragraphsOfCheck(result).map(indented)).map(printable);
}

export const REMARKS_HEADING = 'These lines look odd, but nothing shows that a check fails because of them:';

/** What follows the checks. */
export function summaryOf(report: TaskReport): string[] {
  const { checks, warnings, remarks = [] } = report.result;
  const refusal = refusalOf(report.result);
  const failedEssential = checks.some(({ name, passed }) => !passed && report.essential.includes(name));
  return [
    ...(remarks.length === 0 ? [] : [REMARKS_HEADING]),
    ...remarks.map((remark) => printable(`  ${placeOfStep(remark)}: ${remark.message}`)),
    ...(warnings.length === 0 ? [] : ["The course's tools would refuse these lines, or treat them differently:"]),
    ...warnings.map((warning) => `  ${formatReport(warning)}`),
    ...(failedEssential ? ['A part of the task earns no points until its essential check passes.'] : []),
    printable(pointsLine(report)),
    printable(
      `${checks.filter(({ passed }) => passed).length} of ${count(checks.length, 'check')} passed.${refusal ? ` ${refusal.message}` : ''}`,
    ),
  ];
}

/** If the kernel does not assemble, nothing else is worth saying. */
export const checksToShow = ({ checks }: TaskResult): readonly CheckResult[] =>
  checks[0].passed ? checks : checks.slice(0, 1);
