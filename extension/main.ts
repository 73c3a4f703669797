import { commands, type ExtensionContext } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { ActiveConfig } from './active-config';
import { removeByteOrderMark } from './byte-order-mark';
import { registerCourseCommands } from './course/commands';
import { DisplayChannel } from './display-channel';
import { DisplayTerminal } from './display-terminal';
import { showVariablesAtFirstStop, welcome } from './first-minute';
import { registerInlineValues } from './inline-values';
import { createLanguageClient } from './language-client';
import { registerLaunching } from './launch-configurations';
import { MachineSession } from './machine-session';
import { registerMachineView } from './machine-view';
import { offerBoard } from './offer-board';
import { onceRiscvIsHere } from './presence';
import { reportEdits } from './report-edits';
import { revealProblem } from './reveal-problem';
import { registerStatusBar } from './status-bar';
import { registerTestExplorer } from './test-explorer';
import { registerTimeline } from './timeline-view';
import { registerTrailView } from './trail-view';

let languageClient: LanguageClient | undefined;

/** What takes up memory or a place in the window. */
function startServices(context: ExtensionContext): void {
  context.subscriptions.push(...registerTestExplorer());
  void commands.executeCommand('setContext', 'rvlab.isActive', true);
  languageClient = createLanguageClient(context);
  void languageClient.start();
  void welcome(context.workspaceState, context.extension.id);
}

/** Any JSON file and any F5 lead here, so this has to be quick, and searches for no file. */
export async function activate(context: ExtensionContext): Promise<void> {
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
    session.on('rvlab/otherBoard')(offerBoard),
    commands.registerCommand('rvlab.removeByteOrderMark', removeByteOrderMark),
    activeConfig,
    ...registerLaunching(),
    ...registerCourseCommands(context.globalState),
    ...registerStatusBar(session),
    ...registerTimeline(session, context.extensionUri),
    ...registerMachineView(session, context.extensionUri),
    ...showVariablesAtFirstStop(session),
    ...registerTrailView(session),
    registerInlineValues(),
    ...reportEdits(session),
    onceRiscvIsHere(() => startServices(context)),
  );
  // An F5 that has activated the extension waits for this before it looks for a debugger.
  await activeConfig.published;
}

export async function deactivate(): Promise<void> {
  if (languageClient?.isRunning()) await languageClient.stop();
}
