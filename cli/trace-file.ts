import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Project } from '../emulator/project/load-project';
import { UserError } from '../emulator/support/user-error';
import { disk, pathKey, reasonOf } from '../host/disk';

const BUFFERED_CHARACTERS = 1 << 16;

/** A slip in the order of arguments must not cost someone their kernel. */
function refuseSourceFile(path: string, project: Project): void {
  const inputs = [project.source, ...project.programs.map(({ source }) => source)];
  const isInput = inputs.some((input) => pathKey(input.path) === pathKey(path));
  if (isInput || (/\.(s|asm|jsonc?)$/i.test(path) && disk.isFile(path))) {
    throw new UserError(`The trace would overwrite ${path}. Give --trace another file.`);
  }
}

export class TraceFile {
  private readonly descriptor: number;
  private buffered = '';

  constructor(
    private readonly path: string,
    project: Project,
  ) {
    refuseSourceFile(path, project);
    this.descriptor = this.attempt(() => openSync(path, 'w'));
  }

  readonly writeLine = (line: string): void => {
    this.buffered += `${line}\n`;
    if (this.buffered.length > BUFFERED_CHARACTERS) this.flush();
  };

  close(): void {
    this.flush();
    closeSync(this.descriptor);
  }

  private flush(): void {
    const text = this.buffered;
    this.buffered = '';
    this.attempt(() => writeFileSync(this.descriptor, text));
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EPIPE') throw error;
      throw new UserError(`Cannot write the trace to ${this.path}: ${reasonOf(error)}.`);
    }
  }
}
