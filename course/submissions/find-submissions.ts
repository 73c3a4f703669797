import { realpathSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { groupBy } from '../../base/support/group-by';
import { UserError } from '../../base/support/user-error';
import { reasonOf } from '../../host/disk';
import type { Course } from '../course';
import { Allowance } from './allowance';
import { type FolderItem, isAssemblyName, type Item, leavesOf } from './items';
import { areVersions, isProjectPart, isSpare, isTaskFolder, shownName, stemOf } from './names';
import { readItem } from './read-items';

export interface Submission {
  readonly name: string;
  readonly path: string;
  /** Its source files by their paths within it, or else why they cannot be read. */
  readonly files: ReadonlyMap<string, Uint8Array | string>;
  /** Why it, or an archive in it, cannot be looked into. */
  readonly problems: readonly string[];
  /** The other files, for saying what was handed in instead. */
  readonly otherNames: readonly string[];
}

type Row = readonly [name: string, item: Item];

/** What a tutor keeps beside the submissions. */
const isTutors = (item: Item): boolean =>
  item.kind === 'folder'
    ? item.children.some(({ name }) => name === 'index.html') &&
      item.children.every(({ name }) => name.endsWith('.html'))
    : item.kind === 'file' &&
      !isAssemblyName(item.name) &&
      /\.(csv|tsv|xml|html?|json|md|txt|log|xlsx?|ods|sh|py)$/i.test(item.name);

const isAssembly = (item: Item): boolean => item.kind === 'file' && isAssemblyName(item.name);
const mayHoldWork = (item: Item): boolean => leavesOf(item).some((leaf) => leaf.kind === 'broken' || isAssembly(leaf));

/** Tells a class from one student's work, by the same rule for folders and archives. */
class Splitter {
  constructor(private readonly kernelStems: ReadonlySet<string>) {}

  /** `isTop` is for a folder that was named on the command line, where each thing gets a row. */
  rowsOf(item: Item, isTop: boolean): Row[] {
    const own: Row[] = [[shownName(item.name), item]];
    if (item.kind !== 'folder' || this.isProject(item)) return own;
    const loose = item.children.filter((child) => isAssembly(child) && this.kernelsIn(child).length > 0);
    const others = item.children.filter((child) => !loose.includes(child) && !isTutors(child));
    const holders = others.filter((child) => child.kind !== 'file' && mayHoldWork(child));
    const strong = holders.filter(
      (child) =>
        child.kind === 'broken' ||
        this.kernelsIn(child).length > 0 ||
        leavesOf(child).some(({ kind }) => kind === 'broken'),
    );
    const rivals = (strong.length > 0 || loose.length > 0 ? strong : holders).map(({ name }) => name);
    const isOneWork =
      (loose.length > 0 ? rivals.every(isSpare) : rivals.length > 1 && areVersions(rivals, !isTop)) ||
      (rivals.length > 0 && rivals.every(isTaskFolder));
    if (isOneWork) return own;

    const below = others.map((child) => ({ child, rows: this.rowsOf(child, false) }));
    if (!isTop && rivals.length <= 1 && below.every(({ rows }) => rows.length === 1) && !this.isClassOfFolders(others))
      return own;
    const isWrapper = below.length === 1;
    const rows = below.flatMap(({ child, rows: inner }) =>
      inner.length === 1 || isWrapper
        ? inner
        : inner.map(([name, found]): Row => [`${shownName(child.name)}/${name}`, found]),
    );
    if (loose.length > 0) rows.push([`${shownName(item.name)} (loose files)`, { ...item, children: loose }]);
    return rows.length > 0 ? rows : own;
  }

  /** A team may well be called `os`, so in the company of other projects only `programs` counts. */
  private isProject({ children }: FolderItem): boolean {
    const parts = children.filter(
      (child) => child.kind === 'folder' && isProjectPart(child.name) && mayHoldWork(child),
    );
    const others = children.filter(
      (child) =>
        !parts.includes(child) && child.kind === 'folder' && !isSpare(child.name) && this.kernelsIn(child).length > 0,
    );
    return parts.some(({ name }) => others.length < 2 || name.toLowerCase() === 'programs');
  }

  /** Moodle says so itself, however little its students have handed in. */
  private isClassOfFolders(items: readonly Item[]): boolean {
    return items.some(({ name }) => name.includes('_assignsubmission_'));
  }

  private kernelsIn(item: Item): Item[] {
    return leavesOf(item).filter((leaf) => isAssembly(leaf) && this.kernelStems.has(stemOf(leaf.name)));
  }
}

function submissionOf([name, item]: Row): Submission {
  const files = new Map<string, Uint8Array | string>();
  const [problems, otherNames]: string[][] = [[], []];
  for (const leaf of leavesOf(item)) {
    const inner = leaf === item ? leaf.name : leaf.path.slice(item.path.length + 1).replaceAll('\\', '/');
    try {
      if (leaf.kind === 'file' && leaf.read) files.set(inner, leaf.read());
      else if (leaf.kind === 'file') otherNames.push(leaf.name);
      else if (isAssemblyName(leaf.name))
        files.set(inner, `${inner} is a link or a device, and only plain files are read.`);
      else problems.push(leaf === item ? leaf.reason : `${inner}: ${leaf.reason}`);
    } catch (error) {
      files.set(inner, error instanceof UserError ? error.message : `Cannot read ${inner}: ${reasonOf(error)}.`);
    }
  }
  return { name, path: item.path, files, problems, otherNames: otherNames.slice(0, 20) };
}

/** Each argument is a submission, or a folder or archive of them. `courses` are those that they may be for. */
export async function findSubmissions(
  paths: readonly string[],
  courses: readonly Course[],
  signal?: AbortSignal,
): Promise<Submission[]> {
  const splitter = new Splitter(
    new Set(courses.flatMap(({ tasks }) => tasks.map(({ kernelPath }) => stemOf(kernelPath)))),
  );
  const byName = new Intl.Collator('en', { numeric: true });
  const allowance = new Allowance();
  const rows = new Map<string, Row>();
  for (const argument of paths) {
    let path: string;
    try {
      path = realpathSync(argument);
    } catch (error) {
      throw new UserError(`Cannot read ${argument}: ${reasonOf(error)}.`);
    }
    const item = { ...(await readItem(path, allowance, signal)), name: basename(resolve(argument)) };
    const found = splitter.rowsOf(item, item.kind === 'folder' && !item.isArchive);
    for (const row of found.sort(([a], [b]) => byName.compare(a, b))) rows.set(row[1].path, row);
  }
  // `team.zip` and `team.rar` have to be told apart in every report.
  const all = [...rows.values()];
  const uses = groupBy(all, ([name]) => name);
  return all.map(([name, item]) => {
    const same = uses.get(name) ?? [];
    const isTold = same.every(([, other]) => other === item || other.name !== item.name);
    return submissionOf([
      same.length === 1 ? name : isTold ? name.replace(/[^/]*$/, () => item.name) : item.path,
      item,
    ]);
  });
}
