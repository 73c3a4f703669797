import { join } from '#host/paths';
import { inNextTurn } from '#host/turns';
import { attempt } from '../base/support/user-error';
import type { SourceText } from '../base/text/source-text';
import type { FileAccess } from '../toolchain/project/file-access';
import { entriesOf, pathKey } from './disk';

const SKIPPED_FOLDERS = /^(\.|node_modules$|target$)/;

/** Bounds on a search below one folder, so that a workspace such as a home folder stays quick. */
const MAX_DEPTH = 5;
const MAX_FOLDERS = 2000;

export const letEventsIn = (): Promise<void> => new Promise((resolve) => inNextTurn(resolve));

/** The wanted files, a folder at a time. */
function* walk(root: string, isWanted: (name: string) => boolean): Generator<string[]> {
  const folders = [{ path: root, depth: 0 }];
  for (let index = 0; index < folders.length && index < MAX_FOLDERS; index++) {
    const { path, depth } = folders[index];
    const entries = entriesOf(path);
    for (const entry of entries) {
      if (entry.isFolder && depth < MAX_DEPTH && !SKIPPED_FOLDERS.test(entry.name))
        folders.push({ path: join(path, entry.name), depth: depth + 1 });
    }
    yield entries.filter((entry) => !entry.isFolder && isWanted(entry.name)).map(({ name }) => join(path, name));
  }
}

export function filesBelow(root: string, isWanted: (name: string) => boolean): string[] {
  return [...walk(root, isWanted)].flat();
}

/** For a search that nobody waits for: other work gets its turn after each folder and each file. */
export async function* filesInBackground(
  roots: readonly string[],
  isWanted: (name: string) => boolean,
): AsyncGenerator<string> {
  for (const root of roots) {
    for (const paths of walk(root, isWanted)) {
      await letEventsIn();
      for (const path of paths) {
        yield path;
        await letEventsIn();
      }
    }
  }
}

/** Files that cannot be read are left out. */
export function readAll(paths: readonly string[], files: FileAccess): SourceText[] {
  const distinct = new Map(paths.map((path) => [pathKey(path), path]));
  return [...distinct.values()].sort().flatMap((path) => attempt(() => files.read(path)) ?? []);
}
