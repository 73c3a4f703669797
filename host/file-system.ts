export interface Stats {
  readonly kind: 'file' | 'folder' | 'link' | 'other';
  readonly size: number;
}

export interface Entry {
  readonly name: string;
  /** A link to a folder is none. */
  readonly isFolder: boolean;
}

/** What each host has to offer for files. What fails throws an error with a POSIX `code`, such as ENOENT. */
export interface FileSystem {
  /** Holds the editions, which come with RV Lab. */
  readonly shippedFolder: string;
  readonly ignoresCase: boolean;
  /** Of what a link leads to. */
  stat(path: string): Stats;
  /** Of a link itself. Gives nothing if nothing has that name. */
  ownStat(path: string): Stats | undefined;
  realPath(path: string): string;
  entries(folder: string): Entry[];
  read(path: string): Uint8Array;
  checkWritable(path: string): void;
  write(path: string, content: string | Uint8Array): void;
  /** Gives false, and writes nothing, if the name is taken. */
  writeNew(path: string, content: string | Uint8Array): boolean;
  makeFolders(path: string): void;
  /** Gives a function that ends the watch. */
  watch(path: string, onChange: () => void): () => void;
}
