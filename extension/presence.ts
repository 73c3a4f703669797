import { debug, Disposable, type TextDocument, workspace } from 'vscode';
import { disk } from '../host/disk';
import { configsBelow } from '../host/find-configs';
import { isForeignAssembly } from '../toolchain/assembler/recognise';
import { isAssemblyDocument, isConfigDocument, workspaceRoots } from './documents';

const hasConfigs = (): boolean => configsBelow(workspaceRoots(), disk).length > 0;

function isRiscv(document: TextDocument): boolean {
  return isConfigDocument(document) || (isAssemblyDocument(document) && !isForeignAssembly(document.getText()));
}

/** VS Code can activate an extension only by file names, and `.s` may be any processor's. This looks into the files. */
export function onceRiscvIsHere(start: () => void): Disposable {
  const startIf = (isHere: boolean): void => {
    if (!isHere) return;
    listeners.dispose();
    start();
  };
  const listeners = Disposable.from(
    workspace.onDidOpenTextDocument((document) => startIf(isRiscv(document))),
    workspace.onDidChangeTextDocument(({ document }) => startIf(isRiscv(document))),
    workspace.onDidChangeWorkspaceFolders(() => startIf(hasConfigs())),
    debug.onDidStartDebugSession(({ type }) => startIf(type === 'rvlab')),
  );
  startIf(workspace.textDocuments.some(isRiscv) || hasConfigs());
  return listeners;
}
