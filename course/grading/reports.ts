import { stringify } from 'csv-stringify/sync';
import { printable } from '../../base/support/wording';
import { TASKS } from '../tasks';
import type { Grade } from './grade-submission';

const HEADER = ['submission', ...TASKS.map(({ id }) => id), 'points', 'bonus', 'total', 'warnings', 'failed'];

function failures({ error, tasks }: Grade): string {
  if (error !== undefined) return error;
  const failed = tasks
    .filter(({ passed }) => !passed)
    .map(({ task, checks }) => {
      const names = checks.filter(({ passed }) => !passed).map(({ name }) => name);
      return `${task}: ${checks[0].passed ? names.join(' ') : checks[0].message}`;
    });
  return failed.join('; ');
}

function rowOf(grade: Grade): (string | number)[] {
  const { submission, tasks, points, bonus, total } = grade;
  const warnings = tasks.reduce((sum, task) => sum + task.warnings.length, 0);
  return [submission, ...tasks.map((task) => task.points), points, bonus, total, warnings, failures(grade)];
}

const LONGEST_NOTE = 100;

export function table(grades: readonly Grade[]): string {
  const rows = [HEADER, ...grades.map(rowOf)].map((row) => row.map((cell) => printable(String(cell))));
  const widths = HEADER.map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const align = (cell: string, column: number): string => {
    if (column === HEADER.length - 1) return cell.length > LONGEST_NOTE ? `${cell.slice(0, LONGEST_NOTE - 1)}…` : cell;
    return column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  };
  return rows.map((row) => `${row.map(align).join('  ').trimEnd()}\n`).join('');
}

/** What a spreadsheet would run as a formula, or change by reading it as a number, a date or a truth value. */
const NOT_PLAIN_TEXT =
  /^\s*[=+\-@＝＋－＠]|^[\t\r]|^(?![1-9]\d{0,10}$)[\d\s.,:/%e+-]*\d[\d\s.,:/%e+-]*$|^(true|false)$|^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ -]?\d+$/i;

export function csv(grades: readonly Grade[]): string {
  const cast = { string: (text: string): string => (NOT_PLAIN_TEXT.test(text) ? `'${text}` : text) };
  // Where the separator is a semicolon, an unquoted one would start a cell of its own.
  const text = stringify([HEADER, ...grades.map(rowOf)], {
    cast,
    record_delimiter: 'windows',
    quoted_match: /[;\t\r\n]/,
  });
  // Excel needs the mark to read UTF-8.
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}
