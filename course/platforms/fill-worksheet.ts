import { groupBy } from '../../base/support/group-by';
import { count, quoted } from '../../base/support/wording';
import type { Owner } from './naming';
import { released, type Result, section, type Upload } from './results';
import { type Entry, numberIn, type Worksheet } from './worksheet';

/** Without what Moodle drops from a name, or replaces, to make a file's name of it. */
const asInFileName = (name: string): string => name.replace(/[\s_&<>"`|':\\/*?]/g, '');

/** Gives the rows that a student's or team's points belong in. */
function matcherFor({ platform, entries }: Worksheet): (owner?: Owner) => readonly Entry[] {
  const byId = groupBy(entries, ({ id }) => id);
  const byTeam = groupBy(entries, ({ team }) => team && asInFileName(team));
  const namesIn = ({ cells }: Entry): string[] => cells.slice(1).map(asInFileName);
  const allNames = new Set(entries.flatMap(namesIn));
  return (owner) => {
    if (owner?.platform !== platform) return [];
    const rows = byId.get(owner.id ?? '') ?? [];
    if (platform !== 'moodle') return rows;
    // Moodle's download has a group's own id, which is not in the worksheet and may be that of some student too.
    // Older versions have a folder for each member instead, with the group's name in front.
    const name = asInFileName(owner.name);
    const isSomeoneElse = (entry: Entry): boolean =>
      !namesIn(entry).includes(name) && (entry.team ? !name.startsWith(asInFileName(entry.team)) : allNames.has(name));
    return byTeam.get(name) ?? rows.filter((entry) => !isSomeoneElse(entry));
  };
}

/** With the decimal mark that the file has for its maximum, or else the one that goes with its delimiter. */
function written(points: number, { maximum, file }: Worksheet): string {
  const mark = /[.,](?=\d+$)/.exec(maximum)?.[0] ?? (file.delimiter === ';' ? ',' : '.');
  return String(points).replace('.', mark);
}

function maximumNotes(maximum: number | undefined, results: readonly Result[]): string[] {
  const grade = results.find(({ graded }) => graded)?.graded?.grade;
  if (!grade || maximum === undefined || [grade.maxPoints, grade.maxPoints + grade.maxBonus].includes(maximum))
    return [];
  return [`The worksheet has a maximum of ${maximum}, and the course has ${grade.maxPoints}. No points were scaled.`];
}

/** Puts each total, bonus included, in its student's row. A cell that gets no points stays as it is. */
export function fillWorksheet(sheet: Worksheet, results: readonly Result[], includeReview: boolean): Upload {
  const entriesOf = matcherFor(sheet);
  const matches = results.map((result) => ({ result, entries: entriesOf(result.submission.owner) }));
  const claims = groupBy(
    matches.flatMap(({ result, entries }) => entries.map((entry) => ({ entry, result }))),
    ({ entry }) => entry,
  );
  const maximum = numberIn(sheet.maximum);
  const pointsFor = ({ present }: Entry, claimants: readonly Result[]): number | string => {
    if (claimants.length > 1) return `It fits ${count(claimants.length, 'submission')}.`;
    const graded = released(claimants[0], includeReview);
    if (typeof graded === 'string') return graded;
    const { total } = graded.grade;
    // Canvas has `EX` for a student who is excused, and `N/A` where the assignment is not theirs.
    if (present !== '' && numberIn(present) === undefined) return `The cell holds ${quoted(present)}.`;
    return sheet.platform === 'moodle' && total > (maximum ?? Infinity)
      ? `Moodle would ignore ${count(total, 'point')}, since its maximum is ${maximum}.`
      : total;
  };

  const numbers = new Map<number, string>();
  const [held, changed, absent]: string[][] = [[], [], []];
  for (const entry of sheet.entries) {
    const who = `${entry.name} (id ${entry.id}, line ${entry.line})`;
    const claimants = claims.get(entry)?.map(({ result }) => result);
    const points = claimants && pointsFor(entry, claimants);
    if (points === undefined) absent.push(who);
    else if (typeof points === 'string') held.push(`${who}: ${points}`);
    else {
      numbers.set(entry.line, written(points, sheet));
      if ((numberIn(entry.present) ?? points) !== points)
        changed.push(`${who}: ${entry.present} is now ${written(points, sheet)}.`);
    }
  }
  const strays = matches.filter(({ entries }) => entries.length === 0).map(({ result }) => result.submission.name);
  return {
    bytes: sheet.file.with(sheet.column, numbers),
    done: numbers.size,
    notes: [
      ...maximumNotes(maximum, results),
      ...section('These rows were left as they were:', held),
      ...section('These rows had other points before:', changed),
      ...section('These rows have no submission:', absent),
      ...section('These submissions have no row in the worksheet:', strays),
    ],
  };
}
