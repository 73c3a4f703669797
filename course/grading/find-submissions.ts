import { existsSync, lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { UserError } from '../../base/support/user-error';
import { reasonOf } from '../../host/disk';

export interface Submission {
  readonly name: string;
  /** A zip, or a folder that should hold `programs/`. */
  readonly path: string;
}

/** Course systems wrap a submission in a folder or two, and group them by tutorial. */
const MAX_DEPTH = 4;

export const isZip = (path: string): boolean => /\.zip$/i.test(path);
export const isLink = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
const isNoise = (name: string): boolean => name.startsWith('.') || name === '__MACOSX' || name === 'node_modules';

/** Links are not followed: one could lead to another student's work. A linked zip gets a row, which says so. */
function candidatesIn(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => !isNoise(entry.name));
    return entries
      .filter((entry) => entry.isDirectory() || entry.isSymbolicLink() || isZip(entry.name))
      .map(({ name }) => join(folder, name));
  } catch {
    return [];
  }
}

function pathsBelow(path: string, depth: number): string[] {
  if (isZip(path) || existsSync(join(path, 'programs')) || isLink(path)) return [path];
  return depth < MAX_DEPTH ? candidatesIn(path).flatMap((child) => pathsBelow(child, depth + 1)) : [];
}

function submissionsOf(argument: string): Submission[] {
  const nameOf = (path: string): string => path.replace(/\.zip$/i, '').replaceAll('\\', '/');
  let path: string;
  try {
    path = realpathSync(argument);
  } catch (error) {
    throw new UserError(`Cannot read ${argument}: ${reasonOf(error)}.`);
  }
  const own = { name: nameOf(basename(resolve(argument))), path };
  if (!statSync(path).isDirectory() || existsSync(join(path, 'programs'))) return [own];
  const children = candidatesIn(path).flatMap((child) => {
    const found = pathsBelow(child, 1);
    // A folder with one submission in it is named after the student; one with none still gets its row.
    return found.length > 1
      ? found.map((below) => ({ name: nameOf(relative(path, below)), path: below }))
      : [{ name: nameOf(basename(child)), path: found.at(0) ?? child }];
  });
  return children.length > 0 ? children : [own];
}

/** Each argument is a submission, or a folder of them. */
export function findSubmissions(paths: readonly string[]): Submission[] {
  const byName = new Intl.Collator('en', { numeric: true });
  const found = paths.flatMap((path) => submissionsOf(path).sort((a, b) => byName.compare(a.name, b.name)));
  return [...new Map(found.map((submission) => [submission.path, submission])).values()];
}
