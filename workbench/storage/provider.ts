import { Emitter, Event } from '@codingame/monaco-vscode-api/vscode/vs/base/common/event';
import { Disposable, type IDisposable } from '@codingame/monaco-vscode-api/vscode/vs/base/common/lifecycle';
import type { URI } from '@codingame/monaco-vscode-api/vscode/vs/base/common/uri';
import {
  FileChangeType,
  FileOperationError,
  FileOperationResult,
  FileSystemProviderCapabilities,
  FileSystemProviderError,
  FileSystemProviderErrorCode as Code,
  FileType,
  type IFileChange,
  type IFileDeleteOptions,
  type IFileOverwriteOptions,
  type IFileSystemProviderWithFileReadWriteCapability,
  type IFileWriteOptions,
  type IStat,
} from '@codingame/monaco-vscode-api/vscode/vs/platform/files/common/files';
import { basename, dirname } from '../../host/browser/paths';
import { ChangedElsewhere, type Edits, type Node, type Tree } from './tree';

const refusal = (code: Code, message: string): Error => FileSystemProviderError.create(message, code);

/** VS Code answers this by offering to compare the two versions, or to overwrite. */
const conflict = (): Error =>
  new FileOperationError(new ChangedElsewhere().message, FileOperationResult.FILE_MODIFIED_SINCE);

const pathOf = ({ path }: URI): string => path.replace(/(?<=.)\/+$/, '') || '/';
const typeOf = ({ content }: Node): FileType => (content === 'folder' ? FileType.Directory : FileType.File);

/** A tree as VS Code's file system of one scheme. Nothing can be put outside its `root`. */
export class TreeProvider implements IFileSystemProviderWithFileReadWriteCapability {
  readonly capabilities =
    FileSystemProviderCapabilities.FileReadWrite | FileSystemProviderCapabilities.PathCaseSensitive;
  readonly onDidChangeCapabilities = Event.None;
  private readonly changed = new Emitter<readonly IFileChange[]>();
  readonly onDidChangeFile = this.changed.event;
  hasUnsavedEdits?: (uri: URI) => boolean;
  /** Saved by another tab while this one has edits. VS Code's own check misses that if the size is the same. */
  private readonly contested = new Set<string>();

  constructor(
    private readonly root: URI,
    private readonly tree: Tree,
  ) {
    tree.onChange = (changes, isFromElsewhere): void => {
      const events = changes.map(({ path, before, after }) => ({
        resource: root.with({ path }),
        type: !after ? FileChangeType.DELETED : before ? FileChangeType.UPDATED : FileChangeType.ADDED,
      }));
      for (const { resource } of isFromElsewhere ? events : [])
        if (this.hasUnsavedEdits?.(resource)) this.contested.add(resource.path);
      this.changed.fire(events);
    };
  }

  /** The user has been told, so the next save is meant to overwrite. */
  settle(uri: URI): void {
    this.contested.delete(uri.path);
  }

  watch(): IDisposable {
    return Disposable.None;
  }

  async stat(uri: URI): Promise<IStat> {
    const node = await this.nodeAt(pathOf(uri));
    const size = node.content === 'folder' ? 0 : node.content.length;
    return { type: typeOf(node), ctime: 0, mtime: node.modified, size };
  }

  async readdir(uri: URI): Promise<[string, FileType][]> {
    const folder = await this.folderAt(pathOf(uri));
    return [...this.tree.nodes]
      .filter(([path]) => path !== folder && dirname(path) === folder)
      .map(([path, node]) => [basename(path), typeOf(node)]);
  }

  async readFile(uri: URI): Promise<Uint8Array> {
    const { content } = await this.nodeAt(pathOf(uri));
    if (content === 'folder') throw refusal(Code.FileIsADirectory, 'It is a folder.');
    return content.slice();
  }

  async writeFile(uri: URI, bytes: Uint8Array, { create, overwrite }: IFileWriteOptions): Promise<void> {
    const path = pathOf(uri);
    const old = create ? this.tree.nodes.get(path) : await this.nodeAt(path);
    if (old?.content === 'folder') throw refusal(Code.FileIsADirectory, 'It is a folder.');
    if (this.contested.has(path)) throw conflict();
    await this.checkPlace(path, overwrite);
    await this.save(new Map([[path, new Uint8Array(bytes)]]));
  }

  async mkdir(uri: URI): Promise<void> {
    await this.checkPlace(pathOf(uri), false);
    await this.save(new Map([[pathOf(uri), 'folder']]));
  }

  async delete(uri: URI, { recursive }: IFileDeleteOptions): Promise<void> {
    await this.nodeAt(pathOf(uri));
    const doomed = this.tree.below(pathOf(uri));
    if (doomed.length > 1 && !recursive) throw refusal(Code.NoPermissions, 'The folder is not empty.');
    await this.save(new Map(doomed.map(([path]) => [path, undefined])));
  }

  async rename(from: URI, to: URI, { overwrite }: IFileOverwriteOptions): Promise<void> {
    const [source, target] = [from, to].map(pathOf);
    await this.nodeAt(source);
    await this.checkPlace(target, overwrite);
    const moved = this.tree.below(source);
    await this.save(
      new Map([
        ...[...moved, ...this.tree.below(target)].map(([path]) => [path, undefined] as const),
        ...moved.map(([path, { content }]) => [target + path.slice(source.length), content] as const),
      ]),
    );
  }

  private nodeAt(path: string): Promise<Node> {
    const node = this.tree.nodes.get(path);
    return node ? Promise.resolve(node) : Promise.reject(refusal(Code.FileNotFound, 'There is no such file.'));
  }

  private async folderAt(path: string): Promise<string> {
    if ((await this.nodeAt(path)).content !== 'folder') throw refusal(Code.FileNotADirectory, 'It is no folder.');
    return path;
  }

  private async checkPlace(path: string, mayOverwrite: boolean): Promise<void> {
    if (!path.startsWith(this.root.path.replace(/\/?$/, '/')))
      throw refusal(Code.NoPermissions, `It has to be in the folder ${this.root.path}.`);
    await this.folderAt(dirname(path));
    if (!mayOverwrite && this.tree.nodes.has(path)) throw refusal(Code.FileExists, 'It exists already.');
  }

  private async save(edits: Edits): Promise<void> {
    await this.tree.save(edits).catch((error: unknown) => {
      throw error instanceof ChangedElsewhere ? conflict() : error;
    });
  }
}
