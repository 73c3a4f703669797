import { groupBy } from '../../base/support/group-by';
import { printable } from '../../base/support/wording';
import { byStake, type Grade, remarksOf } from '../grading/grade';
import { failuresOf, pointsOf, taskIdsOf, warningsOf } from './rows';

const LONGEST_FAILURES = 100;
const SHORTEST_NAME = 10;
const SHORTEST_FAILURES = 12;
const GAP = '  ';

const shortened = (text: string, width: number): string =>
  text.length > width ? `${text.slice(0, Math.max(0, width - 1))}…` : text;

function wrapped(text: string, width: number): string[] {
  if (text.length <= width) return [text];
  const pieces =
    text.match(new RegExp(`\\S.{0,${Math.max(0, width - 3)}}(?=\\s|$)|\\S{1,${Math.max(1, width - 2)}}`, 'gu')) ?? [];
  return pieces.map((piece, index) => (index === 0 ? piece : GAP + piece));
}

const widthsOf = (rows: readonly string[][]): number[] =>
  rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
const spanOf = (widths: readonly number[]): number =>
  widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);

/** As the room runs out, tasks go by numbers, and then the warnings, the tasks and the ends of names are left out. */
function tableOf(grades: readonly Grade[], width: number): string[] {
  const ids = taskIdsOf(grades);
  const layouts = [
    { heads: ids, hasWarnings: true },
    { heads: ids.map((_, index) => `#${index + 1}`), hasWarnings: false },
    { heads: [], hasWarnings: false },
  ].map(({ heads, hasWarnings }) => ({
    heads,
    rows: [
      ['submission', ...heads, 'points', 'bonus', 'total', ...(hasWarnings ? ['warnings'] : []), 'status'],
      ...grades.map((grade) => [
        printable(grade.submission),
        ...pointsOf(grade, ids.slice(0, heads.length)).map((points) => String(points ?? '-')),
        ...(hasWarnings ? [String(warningsOf(grade))] : []),
        grade.status,
      ]),
    ],
  }));
  const fits = (index: number): boolean => {
    const [name, ...others] = widthsOf(layouts[index].rows);
    return spanOf([index === 0 ? name : Math.min(name, 2 * SHORTEST_NAME), ...others]) <= width;
  };
  const { heads, rows } = layouts.find((_, index) => fits(index)) ?? layouts[2];
  const widths = widthsOf(rows);
  widths[0] = Math.max(SHORTEST_NAME, Math.min(widths[0], width - spanOf([0, ...widths.slice(1)])));
  const room = Math.min(LONGEST_FAILURES, width - spanOf([...widths, 0]));
  const failures = ['failed', ...grades.map((grade) => printable(failuresOf(grade)))];
  const lines = rows.map((row, index) => {
    const cells = row.map((cell, column) =>
      column % (row.length - 1) === 0
        ? shortened(cell, widths[column]).padEnd(widths[column])
        : cell.padStart(widths[column]),
    );
    return shortened(
      [...cells, room >= SHORTEST_FAILURES ? shortened(failures[index], room) : ''].join(GAP).trimEnd(),
      width,
    );
  });
  const legend =
    heads === ids
      ? ''
      : `${heads.map((head, index) => `${head} ${ids[index]}`).join(', ')}${heads.length > 0 ? '. ' : ''}`;
  const [{ course, maxPoints, maxBonus, pointsNote = '' }] = grades;
  return [
    ...lines,
    ...wrapped(
      `${legend}Course ${course}: ${maxPoints} points${maxBonus > 0 ? `, and ${maxBonus} as a bonus` : ''}. ${pointsNote}`.trim(),
      width,
    ),
  ];
}

/** A table for each course, and below them what needs a look. No line is longer than `width`. */
export function table(grades: readonly Grade[], width = Infinity): string {
  const tables = [...groupBy(grades, ({ course }) => course).values()].map((group) => tableOf(group, width));
  const remarks = byStake(grades).flatMap((grade) =>
    remarksOf(grade).flatMap((remark) => wrapped(printable(`${grade.submission}: ${remark}`), width)),
  );
  return [...tables, remarks]
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join('\n')}\n`)
    .join('\n');
}
