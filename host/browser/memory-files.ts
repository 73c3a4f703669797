import { utf8Of } from '../../base/support/bytes';
import type { Entry, FileSystem, Stats } from '../file-system';
import { basename, dirname, resolve } from './paths';

/** A file that could not be loaded has the reason in place of its bytes. */
export type Content = Uint8Array | { readonly size: number; readonly reason: string } | 'folder';

/** Without content, the path and all below it are gone. */
export interface FileChange {
  readonly path: string;
  readonly content?: Content;
}

const failure = (code: string): Error => Object.assign(new Error(code), { code });

const bytesOf = (content: string | Uint8Array): Uint8Array =>
  typeof content === 'string' ? utf8Of(content) : content.slice();

function statsOf(content: Content): Stats {
  if (content === 'folder') return { kind: 'folder', size: 0 };
  return { kind: 'file', size: content instanceof Uint8Array ? content.length : content.size };
}

/** A copy of a workspace. A browser hands out files only by promises, and the assembler and the machine cannot wait. */
export class MemoryFiles implements FileSystem {
  readonly ignoresCase = false;
  /** Told of each file that is written here, to pass it on to where the files really are. */
  onWrite?: (path: string, bytes: Uint8Array) => void;
  private readonly contents = new Map<string, Content>([['/', 'folder']]);
  private readonly children = new Map<string, Set<string>>();
  private readonly watches = new Set<{ readonly path: string; readonly onChange: () => void }>();

  constructor(readonly shippedFolder: string) {}

  /** All but what comes with RV Lab. */
  get everything(): FileChange[] {
    return [...this.contents].flatMap(([path, content]) =>
      path.startsWith(this.shippedFolder) ? [] : { path, content },
    );
  }

  apply(changes: readonly FileChange[]): void {
    for (const { path, content } of changes) {
      if (content !== 'folder') for (const child of this.children.get(path) ?? []) this.apply([{ path: child }]);
      if (content === undefined) {
        this.contents.delete(path);
        this.children.get(dirname(path))?.delete(path);
      } else this.put(path, content);
      for (const watch of this.watches) if (watch.path === path) watch.onChange();
    }
  }

  stat(path: string): Stats {
    return statsOf(this.contentOf(path));
  }

  ownStat(path: string): Stats | undefined {
    const content = this.contents.get(resolve(path));
    return content && statsOf(content);
  }

  realPath(path: string): string {
    this.contentOf(path);
    return resolve(path);
  }

  entries(folder: string): Entry[] {
    if (this.contentOf(folder) !== 'folder') throw failure('ENOTDIR');
    return [...(this.children.get(resolve(folder)) ?? [])]
      .sort()
      .map((path) => ({ name: basename(path), isFolder: this.contents.get(path) === 'folder' }));
  }

  read(path: string): Uint8Array {
    const content = this.contentOf(path);
    if (content instanceof Uint8Array) return content;
    throw content === 'folder' ? failure('EISDIR') : new Error(content.reason);
  }

  checkWritable(path: string): void {
    this.contentOf(path);
  }

  write(path: string, content: string | Uint8Array): void {
    if (this.stat(dirname(path)).kind !== 'folder') throw failure('ENOTDIR');
    if (this.ownStat(path)?.kind === 'folder') throw failure('EISDIR');
    const bytes = bytesOf(content);
    this.apply([{ path: resolve(path), content: bytes }]);
    this.onWrite?.(resolve(path), bytes);
  }

  writeNew(path: string, content: string | Uint8Array): boolean {
    if (this.ownStat(path)) return false;
    this.write(path, content);
    return true;
  }

  makeFolders(path: string): void {
    const kind = this.ownStat(path)?.kind;
    if (kind === 'file') throw failure('EEXIST');
    if (kind) return;
    this.makeFolders(dirname(resolve(path)));
    this.put(resolve(path), 'folder');
  }

  watch(path: string, onChange: () => void): () => void {
    const watch = { path: resolve(path), onChange };
    this.watches.add(watch);
    return () => void this.watches.delete(watch);
  }

  private contentOf(path: string): Content {
    const content = this.contents.get(resolve(path));
    if (content === undefined) throw failure('ENOENT');
    return content;
  }

  private put(path: string, content: Content): void {
    const parent = dirname(path);
    if (parent === path) return;
    if (this.contents.get(parent) !== 'folder') this.put(parent, 'folder');
    this.contents.set(path, content);
    this.children.set(parent, (this.children.get(parent) ?? new Set()).add(path));
  }
}
