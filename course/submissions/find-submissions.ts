import { fileSystem } from '#host/files';
import { basename, dirname, resolve } from '#host/paths';
import { groupBy } from '../../base/support/group-by';
import { UserError } from '../../base/support/user-error';
import { reasonOf } from '../../host/reasons';
import type { Course } from '../course';
import type { Owner } from '../platforms/naming';
import { Allowance } from './allowance';
import { gatherOwned } from './gather-owned';
import {
  type BrokenItem,
  type FileItem,
  type FolderItem,
  isAssembly,
  isAssemblyName,
  isTutors,
  type Item,
  leavesOf,
  mayHoldWork,
} from './items';
import { areVersions, isProjectPart, isSpare, isTaskFolder, shownName, stemOf } from './names';
import { readItem } from './read-items';

export interface Submission {
  readonly name: string;
  readonly path: string;
  /** Whose it is, if it comes from a learning platform's download. */
  readonly owner?: Owner;
  /** Its source files by their paths within it, or else why they cannot be read. */
  readonly files: ReadonlyMap<string, Uint8Array | string>;
  /** Why it, or an archive in it, cannot be looked into. */
  readonly problems: readonly string[];
  /** The other files, for saying what was handed in instead. */
  readonly otherNames: readonly string[];
}

type Row = readonly [name: string, item: Item, owner?: Owner];

/** Tells a class from one student's work, by the same rule for folders and archives. */
class Splitter {
  constructor(private readonly kernelStems: ReadonlySet<string>) {}

  /** Arguments that lie side by side may be one student's files, as the shell makes them of `download/*`. */
  rowsOfArguments(items: readonly Item[]): Row[] {
    const byName = new Intl.Collator('en', { numeric: true });
    const owned = new Map<Item, Row>();
    for (const [name, children] of groupBy(items, ({ path }) => dirname(path)))
      for (const { owner, folder, parts } of gatherOwned({ name: basename(name), children }, this.kernelStems, false))
        for (const part of parts) owned.set(part, [folder.name, folder, owner]);
    return items.flatMap((item) => {
      const row = owned.get(item);
      return row ? [row] : this.rowsOf(item, true).sort(([a], [b]) => byName.compare(a, b));
    });
  }

  private rowsOf(item: Item, isArgument: boolean): Row[] {
    const own: Row[] = [[shownName(item.name), item]];
    if (item.kind !== 'folder' || this.isProject(item)) return own;
    // In a folder that was named on the command line, each thing gets a row.
    const isTop = isArgument && !item.isArchive;
    const owned = gatherOwned(item, this.kernelStems, isArgument);
    const taken = new Set(owned.flatMap(({ parts }) => parts));
    const rest = item.children.filter((child) => !taken.has(child));
    const loose = rest.filter((child) => isAssembly(child) && this.kernelsIn(child).length > 0);
    const others = rest.filter((child) => !loose.includes(child) && !isTutors(child));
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
    const below = others.map((child) => ({ child, rows: this.rowsOf(child, false) }));
    const isWrapped = !isTop && rivals.length <= 1 && below.every(({ rows }) => rows.length === 1);
    // A platform says itself that this is a class, however little its students have handed in.
    const isDownload =
      owned.length > 0 || (loose.length === 0 && below.some(({ rows }) => rows.some(([, , owner]) => owner)));
    if (!isDownload && (isOneWork || isWrapped)) return own;

    const isWrapper = below.length === 1 && owned.length === 0;
    const rows = below.flatMap(({ child, rows: inner }) =>
      inner.length === 1 || isWrapper
        ? inner
        : inner.map(([name, ...found]): Row => [`${shownName(child.name)}/${name}`, ...found]),
    );
    rows.push(...owned.map(({ owner, folder }): Row => [folder.name, folder, owner]));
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

  private kernelsIn(item: Item): Item[] {
    return leavesOf(item).filter((leaf) => isAssembly(leaf) && this.kernelStems.has(stemOf(leaf.name)));
  }
}

function leavesByPath(item: Item): (readonly [string, FileItem | BrokenItem])[] {
  if (item.kind !== 'folder') return [[item.name, item]];
  return item.children.flatMap((child) =>
    leavesByPath(child).map(([path, leaf]) => [leaf === child ? path : `${child.name}/${path}`, leaf] as const),
  );
}

function submissionOf([name, item, owner]: Row): Submission {
  const files = new Map<string, Uint8Array | string>();
  const [problems, otherNames]: string[][] = [[], []];
  for (const [inner, leaf] of leavesByPath(item)) {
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
  return { name, path: item.path, owner, files, problems, otherNames: otherNames.slice(0, 20) };
}

async function readArgument(argument: string, allowance: Allowance, signal?: AbortSignal): Promise<Item> {
  let path: string;
  try {
    path = fileSystem.realPath(argument);
  } catch (error) {
    throw new UserError(`Cannot read ${argument}: ${reasonOf(error)}.`);
  }
  return { ...(await readItem(path, allowance, signal)), name: basename(resolve(argument)) };
}

const allowanceFor = (courses: readonly Course[]): Allowance =>
  new Allowance(courses.some(({ tasks }) => tasks.some(({ checks }) => checks.some(({ exercise }) => exercise))));

/** Takes all that a folder or archive holds for the work of one student or team. */
export async function readSubmission(argument: string, courses: readonly Course[]): Promise<Submission> {
  const item = await readArgument(argument, allowanceFor(courses));
  return submissionOf([shownName(item.name), item]);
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
  const allowance = allowanceFor(courses);
  const items = new Map<string, Item>();
  for (const argument of paths) {
    const item = await readArgument(argument, allowance, signal);
    items.set(item.path, item);
  }
  const all = [...new Map(splitter.rowsOfArguments([...items.values()]).map((row) => [row[1].path, row])).values()];
  // `team.zip` and `team.rar` have to be told apart in every report.
  const uses = groupBy(all, ([name]) => name);
  return all.map(([name, item, owner]) => {
    const same = uses.get(name) ?? [];
    const isTold = same.every(([, other]) => other === item || other.name !== item.name);
    return submissionOf([
      same.length === 1 ? name : isTold ? name.replace(/[^/]*$/, () => item.name) : item.path,
      item,
      owner,
    ]);
  });
}
