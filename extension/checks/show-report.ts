import { Location, MarkdownString, Position, type TestItem, TestMessage, type TestRun, Uri } from 'vscode';
import { formatStep } from '../../analysis/findings/finding';
import { printable } from '../../base/support/wording';
import type { TaskReport } from '../../course/check-task';
import { comparisonLines, withLineBreaks } from '../../course/checks/comparison';
import type { CheckResult } from '../../course/checks/results';
import { checksToShow, detailsOf, headOf, summaryOf } from '../../course/reports/text';

const [RED, GREEN, FAINT, BOLD] = [31, 32, 2, 1];
const styled = (style: number, text: string): string => `\x1b[${style}m${text}\x1b[0m`;

/** The panel itself breaks a line in the middle of a word. This fits it on a small screen. */
function wrapped(line: string): string[] {
  const [indent] = /^ */.exec(line) ?? [''];
  return (line.trimStart().match(/\S.{0,69}(?= |$)|\S+/g) ?? []).map((part) => indent + part);
}

/** As Markdown, which VS Code wraps. The first line of it also stands beside the code. */
function messagesOf({ message, file, line = 1, trail = [], comparison }: CheckResult): TestMessage[] {
  const location =
    file === undefined ? undefined : new Location(Uri.file(file), new Position(Math.max(line - 1, 0), 0));
  const text = new MarkdownString();
  const paragraph = (words: string): void => {
    // `appendText` makes every blank a non-breaking one.
    text.appendMarkdown(`${printable(words).replace(/[!-/:-@[-`{-~]/g, '\\$&')}\n\n`);
  };
  paragraph(trail.length > 1 ? trail[0].message : message);
  // VS Code collapses plain blanks even in code.
  for (const row of comparison ? comparisonLines(comparison) : [])
    text.appendMarkdown(`    ${row.replaceAll(' ', '\u00a0')}\n`);
  text.appendMarkdown('\n');
  for (const step of trail.slice(1)) paragraph(formatStep(step));
  const diff =
    comparison &&
    TestMessage.diff(
      'Expected and actual text',
      withLineBreaks(comparison.expected),
      withLineBreaks(comparison.actual),
    );
  return [Object.assign(new TestMessage(text), { location }), ...(diff ? [diff] : [])];
}

/** The panel shows its last lines, so what fails comes after what passes. */
export function showReport(run: TestRun, task: TestItem, report: TaskReport): void {
  const print = (lines: readonly string[], item?: TestItem): void =>
    run.appendOutput(lines.map((line) => `${line}\r\n`).join(''), undefined, item);
  const rankOf = ({ passed, blockedBy }: CheckResult): number => (passed ? 0 : blockedBy === undefined ? 2 : 1);
  print([styled(BOLD, printable(task.label))]);
  for (const result of checksToShow(report.result).toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const head = styled([GREEN, FAINT, RED][rankOf(result)], headOf(result, report));
    print([head, ...detailsOf(result).flatMap((line) => wrapped(`  ${line}`))], task.children.get(result.name));
  }
  print(summaryOf(report).flatMap(wrapped));
  for (const result of report.result.checks) {
    const item = task.children.get(result.name);
    if (!item) continue;
    if (result.passed) run.passed(item);
    else if (result.blockedBy === undefined) run.failed(item, messagesOf(result));
    else run.skipped(item);
  }
}
