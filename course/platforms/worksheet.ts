import { UserError } from '../../base/support/user-error';
import { count, listed, quoted } from '../../base/support/wording';
import { CsvFile, type CsvRow } from './csv-file';
import type { Platform } from './naming';

/** A student's row. */
export interface Entry extends CsvRow {
  readonly id: string;
  readonly name: string;
  /** Moodle's group, in an assignment that groups hand in. */
  readonly team?: string;
  /** What stands in the column for the points. */
  readonly present: string;
}

/** Moodle's grading worksheet, or Canvas's export of the gradebook. */
export interface Worksheet {
  readonly file: CsvFile;
  readonly platform: Platform;
  readonly column: number;
  readonly entries: readonly Entry[];
  /** The points that the platform has for the assignment, as it writes them. */
  readonly maximum: string;
}

// Moodle writes its headings in the tutor's language.
const MOODLE_GRADE = /^(grade|bewertung)$/i;
const MOODLE_TEAM = /^(group|gruppe|groupe|grupo|gruppo|groep)$/i;
const MOODLE_PARTICIPANT = /^\p{L}\D*(\d+)$/u;

const CANVAS_ASSIGNMENT = /^(.*) \((\d+)\)$/s;

/** Nothing for a cell that holds no number. A mark that is not the last one groups thousands. */
export const numberIn = (cell: string): number | undefined =>
  /^-?\d+([.,]\d+)*$/.test(cell) ? Number(cell.replace(/[.,](?=.*[.,])/g, '').replace(',', '.')) : undefined;

const errorAt = ({ path }: CsvFile, { line }: CsvRow, message: string): UserError =>
  new UserError(`${path}:${line}: ${message}`);

/** The column that the user has asked for, or else the only one with a `usual` heading. */
function columnOf(file: CsvFile, usual: RegExp, wanted?: string): number {
  const [header] = file.rows;
  const fits = (heading: string): boolean =>
    wanted === undefined
      ? usual.test(heading)
      : (CANVAS_ASSIGNMENT.exec(heading) ?? [heading]).some(
          (name) => name.toLowerCase() === wanted.trim().normalize().toLowerCase(),
        );
  const found = header.cells.filter(fits);
  if (found.length === 1) return header.cells.indexOf(found[0]);
  const offered = [found, header.cells.filter((heading) => usual.test(heading))].find(({ length }) => length > 0);
  const problem =
    wanted === undefined
      ? 'The headings do not tell which column is for these points.'
      : `${found.length > 0 ? 'More than one' : 'No'} column is called ${quoted(wanted)}.`;
  throw errorAt(file, header, `${problem} With --column, name ${listed((offered ?? header.cells).map(quoted), 'or')}.`);
}

/** With a cell too many, the points would land in another column. Spreadsheets do drop empty cells at the end. */
function refuseMisshapen(file: CsvFile, row: CsvRow, column: number): void {
  const { length } = file.rows[0].cells;
  if (row.cells.length <= column || row.cells.slice(length).some(Boolean))
    throw errorAt(file, row, `This row has ${count(row.cells.length, 'cell')}, and the heading has ${length}.`);
}

function moodleWorksheet(file: CsvFile, wanted?: string): Worksheet {
  const [header, ...rows] = file.rows;
  const column = columnOf(file, MOODLE_GRADE, wanted);
  const teamColumn = header.cells.findIndex((heading) => MOODLE_TEAM.test(heading));
  const entries = rows.map((row): Entry => {
    const { cells } = row;
    const id = MOODLE_PARTICIPANT.exec(cells[0])?.[1];
    if (id === undefined)
      throw errorAt(file, row, `${quoted(cells[0])} is not one of Moodle's identifiers, such as 'Participant 31'.`);
    refuseMisshapen(file, row, column);
    // Where the marking is anonymous, the status takes the place of the name.
    const name = header.cells[1] === 'Status' ? cells[0] : cells[1];
    return { ...row, id, name, team: teamColumn < 0 ? undefined : cells[teamColumn], present: cells[column] };
  });
  if (/^(scale|skala)$/i.test(header.cells.at(column + 1) ?? ''))
    throw errorAt(file, header, 'This assignment is graded on a scale. Set its type of grade to points in Moodle.');
  return { file, platform: 'moodle', column, entries, maximum: rows[0].cells.at(column + 1) ?? '' };
}

function canvasWorksheet(file: CsvFile, wanted?: string): Worksheet {
  const [header, ...rows] = file.rows;
  const idColumn = header.cells.indexOf('ID');
  const column = columnOf(file, CANVAS_ASSIGNMENT, wanted);
  if (column <= Math.max(idColumn, header.cells.indexOf('Section')))
    throw errorAt(file, header, `The column ${quoted(header.cells[column])} is not that of an assignment.`);
  // The rows without an id say how grades are posted, and how many points there are.
  const entries = rows
    .filter(({ cells }) => cells.at(idColumn) !== '')
    .map((row): Entry => {
      refuseMisshapen(file, row, column);
      const { cells } = row;
      const id = cells[idColumn];
      if (!/^\d+$/.test(id)) throw errorAt(file, row, `The ID ${quoted(id)} is not a whole number.`);
      return { ...row, id, name: cells.slice(0, idColumn).join(', '), present: cells[column] };
    });
  const maximum = rows.find(({ cells }) => cells[0] === 'Points Possible')?.cells.at(column) ?? '';
  return { file, platform: 'canvas', column, entries, maximum };
}

/** `column` is the heading of the column for the points. For Canvas, the assignment's title or number will do. */
export function readWorksheet(path: string, column?: string): Worksheet {
  const file = new CsvFile(path);
  if (file.rows.length < 2) throw new UserError(`${path}:1: The table has no rows of students.`);
  const [header, ...rows] = file.rows;
  if (/^(Student|LastName\nFirstName)\nID\n/.test(header.cells.join('\n'))) return canvasWorksheet(file, column);
  if (header.cells.length > 2 && rows.some(({ cells }) => MOODLE_PARTICIPANT.test(cells[0])))
    return moodleWorksheet(file, column);
  throw errorAt(
    file,
    header,
    "This is neither Moodle's grading worksheet, whose rows begin like 'Participant 31', nor Canvas's gradebook, whose first columns are 'Student' and 'ID'.",
  );
}
