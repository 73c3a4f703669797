import { oneAtATime } from '../../base/support/one-at-a-time';
import { dirname } from '../../host/browser/paths';
import { type Database, reasonOf, siteName, type Stored, type StoreName } from './database';

export interface Node {
  readonly content: Uint8Array | 'folder';
  readonly modified: number;
}

/** By path. What is undefined is to be deleted. */
export type Edits = ReadonlyMap<string, Node['content'] | undefined>;

export interface Change {
  readonly path: string;
  readonly before?: Node;
  readonly after?: Node;
}

export class ChangedElsewhere extends Error {
  constructor() {
    super('It has been changed in another tab.');
  }
}

const HANDED_OUT_FOLDER: Node = { content: 'folder', modified: 0 };

function withFolders(nodes: Map<string, Node>): Map<string, Node> {
  // The loop also comes to the folders that it adds.
  for (const path of nodes.keys()) if (!nodes.has(dirname(path))) nodes.set(dirname(path), HANDED_OUT_FOLDER);
  return nodes;
}

/**
 * The files that the site hands out, with the student's changes laid over them. So a new version of the site renews
 * what the student has not touched, and nothing else.
 */
export class Tree {
  nodes = new Map<string, Node>();
  onChange?: (changes: readonly Change[], isFromElsewhere: boolean) => void;
  /** After each try to save: with the reason if it has failed. */
  onSave?: (failure?: string) => void;
  private readonly handedOut: ReadonlyMap<string, Node>;
  private readonly otherTabs: BroadcastChannel;
  private stored = new Map<string, Stored>();
  private readonly inTurn = oneAtATime();

  /** Without a database, changes last as long as the page. */
  constructor(
    private readonly store: StoreName,
    private readonly database: Database | undefined,
    handedOut: ReadonlyMap<string, Node['content']>,
  ) {
    this.handedOut = withFolders(new Map([...handedOut].map(([path, content]) => [path, { content, modified: 0 }])));
    this.otherTabs = new BroadcastChannel(`${siteName()} ${store}`);
    this.otherTabs.onmessage = (): void => void this.load();
  }

  load(): Promise<void> {
    return this.inTurn(() => this.readAgain());
  }

  /** The path itself, and all below it. */
  below(path: string): [string, Node][] {
    return [...this.nodes].filter(([other]) => other === path || other.startsWith(path.replace(/\/?$/, '/')));
  }

  /** All or nothing. Throws `ChangedElsewhere` in place of writing over what this tab has not seen. */
  save(edits: Edits): Promise<void> {
    return this.inTurn(async () => {
      const writes = new Map([...edits].map(([path, content]) => [path, this.recordOf(path, content)]));
      const isWritten = await this.database?.write(this.store, writes, this.stored).catch((error: unknown) => {
        this.onSave?.(reasonOf(error));
        throw new Error(`It cannot be stored, because ${reasonOf(error)}.`);
      });
      if (isWritten === false) {
        await this.readAgain();
        throw new ChangedElsewhere();
      }
      for (const [path, record] of writes)
        if (record) this.stored.set(path, record);
        else this.stored.delete(path);
      this.update(false);
      if (!isWritten) return;
      this.otherTabs.postMessage(undefined);
      this.onSave?.();
    });
  }

  private recordOf(path: string, content: Node['content'] | undefined): Stored | undefined {
    if (content === undefined && !this.handedOut.has(path)) return undefined;
    return {
      content: content ?? 'deleted',
      modified: Math.max(Date.now(), (this.stored.get(path)?.modified ?? 0) + 1),
    };
  }

  private async readAgain(): Promise<void> {
    this.stored = (await this.database?.readAll(this.store)) ?? this.stored;
    this.update(true);
  }

  private update(isFromElsewhere: boolean): void {
    const [old, nodes] = [this.nodes, new Map(this.handedOut)];
    for (const [path, { content, modified }] of this.stored)
      if (content === 'deleted') nodes.delete(path);
      else nodes.set(path, { content, modified });
    this.nodes = withFolders(nodes);
    const changes = [...new Set([...old.keys(), ...nodes.keys()])]
      .map((path) => ({ path, before: old.get(path), after: nodes.get(path) }))
      .filter(({ before, after }) => before?.modified !== after?.modified);
    if (changes.length > 0) this.onChange?.(changes, isFromElsewhere);
  }
}
