import { fileSystem } from '#host/files';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from '#host/paths';
import { type FoundFile, MAX_FILE_MIB, type ProgramFolder, type Refusal } from '../base/board/plain/folder';
import { UserError } from '../base/support/user-error';
import { foldersUpFrom } from '../toolchain/project/file-access';
import { orNothing, reasonOf } from './reasons';

const realPathOf = (path: string): string | undefined => orNothing(() => fileSystem.realPath(path));
const mayWrite = (path: string): boolean => orNothing(() => (fileSystem.checkWritable(path), true)) === true;

function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Where a path really leads. A link to nothing counts as outside, since writing would follow it. */
function placeOf(path: string, root: string): { readonly real: string } | Refusal {
  if (!isBelow(root, path)) return 'outside';
  const isThere = orNothing(() => fileSystem.ownStat(path)) !== undefined;
  const parent = isThere ? undefined : realPathOf(dirname(path));
  const real = isThere ? realPathOf(path) : parent && join(parent, basename(path));
  if (real === undefined) return isThere ? 'outside' : 'no-folder';
  return isBelow(root, real) ? { real } : 'outside';
}

function fileAt(path: string, root: string, sources: readonly (string | undefined)[]): FoundFile | Refusal {
  const place = placeOf(path, root);
  if (typeof place === 'string') return place;
  const { real } = place;
  const name = relative(root, real).replaceAll(sep, '/');
  const stats = orNothing(() => fileSystem.stat(real));
  if (!stats)
    return fileSystem.stat(dirname(real)).kind === 'folder'
      ? { name, isWritable: mayWrite(dirname(real)) }
      : 'no-folder';
  if (stats.kind !== 'file') return 'not-a-file';
  if (stats.size > MAX_FILE_MIB * 2 ** 20) return 'too-large';
  const bytes = orNothing(() => fileSystem.read(real));
  return bytes ? { name, bytes, isWritable: mayWrite(real) && !sources.includes(real) } : 'unreadable';
}

/** By default the folder of the first of a program's `sources`. It may write none of those. */
export function folderOnDisk(sources: readonly string[], cwd = dirname(sources[0])): ProgramFolder {
  const given = resolve(cwd);
  const root = realPathOf(given) ?? given;
  const inRoot = (path: string): string => (isBelow(given, path) ? join(root, relative(given, path)) : path);
  return {
    path: root,

    // Programs are often started from a folder above their own, and then have the way down in their paths.
    find(written) {
      const path = written.replaceAll('\\', '/');
      const [own, ...fromAbove] = foldersUpFrom(given).map((folder) => inRoot(resolve(folder, path)));
      const found = fileAt(own, root, sources.map(realPathOf));
      const other = found === 'no-folder' ? fromAbove.find((candidate) => isBelow(root, candidate)) : undefined;
      return other === undefined ? found : fileAt(other, root, sources.map(realPathOf));
    },

    save(name, bytes) {
      // A link may have been put there since the file was opened.
      const place = placeOf(join(root, name), root);
      try {
        if (typeof place === 'string') throw new Error("it is no longer in the program's folder");
        fileSystem.write(place.real, bytes);
      } catch (error) {
        throw new UserError(`Cannot write ${join(root, name)}: ${reasonOf(error)}.`);
      }
    },
  };
}
