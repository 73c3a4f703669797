import { type Disposable, workspace } from 'vscode';
import type { MachineSession } from './machine-session';

/** The adapter sees only the disk, but lines move as soon as they are typed. */
export function reportEdits(session: MachineSession): Disposable[] {
  const reported = new Set<string>();
  return [
    // Every launch and restart begins with this event.
    session.on('rvlab/displayReset')(() => reported.clear()),
    workspace.onDidChangeTextDocument(({ document: { uri, fileName }, contentChanges }) => {
      if (!session.status || contentChanges.length === 0 || uri.scheme !== 'file' || reported.has(fileName)) return;
      reported.add(fileName);
      void session.request('rvlab/edited', { path: fileName });
    }),
  ];
}
