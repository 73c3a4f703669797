import { stringify } from 'csv-stringify/sync';
import { type Grade, remarksOf } from '../grading/grade';
import { failuresOf, pointsNotesOf, pointsOf, taskIdsOf, warningsOf } from './rows';

export const CSV_STYLES = ['plain', 'german'] as const;
export type CsvStyle = (typeof CSV_STYLES)[number];

/** What a spreadsheet would run as a formula, or change by reading it as a number, a date or a truth value. */
const NOT_PLAIN_TEXT =
  /^\s*[=+\-@＝＋－＠]|^[\t\r]|^(?![1-9]\d{0,10}$)[\d\s.,:/%e+-]*\d[\d\s.,:/%e+-]*$|^(true|false|wahr|falsch)$|^(jan|feb|mar|mär|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*[ -]?\d+$/i;

/** `german` is what Excel expects where the comma is the decimal mark. */
export function csv(grades: readonly Grade[], style: CsvStyle = 'plain'): string {
  const isGerman = style === 'german';
  const ids = taskIdsOf(grades);
  const header = [
    'submission',
    ...ids,
    'points',
    'bonus',
    'total',
    'warnings',
    'failed',
    'status',
    'course',
    'maximum',
    'notes',
  ];
  const rows = grades.map((grade) => {
    const notes = [...remarksOf(grade), ...pointsNotesOf([grade])].join(' ');
    return [
      grade.submission,
      ...pointsOf(grade, ids),
      warningsOf(grade),
      failuresOf(grade),
      grade.status,
      grade.course,
      grade.maxPoints,
      notes,
    ];
  });
  const text = stringify([header, ...rows], {
    cast: {
      string: (cell) => (NOT_PLAIN_TEXT.test(cell) ? `'${cell}` : cell),
      number: (cell) => (isGerman ? String(cell).replace('.', ',') : String(cell)),
    },
    delimiter: isGerman ? ';' : ',',
    record_delimiter: 'windows',
    // Where the separator is a semicolon, an unquoted one would start a cell of its own.
    quoted_match: /[;\t\r\n]/,
  });
  // Excel needs the mark to read UTF-8.
  return isGerman || /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}
