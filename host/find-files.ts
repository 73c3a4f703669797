import { join } from 'node:path';
import { UserError } from '../base/support/user-error';
import type { SourceText } from '../base/text/source-text';
import type { FileAccess } from '../toolchain/project/file-access';
import { entriesOf, pathKey } from './disk';

const SKIPPED_FOLDERS = /^(\.|node_modules$|target$)/;

/** Bounds on a search below one folder, so that a workspace such as a home folder stays quick. */
const MAX_DEPTH = 5;
const MAX_FOLDERS = 2000;

export function filesBelow(root: string, isWanted: (name: string) => boolean): string[] {
  const found: string[] = [];
  const folders = [{ path: root, depth: 0 }];
  for (let index = 0; index < folders.length && index < MAX_FOLDERS; index++) {
    const { path, depth } = folders[index];
    for (const entry of entriesOf(path)) {
      if (!entry.isDirectory() && isWanted(entry.name)) found.push(join(path, entry.name));
      else if (entry.isDirectory() && depth < MAX_DEPTH && !SKIPPED_FOLDERS.test(entry.name)) {
        folders.push({ path: join(path, entry.name), depth: depth + 1 });
      }
    }
  }
  return found;
}

/** Files that cannot be read are left out. */
export function readAll(paths: readonly string[], files: FileAccess): SourceText[] {
  const distinct = new Map(paths.map((path) => [pathKey(path), path]));
  return [...distinct.values()].sort().flatMap((path) => {
    try {
      return [files.read(path)];
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    }
  });
}
