import { type Disposable, workspace } from 'vscode';
import type { MachineSession } from './machine-session';

/** The adapter sees only the disk, but lines move as soon as they are typed. */
export function reportEdits(session: MachineSession): Disposable {
  return workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (session.status && contentChanges.length > 0 && document.uri.scheme === 'file')
      void session.request('rvlab/edited', { path: document.fileName });
  });
}
