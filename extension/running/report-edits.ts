import { type Disposable, workspace } from 'vscode';
import type { MachineSession } from './machine-session';

/** The adapter sees only the disk, but lines move as soon as they are typed. */
export function reportEdits(machine: MachineSession): Disposable {
  return workspace.onDidChangeTextDocument(({ document: { uri, fileName }, contentChanges }) => {
    if (contentChanges.length === 0 || uri.scheme !== 'file') return;
    for (const session of machine.all) void machine.request('rvlab/edited', { path: fileName }, session);
  });
}
