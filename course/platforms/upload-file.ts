import { accessSync, constants, lstatSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { UserError } from '../../base/support/user-error';
import { reasonOf } from '../../host/reasons';

/** A file to upload to a platform. It is checked before the work, and replaces only one that `isOwn` knows. */
export class UploadFile {
  constructor(
    readonly path: string,
    private readonly what: string,
    private readonly isOwn: (bytes: Uint8Array) => boolean = () => false,
  ) {
    this.attempt(() => accessSync(dirname(path), constants.W_OK));
  }

  write(content: string | Uint8Array): void {
    this.attempt(() => writeFileSync(this.path, content));
  }

  /** Looks each time, since grading takes long enough for a file to appear. */
  private attempt(action: () => void): void {
    try {
      const stats = lstatSync(this.path, { throwIfNoEntry: false });
      if (!stats || (stats.isFile() && this.isOwn(readFileSync(this.path)))) return action();
    } catch (error) {
      throw new UserError(`Cannot write ${this.what} to ${this.path}: ${reasonOf(error)}.`);
    }
    throw new UserError(`Writing ${this.what} would overwrite ${this.path}. Name another file.`);
  }
}
