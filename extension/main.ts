import { commands, type ExtensionContext } from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { trackActiveConfig } from './active-config';
import { followDebugSessions } from './adapter-events';
import { DisplayChannel } from './display-channel';
import { createLanguageClient } from './language-client';
import { registerLaunching } from './launch-configurations';
import { revealProblem } from './reveal-problem';

let languageClient: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const display = new DisplayChannel();
  context.subscriptions.push(
    display,
    commands.registerCommand('rvlab.showDisplay', () => display.show()),
    ...trackActiveConfig(),
    ...registerLaunching(),
    followDebugSessions({
      stdout: (text) => display.append(text),
      'rvlab/displayReset': ({ text }) => display.reset(text),
      'rvlab/problem': (problem) => void revealProblem(problem),
    }),
  );
  languageClient = createLanguageClient(context);
  await languageClient.start();
}

export async function deactivate(): Promise<void> {
  await languageClient?.stop();
}
