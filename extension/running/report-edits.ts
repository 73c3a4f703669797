import { type Disposable, workspace } from 'vscode';
import { isFileUri, pathOf } from '../documents';
import type { MachineSession } from './machine-session';

/** The adapter sees only the disk, but lines move as soon as they are typed. */
export function reportEdits(machine: MachineSession): Disposable {
  return workspace.onDidChangeTextDocument(({ document: { uri }, contentChanges }) => {
    if (contentChanges.length === 0 || !isFileUri(uri)) return;
    for (const session of machine.all) void machine.request('rvlab/edited', { path: pathOf(uri) }, session);
  });
}
