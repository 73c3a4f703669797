import { isAbsolute } from '#host/paths';
import { analyseFile, type FileAnalysis } from '../analysis/lints/file-analysis';
import { attempt } from '../base/support/user-error';
import { SourceText } from '../base/text/source-text';
import { pathKey } from '../host/disk';
import { filesBelow, readAll } from '../host/find-files';
import { targetsLoading } from '../host/find-targets';
import type { Program } from '../toolchain/assembler/program';
import { type FileAccess, isAssemblyPath, isJsonPath } from '../toolchain/project/file-access';
import { loadConfig, loadStandalone, type Project, type Target } from '../toolchain/project/load-project';
import type { LoadedProgram } from '../toolchain/project/loaded-program';

/** The files as the editor sees them: open buffers laid over the disk. It knows nothing of the protocol. */
export class Workspace implements FileAccess {
  roots: readonly string[] = [];
  private readonly buffers = new Map<string, SourceText>();
  private readonly targetsByFile = new Map<string, Target[]>();
  private readonly standalone = new Map<string, LoadedProgram>();
  private readonly analyses = new Map<string, FileAnalysis>();

  constructor(private readonly disk: FileAccess) {}

  isFile(path: string): boolean {
    return this.disk.isFile(path) || this.buffers.has(pathKey(path));
  }

  keyOf(path: string): string {
    return pathKey(path);
  }

  namesIn(folder: string): string[] {
    return this.disk.namesIn?.(folder) ?? [];
  }

  read(path: string): SourceText {
    return this.buffers.get(pathKey(path)) ?? this.disk.read(path);
  }

  setBuffer(path: string, text: string): void {
    const key = pathKey(path);
    this.buffers.set(
      key,
      new SourceText(path, text, this.buffers.get(key)?.hasByteOrderMark ?? this.isMarkedOnDisk(path, text)),
    );
    this.forgetWhatDependsOn(path);
  }

  closeBuffer(path: string): void {
    this.buffers.delete(pathKey(path));
    this.targetsByFile.clear();
    this.forgetWhatDependsOn(path);
  }

  /** After a file was saved, created, moved or deleted. */
  diskChanged(): void {
    for (const [key, { path, text }] of this.buffers)
      this.buffers.set(key, new SourceText(path, text, this.isMarkedOnDisk(path, text)));
    this.targetsByFile.clear();
    this.standalone.clear();
    this.analyses.clear();
  }

  analyse(path: string): FileAnalysis {
    const analysis = this.analyses.get(path) ?? analyseFile(this.read(path), this.targetsOf(path), this);
    this.analyses.set(path, analysis);
    return analysis;
  }

  loadConfig(path: string): Project {
    return loadConfig(this.read(path), this);
  }

  /** Every program of the workspace, each assembled alone. Files that cannot be read are left out. */
  allPrograms(): Program[] {
    const open = [...this.buffers.values()].map(({ path }) => path).filter((path) => !isJsonPath(path));
    const paths = [...this.roots.flatMap((root) => filesBelow(root, isAssemblyPath)), ...open];
    return readAll(paths, this).flatMap((source) => {
      const cached = this.standalone.get(source.path);
      const programs = cached?.source.text === source.text ? [cached] : loadStandalone(source, this).programs;
      for (const program of programs) this.standalone.set(source.path, program);
      return programs;
    });
  }

  /** Which they are is kept, and what they hold is read anew. */
  private targetsOf(path: string): Target[] {
    const targets = this.targetsByFile.get(path) ?? (isAbsolute(path) ? targetsLoading(path, this, this.roots) : []);
    this.targetsByFile.set(path, targets);
    const latest = (source: SourceText): SourceText => this.buffers.get(pathKey(source.path)) ?? source;
    return targets.map((target) => ({ ...target, sources: target.sources.map(latest) }));
  }

  private forgetWhatDependsOn(path: string): void {
    if (isJsonPath(path)) this.targetsByFile.clear();

    this.analyses.clear();
  }

  /** Editors leave the byte-order mark out of a buffer, but the course's assembler gets the file. */
  private isMarkedOnDisk(path: string, text: string): boolean {
    return !text.startsWith('\ufeff') && attempt(() => this.disk.read(path))?.hasByteOrderMark === true;
  }
}
