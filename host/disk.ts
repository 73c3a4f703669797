import { fileSystem } from '#host/files';
import { extname, resolve } from '#host/paths';
import { UserError } from '../base/support/user-error';
import { decodeText, isElf } from '../base/text/decode-text';
import { SourceText } from '../base/text/source-text';
import type { FileAccess } from '../toolchain/project/file-access';
import type { Entry, Stats } from './file-system';
import { folderOnDisk } from './program-folder';
import { orNothing, reasonOf } from './reasons';

const MAX_TEXT_MIB = 8;
const MAX_ELF_MIB = 64;

const isImagePath = (path: string): boolean => /\.(bin|img)$/i.test(path);

/** Throws if it is no regular file, since reading a pipe or a device might never end. */
export function sizeOfFile(path: string): number {
  const { kind, size } = fileSystem.stat(path);
  if (kind !== 'file') throw new Error(kind === 'folder' ? 'it is a folder' : 'it is not a regular file');
  return size;
}

function readBytes(path: string): Uint8Array {
  const bytes = sizeOfFile(path) <= MAX_ELF_MIB * 2 ** 20 ? fileSystem.read(path) : undefined;
  if (bytes && (isElf(bytes) || isImagePath(path) || bytes.length <= MAX_TEXT_MIB * 2 ** 20)) return bytes;
  throw new Error(
    `it is larger than the limit of ${MAX_TEXT_MIB} MiB for text, or ${MAX_ELF_MIB} MiB for an ELF file or a raw image`,
  );
}

/** A raw image has no mark, so its name has to tell. */
function sourceOf(path: string, bytes: Uint8Array): SourceText {
  const text = isImagePath(path) ? undefined : decodeText(path, bytes);
  if (text && !text.text.includes('\0')) return text;
  if (text && extname(path) !== '')
    throw new Error(
      'it is a binary file, not assembly text, a config or an ELF file. The name of a raw image for the virt board has to end in .bin or .img',
    );
  if (bytes.length === 0) throw new Error('it is empty');
  return new SourceText(path, '', false, bytes);
}

/** Empty if it cannot be read. */
export const entriesOf = (folder: string): Entry[] => orNothing(() => fileSystem.entries(folder)) ?? [];

/** Of what a link leads to. Gives nothing if there is nothing that can be reached. */
export const kindOf = (path: string): Stats['kind'] | undefined => orNothing(() => fileSystem.stat(path).kind);

export const disk: FileAccess = {
  keyOf: pathKey,
  folderOf: folderOnDisk,
  namesIn: (folder) => entriesOf(folder).map(({ name }) => name),
  isFile: (path) => kindOf(path) === 'file',

  read(path: string): SourceText {
    try {
      return sourceOf(path, readBytes(path));
    } catch (error) {
      throw new UserError(`Cannot read ${path}: ${reasonOf(error)}.`);
    }
  },
};

/** The same for every spelling of one file's path: through links, and in any letter case on Windows. */
export function pathKey(path: string): string {
  const real = orNothing(() => fileSystem.realPath(path)) ?? resolve(path);
  return fileSystem.ignoresCase ? real.toLowerCase() : real;
}
