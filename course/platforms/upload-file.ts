import { fileSystem } from '#host/files';
import { dirname } from '#host/paths';
import { UserError } from '../../base/support/user-error';
import { reasonOf } from '../../host/reasons';

/** A file to upload to a platform. It is checked before the work, and replaces only one that `isOwn` knows. */
export class UploadFile {
  constructor(
    readonly path: string,
    private readonly what: string,
    private readonly isOwn: (bytes: Uint8Array) => boolean = () => false,
  ) {
    this.attempt(() => fileSystem.checkWritable(dirname(path)));
  }

  write(content: string | Uint8Array): void {
    this.attempt(() => fileSystem.write(this.path, content));
  }

  /** Looks each time, since grading takes long enough for a file to appear. */
  private attempt(action: () => void): void {
    try {
      const stats = fileSystem.ownStat(this.path);
      if (!stats || (stats.kind === 'file' && this.isOwn(fileSystem.read(this.path)))) return action();
    } catch (error) {
      throw new UserError(`Cannot write ${this.what} to ${this.path}: ${reasonOf(error)}.`);
    }
    throw new UserError(`Writing ${this.what} would overwrite ${this.path}. Name another file.`);
  }
}
