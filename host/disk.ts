import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { UserError } from '../base/support/user-error';
import { decodeText, isElf } from '../base/text/decode-text';
import { SourceText } from '../base/text/source-text';
import type { FileAccess } from '../toolchain/project/file-access';
import { folderOnDisk } from './program-folder';
import { reasonOf } from './reasons';

const MAX_TEXT_MIB = 8;
const MAX_ELF_MIB = 64;

const isImagePath = (path: string): boolean => /\.(bin|img)$/i.test(path);

function readBytes(path: string): Uint8Array {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  const bytes = stats.size <= MAX_ELF_MIB * 2 ** 20 ? readFileSync(path) : undefined;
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
export function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

export const disk: FileAccess = {
  keyOf: pathKey,
  folderOf: folderOnDisk,
  namesIn: (folder) => entriesOf(folder).map(({ name }) => name),

  isFile(path: string): boolean {
    try {
      return statSync(path).isFile();
    } catch {
      return false;
    }
  },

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
  let real: string;
  try {
    real = realpathSync.native(path);
  } catch {
    real = resolve(path);
  }
  return process.platform === 'win32' ? real.toLowerCase() : real;
}
