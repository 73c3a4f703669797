import { accessSync, constants, existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { UserError } from '../base/support/user-error';
import { disk, pathKey } from './disk';
import { reasonOf } from './reasons';

/** A file that a command is told to write. It is checked before the work, and left as it is until there is a result. */
export class OutputFile {
  /** `what` is how messages call the content. A slip in the order of arguments must not cost someone their `inputs`. */
  constructor(
    readonly path: string,
    private readonly what: string,
    inputs: readonly string[] = [],
  ) {
    const isInput = inputs.some((input) => pathKey(input) === pathKey(path));
    if (isInput || (/\.(s|asm|inc|c|elf|jsonc?|zip|tar|tgz|gz|7z|rar|md)$/i.test(path) && disk.isFile(path))) {
      throw new UserError(`Writing ${what} would overwrite ${path}. Name another file.`);
    }
    this.attempt(() => {
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error('it is a folder');
      accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
    });
  }

  replace(content: string | Uint8Array): void {
    this.attempt(() => writeFileSync(this.path, content));
  }

  attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EPIPE') throw error;
      throw new UserError(`Cannot write ${this.what} to ${this.path}: ${reasonOf(error)}.`);
    }
  }
}
