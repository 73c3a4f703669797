import { fileSystem } from '#host/files';
import { dirname } from '#host/paths';
import { UserError } from '../base/support/user-error';
import { disk, kindOf, pathKey } from './disk';
import { isBrokenPipe, reasonOf } from './reasons';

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
      const kind = kindOf(path);
      if (kind === 'folder') throw new Error('it is a folder');
      fileSystem.checkWritable(kind ? path : dirname(path));
    });
  }

  replace(content: string | Uint8Array): void {
    this.attempt(() => fileSystem.write(this.path, content));
  }

  attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if (isBrokenPipe(error)) throw error;
      throw new UserError(`Cannot write ${this.what} to ${this.path}: ${reasonOf(error)}.`);
    }
  }
}
