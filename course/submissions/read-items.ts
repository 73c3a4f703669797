import { fileSystem } from '#host/files';
import { basename, join } from '#host/paths';
import { UserError } from '../../base/support/user-error';
import { letEventsIn } from '../../host/find-files';
import { reasonOf } from '../../host/reasons';
import { labelsOf } from '../platforms/naming';
import { type Allowance, ARCHIVE_MIB, FILE_MIB, MAX_ARCHIVE_NESTING, refuseLarge } from './allowance';
import {
  ARCHIVE_SUFFIX,
  type FileItem,
  type FolderItem,
  isAssemblyName,
  isDataName,
  isNoise,
  isSourceName,
  type Item,
} from './items';
import { entriesIn } from './unpack';
import type { ArchiveEntry } from './zip';

const MAX_DEPTH = 32;
const LINK = 'It is a link, which could lead anywhere. Name it on the command line to grade it.';

const isWanted = (path: string, { keepsData }: Allowance): boolean =>
  isSourceName(path) || (keepsData && isDataName(path));

function sourceItem(name: string, path: string, size: number, read: () => Uint8Array): FileItem {
  return {
    kind: 'file',
    name,
    path,
    read(): Uint8Array {
      refuseLarge(name, size, FILE_MIB);
      return read();
    },
  };
}

/** What cannot be read costs only itself. */
async function orBroken(name: string, path: string, read: () => Promise<Item>): Promise<Item> {
  try {
    return await read();
  } catch (error) {
    return {
      kind: 'broken',
      name,
      path,
      reason: error instanceof UserError ? error.message : `It cannot be read: ${reasonOf(error)}.`,
    };
  }
}

async function readArchive(
  name: string,
  path: string,
  bytes: Uint8Array,
  allowance: Allowance,
  nesting: number,
): Promise<Item> {
  if (nesting > MAX_ARCHIVE_NESTING)
    throw new UserError(`It holds archives in archives, more than ${MAX_ARCHIVE_NESTING} deep.`);
  const root: FolderItem = { kind: 'folder', name, path, children: [], isArchive: true };
  const folders = new Map([['', root]]);
  const folderAt = (names: readonly string[]): FolderItem => {
    const key = names.join('/');
    const known = folders.get(key);
    if (known) return known;
    const folder: FolderItem = { kind: 'folder', name: names[names.length - 1], path: `${path}/${key}`, children: [] };
    folderAt(names.slice(0, -1)).children.push(folder);
    folders.set(key, folder);
    return folder;
  };
  const entries = await entriesIn(name, bytes, allowance);
  allowance.spend('entries', entries.length);
  for (const entry of entries) {
    const names = entry.name
      .normalize()
      .split(/[\\/]/)
      .filter((part) => !['', '.', '..'].includes(part));
    if (names.length === 0 || names.length > MAX_DEPTH || names.some(isNoise)) continue;
    if (entry.kind === 'folder' || /[\\/]$/.test(entry.name)) folderAt(names);
    else folderAt(names.slice(0, -1)).children.push(await itemOf(entry, names, path, allowance, nesting));
  }
  return root;
}

async function itemOf(
  entry: ArchiveEntry,
  names: readonly string[],
  archive: string,
  allowance: Allowance,
  nesting: number,
): Promise<Item> {
  const [name, path] = [names[names.length - 1], [archive, ...names].join('/')];
  if (entry.kind === 'link')
    return isAssemblyName(name) ? { kind: 'broken', name, path, reason: LINK } : { kind: 'file', name, path };
  if (ARCHIVE_SUFFIX.test(name))
    return orBroken(name, path, async () => {
      const own = allowance.inner();
      own.spend('unpacked', entry.size);
      return readArchive(name, path, await entry.read(), own, nesting + 1);
    });
  if (!isWanted(names.join('/'), allowance)) return { kind: 'file', name, path };
  if (entry.size > FILE_MIB * 2 ** 20) return sourceItem(name, path, entry.size, () => new Uint8Array());
  allowance.spend('kept', entry.size);
  // A copy, so that the whole archive does not stay in memory.
  const bytes = Uint8Array.from(await entry.read());
  return sourceItem(name, path, bytes.length, () => bytes);
}

/** A link below `path` is never followed: it could lead to another student's work. */
export function readItem(path: string, total: Allowance, signal?: AbortSignal): Promise<Item> {
  const read = (at: string, depth: number, walked: Allowance): Promise<Item> => {
    const name = basename(at).normalize();
    return orBroken(name, at, async (): Promise<Item> => {
      const stats = fileSystem.ownStat(at) ?? fileSystem.stat(at);
      if (stats.kind === 'link') throw new UserError(LINK);
      if (stats.kind === 'folder') {
        const names =
          depth < MAX_DEPTH && !signal?.aborted
            ? fileSystem
                .entries(at)
                .map((entry) => entry.name)
                .filter((child) => !isNoise(child))
            : [];
        walked.spend('entries', names.length);
        const children: Item[] = [];
        for (const child of names)
          children.push(await read(join(at, child), depth + 1, depth === 0 ? total.inner() : walked));
        return { kind: 'folder', name, path: at, children };
      }
      if (stats.kind !== 'file') throw new UserError('It is not a regular file.');
      // A file that is named on the command line is meant to be graded, whatever it is called, unless it is only one
      // of a student's files in a download.
      if (ARCHIVE_SUFFIX.test(name) || (depth === 0 && !isAssemblyName(name) && labelsOf(name).length === 0)) {
        refuseLarge('The archive', stats.size, ARCHIVE_MIB);
        await letEventsIn();
        return readArchive(name, at, fileSystem.read(at), total.inner(), 1);
      }
      return isWanted(at, total)
        ? sourceItem(name, at, stats.size, () => fileSystem.read(at))
        : { kind: 'file', name, path: at };
    });
  };
  return read(path, 0, total);
}
