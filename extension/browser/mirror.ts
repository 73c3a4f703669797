import { EventEmitter, Uri, workspace } from 'vscode';
import { areSameBytes } from '../../base/support/bytes';
import { oneAtATime } from '../../base/support/one-at-a-time';
import { messageOf } from '../../base/support/user-error';
import { addressOfPath, type Places, setPlaces } from '../../host/browser/addresses';
import type { Content, FileChange, MemoryFiles } from '../../host/browser/memory-files';
import { orNothing } from '../../host/reasons';
import { isAssemblyPath, isJsonPath } from '../../toolchain/project/file-access';
import { type Listed, listed, listingOf } from './listing';

const [MAX_FILES, MAX_MIB] = [2000, 64];
const TOO_MUCH = `in a browser, RV Lab loads no more than ${MAX_FILES} files and ${MAX_MIB} MiB of a workspace`;

const isSource = (path: string): boolean => isAssemblyPath(path) || isJsonPath(path) || /\.(inc|h|elf)$/i.test(path);

/** What programs are made of comes first, and then what they may want to read, the smallest first. */
function thoseThatFit(files: readonly Listed[]): Set<Listed> {
  const rankOf = ({ uri }: Listed): number => Number(!isSource(uri.path));
  let room = MAX_MIB * 2 ** 20;
  const ranked = files.toSorted((a, b) => rankOf(a) - rankOf(b) || a.size - b.size);
  return new Set(ranked.filter(({ size }) => size <= room && (room -= size) >= 0).slice(0, MAX_FILES));
}

/** Those that are open beside the workspace's folders. */
const singleFiles = (): Uri[] =>
  workspace.textDocuments
    .map(({ uri }) => uri)
    .filter((uri) => isSource(uri.path) && !workspace.getWorkspaceFolder(uri))
    .filter(({ scheme }) => scheme !== 'vscode-userdata' && workspace.fs.isWritableFileSystem(scheme));

/** Keeps a copy in memory in step with the workspace. It does one thing at a time, so nothing older overtakes. */
export class Mirror {
  readonly changed = new EventEmitter<readonly FileChange[]>();
  places: Places;
  /** Of all that is in the copy. Empty for a folder, and for a file that has to be tried again. */
  private readonly stamps = new Map<string, string>();
  private readonly inTurn = oneAtATime();
  private waitingScan?: Promise<void>;

  constructor(
    private readonly copy: MemoryFiles,
    private readonly shipped: Uri,
  ) {
    this.places = this.takePlaces();
  }

  /** Looks at every file, since not every file system tells of changes. */
  scan(): Promise<void> {
    return (this.waitingScan ??= this.inTurn(async () => {
      this.waitingScan = undefined;
      this.places = this.takePlaces();
      const roots = (workspace.workspaceFolders ?? []).map(({ uri }) => uri);
      const { folders, files } = await listingOf(roots, singleFiles());
      const present = new Set([...folders, ...files.map(({ uri }) => uri)].map(({ path }) => path));
      const gone = [...this.stamps.keys()].filter((path) => !present.has(path));
      for (const path of gone) this.stamps.delete(path);
      const newFolders = folders.filter(({ path }) => this.copy.ownStat(path)?.kind !== 'folder');
      for (const { path } of folders) this.stamps.set(path, '');
      const fitting = thoseThatFit(files);
      const outdated = files.filter(({ uri, stamp }) => this.stamps.get(uri.path) !== stamp);
      this.publish([
        ...gone.map((path) => ({ path })),
        ...newFolders.map(({ path }) => ({ path, content: 'folder' as const })),
        ...(await Promise.all(outdated.map((file) => this.load(file, fitting.has(file))))).flat(),
      ]);
    }));
  }

  /** Whatever its stamp says, since some clocks count whole seconds. */
  reload(uri: Uri): Promise<void> {
    if (!this.stamps.get(uri.path)) return this.scan();
    return this.inTurn(async () => {
      const file = await listed(uri);
      if (file) this.publish(await this.load(file, thoseThatFit([file]).size > 0));
    });
  }

  /** Never over a file that the copy did not show to the one who writes. */
  store(path: string, bytes: Uint8Array): Promise<void> {
    return this.inTurn(async () => {
      const uri = Uri.parse(addressOfPath(path));
      const isKnown = this.stamps.has(path);
      // The next scan puts right what the copy has of it.
      this.stamps.set(path, '');
      if (isKnown || !(await listed(uri))) await workspace.fs.writeFile(uri, bytes);
      else if (!areSameBytes(await workspace.fs.readFile(uri), bytes)) throw new Error('it exists already');
      this.publish([{ path, content: bytes }]);
    });
  }

  private takePlaces(): Places {
    const roots = [...(workspace.workspaceFolders ?? []).map(({ uri }) => uri), ...singleFiles()];
    const places = { roots: roots.map(String), shipped: this.shipped.toString() };
    setPlaces(places);
    return places;
  }

  /** The same bytes again are no change: a run would take that for an edit. */
  private async load({ uri, size, stamp }: Listed, fits: boolean): Promise<FileChange[]> {
    const { path } = uri;
    const refusal = (reason: string): Content => ({ size, reason });
    const content = fits
      ? await workspace.fs.readFile(uri).then(
          // A view would take its whole buffer along to each worker.
          (bytes) => new Uint8Array(bytes),
          (error) => refusal(messageOf(error)),
        )
      : refusal(TOO_MUCH);
    this.stamps.set(path, content instanceof Uint8Array ? stamp : '');
    const old = orNothing(() => this.copy.read(path));
    const isSame = content instanceof Uint8Array ? old && areSameBytes(old, content) : !old && this.copy.ownStat(path);
    return isSame ? [] : [{ path, content }];
  }

  private publish(changes: readonly FileChange[]): void {
    if (changes.length === 0) return;
    this.copy.apply(changes);
    this.changed.fire(changes);
  }
}
