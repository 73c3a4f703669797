import { commands, type ExtensionContext } from 'vscode';
import type { BaseLanguageClient } from 'vscode-languageclient';
import { filesRead, startFiles } from '#editor/files';
import { removeByteOrderMark } from './byte-order-mark';
import { Checks } from './checks/checks';
import { registerCourseCommands } from './course/commands';
import { showVariablesAtFirstStop, welcome } from './first-minute';
import { createLanguageClient } from './language-client';
import { onceRiscvIsHere } from './presence';
import { ActiveConfig } from './running/active-config';
import { registerKeyboardFocus } from './running/keyboard-focus';
import { registerLaunching } from './running/launch-configurations';
import { MachineSession } from './running/machine-session';
import { offerBoard } from './running/offer-board';
import { reportEdits } from './running/report-edits';
import { revealProblem } from './running/reveal-problem';
import { registerRunKey } from './running/run-key';
import { DisplayChannel } from './views/display-channel';
import { DisplayTerminal } from './views/display-terminal';
import { registerFindingMarks } from './views/finding-marks';
import { registerInlineValues } from './views/inline-values';
import { registerMachineView } from './views/machine-view';
import { registerStatusBar } from './views/status-bar';
import { registerTimeline } from './views/timeline-view';
import { registerTrailView } from './views/trail-view';

let languageClient: BaseLanguageClient | undefined;

/** What takes up memory or a place in the window. */
function startServices(context: ExtensionContext): Checks {
  const checks = new Checks();
  context.subscriptions.push(checks);
  void commands.executeCommand('setContext', 'rvlab.isActive', true);
  void filesRead().then(async () => {
    void welcome(context.workspaceState, context.extension.id);
    languageClient = await createLanguageClient(context);
    await languageClient.start();
  });
  return checks;
}

/** Any JSON file and any F5 lead here, so this has to be quick, and searches for no file. */
export async function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(...startFiles(context.extensionUri));
  let checks: Checks | undefined;
  const withServices = (): Checks => (checks ??= startServices(context));
  const activeConfig = new ActiveConfig();
  const session = new MachineSession();
  const channel = new DisplayChannel();
  const terminal = new DisplayTerminal((text) => void session.request('rvlab/type', { text }));
  context.subscriptions.push(
    session,
    ...[channel, terminal].flatMap((display) => [
      display,
      session.on('stdout')((text) => display.append(text)),
      session.on('rvlab/displayReset')(({ text }) => display.reset(text)),
    ]),
    commands.registerCommand('rvlab.showDisplay', () => channel.show()),
    commands.registerCommand('rvlab.showTerminal', () => terminal.show()),
    session.on('rvlab/problem')(revealProblem),
    session.on('rvlab/otherBoard')(({ board }) => offerBoard(session, board)),
    commands.registerCommand('rvlab.removeByteOrderMark', removeByteOrderMark),
    activeConfig,
    ...registerLaunching(session),
    ...registerRunKey(session),
    ...registerKeyboardFocus(session),
    ...registerFindingMarks(session),
    ...registerCourseCommands(context.globalState, withServices),
    ...registerStatusBar(session),
    ...registerTimeline(session, context.extensionUri),
    ...registerMachineView(session, context.extensionUri),
    showVariablesAtFirstStop(session),
    ...registerTrailView(session),
    registerInlineValues(),
    reportEdits(session),
    onceRiscvIsHere(withServices),
  );
  // An F5 that has activated the extension waits for this before it looks for a debugger.
  await activeConfig.published;
}

export async function deactivate(): Promise<void> {
  if (languageClient?.isRunning()) await languageClient.stop();
}
