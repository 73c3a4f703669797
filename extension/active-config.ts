import { commands, type Disposable, type TextDocument, window, workspace } from 'vscode';
import { looksLikeConfig } from '../emulator/config/parse-config';
import { isJsonPath } from '../emulator/project/load-project';

export function isConfigDocument(document: TextDocument): boolean {
  return isJsonPath(document.fileName) && looksLikeConfig(document.getText());
}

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
