import { commands, type ExtensionContext } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { trackActiveConfig } from './active-config';
import { removeByteOrderMark } from './byte-order-mark';
import { registerCourseCommands } from './course-commands';
import { DisplayChannel } from './display-channel';
import { DisplayTerminal } from './display-terminal';
import { registerInlineValues } from './inline-values';
import { createLanguageClient } from './language-client';
import { registerLaunching } from './launch-configurations';
import { MachineSession } from './machine-session';
import { registerPixelView } from './pixel-view';
import { reportEdits } from './report-edits';
import { revealProblem } from './reveal-problem';
import { registerStatusBar } from './status-bar';
import { registerTestExplorer } from './test-explorer';
import { registerTimeline } from './timeline-view';

let languageClient: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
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
    commands.registerCommand('rvlab.removeByteOrderMark', removeByteOrderMark),
    ...trackActiveConfig(),
    ...registerLaunching(),
    ...registerTestExplorer(),
    ...registerCourseCommands(),
    ...registerStatusBar(session),
    ...registerTimeline(session, context.extensionUri),
    ...registerPixelView(session, context.extensionUri),
    registerInlineValues(),
    reportEdits(session),
  );
  void commands.executeCommand('setContext', 'rvlab.isActive', true);
  languageClient = createLanguageClient(context);
  await languageClient.start();
}

export async function deactivate(): Promise<void> {
  await languageClient?.stop();
}
