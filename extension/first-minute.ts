import {
  commands,
  debug,
  type DebugSession,
  type Disposable,
  type Memento,
  Uri,
  ViewColumn,
  window,
  workspace,
} from 'vscode';
import { disk } from '../host/disk';
import { pathOf } from './documents';
import type { MachineSession } from './running/machine-session';

const WELCOMED = 'welcomed';

/** The first time that a folder is opened which names a file to start with: that file, and the walkthrough beside it. */
export async function welcome(state: Memento, extensionId: string): Promise<void> {
  const folder = workspace.workspaceFolders?.at(0);
  const file = workspace.getConfiguration('rvlab', folder).get<string>('startFile');
  if (!folder || !file || state.get(WELCOMED)) return;
  await state.update(WELCOMED, true);
  const uri = Uri.joinPath(folder.uri, file);
  if (!disk.isFile(pathOf(uri))) return;
  await window.showTextDocument(uri, { preview: false });
  if (!(await commands.getCommands(true)).includes('workbench.action.openWalkthrough')) return;
  await commands.executeCommand(
    'workbench.action.openWalkthrough',
    { category: `${extensionId}#start`, step: 'debug' },
    true,
  );
  await window.showTextDocument(uri, { preview: false, viewColumn: ViewColumn.One });
}

/** VS Code shows the variables by itself only at a breakpoint, and not at a fault or a failed check. */
export function showVariablesAtFirstStop(machine: MachineSession): Disposable {
  const hasStopped = new WeakSet<DebugSession>();
  // A frame is selected once the editor shows the stop, which must not wait for this.
  return debug.onDidChangeActiveStackItem(async (item) => {
    if (!item || !('frameId' in item) || item.session.type !== 'rvlab' || hasStopped.has(item.session)) return;
    hasStopped.add(item.session);
    if (workspace.getConfiguration('debug').get('openDebug') === 'neverOpen') return;
    await commands.executeCommand('workbench.debug.action.focusVariablesView', { preserveFocus: true });
    // A view that comes up after the stop unfolds neither the thread nor a scope.
    await machine.request('rvlab/refresh', {});
  });
}
