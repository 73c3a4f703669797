import { fileSystem } from '#host/files';
import { basename } from '#host/paths';
import { areSameBytes } from '../../base/support/bytes';
import { UserError } from '../../base/support/user-error';
import type { SourceText } from '../../base/text/source-text';
import { disk, pathKey } from '../../host/disk';
import type { Project } from '../../toolchain/project/load-project';

/** What an ELF file may have been built from. Its debug information does not name every header. */
const BUILD_INPUT = /\.(c|cc|cpp|h|hpp|s|ld)$/i;

function isOnDisk({ path, text, bytes }: SourceText): boolean {
  try {
    const now = disk.read(path);
    return bytes ? now.bytes !== undefined && areSameBytes(now.bytes, bytes) : now.text === text;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** Knows which files a run is made of, and tells once per file that the editor no longer shows what runs. */
export class SourceWatch {
  /** By `pathKey`, as they were loaded. */
  private readonly loaded: ReadonlyMap<string, SourceText>;
  private readonly edited = new Set<string>();
  private readonly stopWatching: (() => void)[];

  constructor(
    private readonly project: Project,
    private readonly onEdit: (name: string) => void,
  ) {
    const sources = project.programs.flatMap(({ source, files }) => [source, ...files.map(({ file }) => file)]);
    this.loaded = new Map(
      [project.source, ...sources].filter(({ path }) => disk.isFile(path)).map((file) => [pathKey(file.path), file]),
    );
    this.stopWatching = [...this.loaded.values()].map(({ path }) => fileSystem.watch(path, () => this.noteEdit(path)));
  }

  get hasEdits(): boolean {
    return this.edited.size > 0;
  }

  /** Reads the files again, so an edit that has been undone does not count. */
  get isOutdated(): boolean {
    return [...this.edited].some((key) => !this.loaded.has(key)) || ![...this.loaded.values()].every(isOnDisk);
  }

  holds(path: string): boolean {
    const key = pathKey(path);
    const compiled = this.project.programs.flatMap(({ elf, lines }) => (elf ? lines().map((line) => line.path) : []));
    return this.loaded.has(key) || [...new Set(compiled)].some((other) => other && pathKey(other) === key);
  }

  noteEdit(path: string): void {
    const key = pathKey(path);
    const mayBeBuiltIn = BUILD_INPUT.test(path) && this.project.programs.some(({ elf }) => elf);
    if (this.edited.has(key) || !(this.loaded.has(key) || mayBeBuiltIn)) return;
    this.edited.add(key);
    this.onEdit(basename(this.loaded.get(key)?.path ?? path));
  }

  dispose(): void {
    for (const stop of this.stopWatching) stop();
  }
}
