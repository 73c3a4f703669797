import { type Disposable, Uri, window, workspace } from 'vscode';
import { messageOf, UserError } from '../../base/support/user-error';
import { fileSystem } from '../../host/browser/files';
import { asNotification } from '../notifications';
import { Mirror } from './mirror';
import type { FromWorker, Role, ToWorker } from './worker-messages';

let mirror: Mirror;
let workerScript: Uri;
let workerAddress: string | undefined;
let writes: Promise<string | undefined>[] = [];

/** Gives what has gone wrong, if anything. */
const store = (path: string, bytes: Uint8Array): Promise<string | undefined> =>
  mirror.store(path, bytes).then(
    () => undefined,
    (error) => `Cannot write ${path}: ${messageOf(error).replace(/\.$/, '')}.`,
  );

export function startFiles(extension: Uri): Disposable[] {
  mirror = new Mirror(fileSystem, Uri.joinPath(extension, 'dist'));
  workerScript = Uri.joinPath(extension, 'dist/browser/worker.js');
  fileSystem.onWrite = (path, bytes): void => void writes.push(store(path, bytes));
  const watcher = workspace.createFileSystemWatcher('**');
  const scan = (): Promise<void> => mirror.scan();
  return [
    watcher,
    watcher.onDidCreate(scan),
    watcher.onDidDelete(scan),
    watcher.onDidChange((uri) => mirror.reload(uri)),
    workspace.onDidSaveTextDocument(({ uri }) => mirror.reload(uri)),
    workspace.onDidChangeWorkspaceFolders(scan),
  ];
}

export const filesRead = (): Promise<void> => mirror.scan();

export async function filesWritten(): Promise<void> {
  const begun = writes;
  writes = [];
  const failure = (await Promise.all(begun)).find(Boolean);
  if (failure === undefined) return;
  await mirror.scan();
  throw new UserError(failure);
}

/** Keeps the script in the page, so that workers still start without a network, or once a site has been replaced. */
export async function keepWorkerScript(): Promise<void> {
  const script = (await workspace.fs.readFile(workerScript)) as Uint8Array<ArrayBuffer>;
  workerAddress = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
}

/** A worker with a copy of the files. News of them comes by the way that its other messages take, and so in order. */
export function startWorker(role: Role): { readonly worker: Worker; readonly end: () => void } {
  const worker = new Worker(workerAddress ?? workerScript.toString(true));
  const post = (news: Omit<ToWorker['files'], 'places'>): void =>
    worker.postMessage({ files: { ...news, places: mirror.places } } satisfies ToWorker);
  post({ role, changes: fileSystem.everything });
  const listener = mirror.changed.event((changes) => post({ changes }));
  return {
    worker,
    end(): void {
      listener.dispose();
      worker.terminate();
    },
  };
}

export const failureOf = ({ message }: ErrorEvent): string =>
  `${message || 'its worker did not start'}. Reload the page, and try again.`;

/** What a program has written while it ran. */
export async function storeForProgram({ path, bytes }: FromWorker['written']): Promise<void> {
  const failure = await store(path, bytes);
  if (failure !== undefined) void window.showErrorMessage(asNotification(failure));
}
