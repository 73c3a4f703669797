import { debug, Disposable, type TextDocument, workspace } from 'vscode';
import { filesRead } from '#editor/files';
import { disk } from '../host/disk';
import { configsInBackground } from '../host/find-configs';
import { filesInBackground } from '../host/find-files';
import { isForeignAssembly } from '../toolchain/assembler/foreign-assembly';
import { isAssemblyPath } from '../toolchain/project/file-access';
import { isAssemblyDocument, isConfigDocument, workspaceRoots } from './documents';

/** The JSON files of a workspace without assembly are not even read. */
async function hasProject(): Promise<boolean> {
  await filesRead();
  const roots = workspaceRoots();
  const { done } = await filesInBackground(roots, isAssemblyPath).next();
  return !done && (await configsInBackground(roots, disk)).length > 0;
}

function isRiscv(document: TextDocument): boolean {
  return isConfigDocument(document) || (isAssemblyDocument(document) && !isForeignAssembly(document.getText()));
}

/** VS Code can activate an extension only by file names, and `.s` may be any processor's. This looks into the files. */
export function onceRiscvIsHere(start: () => void): Disposable {
  let isWaiting = true;
  const stopWaiting = (): void => {
    isWaiting = false;
    listeners.dispose();
  };
  const startIf = (isHere: boolean): void => {
    if (!isHere || !isWaiting) return;
    stopWaiting();
    start();
  };
  const listeners = Disposable.from(
    workspace.onDidOpenTextDocument((document) => startIf(isRiscv(document))),
    workspace.onDidChangeTextDocument(({ document }) => startIf(isRiscv(document))),
    workspace.onDidChangeWorkspaceFolders(() => hasProject().then(startIf)),
    debug.onDidStartDebugSession(({ type }) => startIf(type === 'rvlab')),
  );
  startIf(workspace.textDocuments.some(isRiscv));
  if (isWaiting) void hasProject().then(startIf);
  return new Disposable(stopWaiting);
}
