import { commands, type DebugSession, type Disposable, window, workspace } from 'vscode';
import { oneAtATime } from '../../base/support/one-at-a-time';
import { editorInSight, isAssemblyDocument, isConfigDocument, pathOf, saveSources } from '../documents';
import { launchInFront, relaunch } from './launch-configurations';
import type { MachineSession } from './machine-session';

const HINT_MS = 4000;

/** The sessions since whose start `launch.json` has changed. */
const withOldEntry = new WeakSet<DebugSession>();

/** VS Code's own Restart is slower, and needed only to build a program or to read `launch.json` again. */
async function restart(machine: MachineSession, session: DebugSession): Promise<void> {
  if (withOldEntry.delete(session) || session.configuration.preLaunchTask !== undefined)
    await commands.executeCommand('workbench.action.debug.restart');
  else await machine.reload(session);
}

/** F5 while a session is open. It goes on with the run only if that is of the code on the screen, and can go on. */
async function runWhatIsShown(machine: MachineSession): Promise<unknown> {
  if (!(await saveSources())) return undefined;
  const session = machine.selected;
  const document = editorInSight()?.document;
  const isRunnable =
    document && document.uri.scheme !== 'debug' && (isAssemblyDocument(document) || isConfigDocument(document));
  const standing =
    machine.status && (await machine.request('rvlab/standing', { path: document && pathOf(document.uri) }));
  if (!session || !standing || (isRunnable && !standing.holdsFile)) return launchInFront();
  if (session.configuration.noDebug) return relaunch(session, { noDebug: false });
  if (standing.isOutdated || standing.state === 'over') return restart(machine, session);
  if (standing.state === 'stopped') return commands.executeCommand('workbench.action.debug.continue');
  // It may be one press too many of several that were meant as Continue, so the run is kept.
  return window.setStatusBarMessage('This code is running already. Restart runs it from the start.', HINT_MS);
}

export function registerRunKey(machine: MachineSession): Disposable[] {
  const inTurn = oneAtATime();
  return [
    commands.registerCommand('rvlab.continueOrRun', () => inTurn(() => runWhatIsShown(machine)).then(() => undefined)),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration('launch')) for (const session of machine.all) withOldEntry.add(session);
    }),
    commands.registerCommand('rvlab.stepBack', () => commands.executeCommand('workbench.action.debug.stepBack')),
    commands.registerCommand('rvlab.reverseContinue', () =>
      commands.executeCommand('workbench.action.debug.reverseContinue'),
    ),
  ];
}
