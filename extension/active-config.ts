import { commands, type Disposable, window, workspace } from 'vscode';
import { isConfigDocument } from './documents';

/** F5 and the run button apply to a JSON file only while the context key says that it is one of our configs. */
export function trackActiveConfig(): Disposable[] {
  let last: boolean | undefined;
  const update = (): void => {
    const document = window.activeTextEditor?.document;
    const isConfig = document !== undefined && isConfigDocument(document);
    if (isConfig !== last) void commands.executeCommand('setContext', 'rvlab.configIsActive', isConfig);
    last = isConfig;
  };
  update();
  return [window.onDidChangeActiveTextEditor(update), workspace.onDidChangeTextDocument(update)];
}
