import { dirname, isAbsolute, join, resolve } from '#host/paths';
import type { ProgramFolder } from '../../base/board/plain/folder';
import { foldedName } from '../../base/text/path-case';
import type { SourceText } from '../../base/text/source-text';

/** The toolchain has no file system of its own: the disk, an editor's buffers or a test supply one. */
export interface FileAccess {
  isFile(path: string): boolean;
  /** Without it, files are found only by their exact spelling. */
  namesIn?(folder: string): string[];
  /** The same for every spelling of one file's path. Without it, each spelling is a file of its own. */
  keyOf?(path: string): string;
  /** The files that a program with these sources can open. Without it, there are none. */
  folderOf?(sources: readonly string[], cwd?: string): ProgramFolder;
  /** Throws a `UserError` that says why the file cannot be read. */
  read(path: string): SourceText;
}

/** A folder, then each of its parents. */
export function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

/** The path of `file` in `folder`, with each name in the letter case that it has there. */
function respelled(folder: string, file: string, files: FileAccess): string {
  return file.split('/').reduce((parent, name) => {
    const names = files.namesIn?.(parent) ?? [];
    return join(
      parent,
      names.includes(name) ? name : (names.find((other) => foldedName(other) === foldedName(name)) ?? name),
    );
  }, folder);
}

/**
 * A leading `/` stands for the project's root, which is the config's folder or one of its parents.
 * A file of the exact spelling comes before any that differs in letter case.
 */
export function findProgramFile(configPath: string, written: string, files: FileAccess): string | undefined {
  const file = written.replaceAll('\\', '/');
  const folders = foldersUpFrom(dirname(configPath));
  const exact = folders.find((folder) => files.isFile(join(folder, file)));
  if (exact === undefined && isAbsolute(file) && files.isFile(resolve(file))) return resolve(file);
  for (const folder of exact === undefined ? folders : [exact]) {
    const path = respelled(folder, file, files);
    if (files.isFile(path)) return path;
  }
  return exact && join(exact, file);
}

export function isAssemblyPath(path: string): boolean {
  return /\.(s|asm)$/i.test(path);
}

export function isJsonPath(path: string): boolean {
  return /\.jsonc?$/i.test(path);
}
