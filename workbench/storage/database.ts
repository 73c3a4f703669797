import { type IDBPDatabase, openDB } from 'idb';

/** docs/site.md describes the format. A later one needs a step in `upgrade`, and a sample in `test/released`. */
const FORMAT = 1;

/** `project` has the student's files, and `editor` VS Code's settings and unsaved text. */
const STORES = ['project', 'editor'] as const;

export type StoreName = (typeof STORES)[number];

/** Kept by its path, and only where it differs from what the site hands out. */
export interface Stored {
  readonly content: Uint8Array | 'folder' | 'deleted';
  /** In milliseconds since 1970. It grows with each write, so it also tells that another tab has written. */
  readonly modified: number;
}

/** Each of these is to be removed if it is undefined. */
export type Writes = ReadonlyMap<string, Stored | undefined>;

const REASONS: Partial<Record<string, string>> = {
  QuotaExceededError: 'this browser has no more room for this site',
  VersionError: 'they were stored by a newer version of this site',
  InvalidStateError: 'this browser has closed its storage. Reloading the page may help',
  SecurityError: 'this browser does not let this site store anything',
};

export const reasonOf = (error: unknown): string =>
  (error instanceof Error && (REASONS[error.name] ?? error.message)) || 'this browser gives no reason';

/** Sites on one host share the browser's storage, so each goes by its folder. */
export const siteName = (): string => `rvlab:${new URL('.', location.href).pathname}`;

export class Database {
  private constructor(private readonly connection: IDBPDatabase) {}

  static async open(): Promise<Database> {
    const connection: IDBPDatabase = await openDB(siteName(), FORMAT, {
      upgrade: (created) => STORES.forEach((name) => created.createObjectStore(name)),
      // A tab of a newer site would otherwise wait for this one.
      blocking: () => connection.close(),
    });
    return new Database(connection);
  }

  async readAll(name: StoreName): Promise<Map<string, Stored>> {
    const { store } = this.connection.transaction(name);
    const [paths, records] = await Promise.all([store.getAllKeys(), store.getAll()]);
    return new Map(paths.map((path, index) => [path as string, records[index] as Stored]));
  }

  /** All or nothing. Gives false, and writes nothing, if one of the paths no longer has the record that is `known`. */
  async write(name: StoreName, writes: Writes, known: ReadonlyMap<string, Stored>): Promise<boolean> {
    const { store, done } = this.connection.transaction(name, 'readwrite', { durability: 'strict' });
    const attempt = async (): Promise<boolean> => {
      const paths = [...writes.keys()];
      const present = (await Promise.all(paths.map((path) => store.get(path)))) as (Stored | undefined)[];
      if (paths.some((path, index) => present[index]?.modified !== known.get(path)?.modified)) return false;
      await Promise.all([...writes].map(([path, record]) => (record ? store.put(record, path) : store.delete(path))));
      return true;
    };
    // The transaction's own error says why, where its requests only say that they were aborted.
    const [attempted, committed] = await Promise.allSettled([attempt(), done]);
    if (committed.status === 'rejected') throw committed.reason;
    if (attempted.status === 'rejected') throw attempted.reason;
    return attempted.value;
  }
}
