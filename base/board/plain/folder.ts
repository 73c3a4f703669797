export const MAX_FILE_MIB = 16;

/** Why a path leads to no file that the program may open. */
export type Refusal = 'outside' | 'no-folder' | 'no-file' | 'not-a-file' | 'too-large' | 'unreadable';

export interface FoundFile {
  /** The same for every path that leads to this file. */
  readonly name: string;
  /** Absent if the file is yet to be made. */
  readonly bytes?: Uint8Array;
  readonly isWritable: boolean;
}

/** The files that a program can reach. */
export interface ProgramFolder {
  readonly path: string;
  find(path: string): FoundFile | Refusal;
  /** Throws a `UserError` if that fails. */
  save(name: string, bytes: Uint8Array): void;
}

/** The parts of a relative path, or nothing if it leads out of its folder. */
function partsOf(path: string): string[] | undefined {
  const parts: string[] = [];
  for (const part of path.split(/[\\/]/)) {
    if (part === '..' && parts.pop() === undefined) return undefined;
    if (part !== '..' && part !== '.' && part !== '') parts.push(part);
  }
  return /^([\\/]|\w:)/.test(path) ? undefined : parts;
}

export const nameInFolder = (path: string): string | undefined => partsOf(path)?.join('/');

/** A folder that is on no disk. What is written to it stays with the run. */
export function folderOfFiles(bytesOf: (name: string) => Uint8Array | undefined): ProgramFolder {
  return {
    path: '.',
    find(path) {
      const name = nameInFolder(path);
      if (name === undefined) return 'outside';
      return name === '' ? 'not-a-file' : { name, bytes: bytesOf(name), isWritable: true };
    },
    save: () => undefined,
  };
}
