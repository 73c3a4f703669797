import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { SourceText } from '../text/source-text';

/** The emulator has no file system of its own: the disk, an editor's buffers or a test supply one. */
export interface FileAccess {
  isFile(path: string): boolean;
  /** Throws a `UserError` that says why the file cannot be read. */
  read(path: string): SourceText;
}

/** A folder, then each of its parents. */
export function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

/** A leading `/` stands for the project's root, which is the config's folder or one of its parents. */
export function findProgramFile(configPath: string, written: string, files: FileAccess): string | undefined {
  const file = written.replaceAll('\\', '/');
  const candidates = foldersUpFrom(dirname(configPath)).map((folder) => join(folder, file));
  if (isAbsolute(file)) candidates.push(resolve(file));
  return candidates.find((candidate) => files.isFile(candidate));
}
