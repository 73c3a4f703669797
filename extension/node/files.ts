import type { Disposable, Uri } from 'vscode';

// Here every part of RV Lab reads the disk itself, so there is nothing to keep in step.

export const startFiles: (extension: Uri) => Disposable[] = () => [];

/** Once this has settled, `disk` shows what has been saved. */
export const filesRead = (): Promise<void> => Promise.resolve();

/** Once this has settled, what was written is where the editor finds it. Throws a `UserError` if that has failed. */
export const filesWritten = (): Promise<void> => Promise.resolve();
