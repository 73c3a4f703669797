import { FileType, Uri, workspace } from 'vscode';
import { isAssemblyPath } from '../../toolchain/project/file-access';

export interface Listed {
  readonly uri: Uri;
  readonly size: number;
  /** Differs once the file has changed. */
  readonly stamp: string;
}

export interface Listing {
  readonly folders: readonly Uri[];
  readonly files: readonly Listed[];
}

const SKIPPED_FOLDERS = /^(\.(?!vscode$)|node_modules$)/;
const MAX_FOLDERS = 2000;

async function walk(roots: readonly Uri[]): Promise<{ folders: Uri[]; files: Uri[] }> {
  const [folders, files]: Uri[][] = [[], []];
  for (let level = roots; level.length > 0;) {
    folders.push(...level);
    const below: Uri[] = [];
    const enter = async (folder: Uri): Promise<void> => {
      for (const [name, type] of await workspace.fs.readDirectory(folder).then(undefined, () => [])) {
        if (type & FileType.File) files.push(Uri.joinPath(folder, name));
        else if (type === FileType.Directory && !SKIPPED_FOLDERS.test(name)) below.push(Uri.joinPath(folder, name));
      }
    };
    await Promise.all(level.map(enter));
    level = below.slice(0, Math.max(0, MAX_FOLDERS - folders.length));
  }
  return { folders, files };
}

/** Gives nothing if the file is gone. */
export async function listed(uri: Uri): Promise<Listed | undefined> {
  return workspace.fs.stat(uri).then(
    ({ size, mtime }) => ({ uri, size, stamp: `${size} ${mtime}` }),
    () => undefined,
  );
}

/** Each file may cost a request to a server. So in a workspace with nothing to run, all count as too large to load. */
export async function listingOf(roots: readonly Uri[], singleFiles: readonly Uri[]): Promise<Listing> {
  const { folders, files } = await walk(roots);
  const all = [...files, ...singleFiles];
  const isOurs = all.some(({ path }) => isAssemblyPath(path) || /(\.elf|course\.json)$/i.test(path));
  if (!isOurs) return { folders, files: all.map((uri) => ({ uri, size: Infinity, stamp: 'unknown' })) };
  const found = await Promise.all(all.map(listed));
  return { folders, files: found.filter((file) => file !== undefined) };
}
