import { Location, MarkdownString, Position, type TestItem, TestMessage, type TestRun } from 'vscode';
import { BASIS_NAMES } from '../../analysis/findings/explanation';
import { printable } from '../../base/support/wording';
import type { TaskReport } from '../../course/check-task';
import { withLineBreaks } from '../../course/checks/comparison';
import { refusalOf } from '../../course/checks/portability';
import { ASSEMBLES, type CheckResult } from '../../course/checks/results';
import { checksToShow, detailsOf, headOf, paragraphsOfCheck, summaryOf } from '../../course/reports/text';
import { uriOf } from '../documents';

const [RED, GREEN, FAINT, BOLD] = [31, 32, 2, 1];
const styled = (style: number, text: string): string => `\x1b[${style}m${text}\x1b[0m`;

/** The panel itself breaks a line in the middle of a word. This fits it on a small screen. */
function wrapped(line: string): string[] {
  const [indent] = /^ */.exec(line) ?? [''];
  return (line.trimStart().match(/\S.{0,69}(?= |$)|\S+/g) ?? []).map((part) => indent + part);
}

/** As Markdown, which VS Code wraps. The first line of it also stands beside the code. */
function messagesOf(result: CheckResult): TestMessage[] {
  const { file, line = 1, basis, comparison, trail } = result;
  const location = file === undefined ? undefined : new Location(uriOf(file), new Position(Math.max(line - 1, 0), 0));
  // `appendText` makes every blank a non-breaking one, and VS Code collapses plain blanks even in code.
  const escaped = (words: string): string => printable(words).replace(/[!-/:-@[-`{-~]/g, '\\$&');
  const text = new MarkdownString(basis && trail ? `**${BASIS_NAMES[basis]}:** ` : '');
  paragraphsOfCheck(result).forEach(({ role, text: words }, index, all) => {
    const isCode = role === 'source';
    text.appendMarkdown(isCode ? `    ${printable(words).replaceAll(' ', '\u00a0')}\n` : `${escaped(words)}\n`);
    if (!isCode || all.at(index + 1)?.role !== 'source') text.appendMarkdown('\n');
  });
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
    const refusal = result.name === ASSEMBLES.name && result.passed && refusalOf(report.result);
    if (refusal) run.errored(item, messagesOf(refusal));
    else if (result.passed) run.passed(item);
    else if (result.blockedBy === undefined) run.failed(item, messagesOf(result));
    else run.skipped(item);
  }
}
