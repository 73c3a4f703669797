import { commands, debug, type DebugConfiguration, type Disposable, window, workspace } from 'vscode';
import { isJsonPath } from '../../toolchain/project/file-access';
import { isConfigDocument } from '../documents';
import { resolveDebugConfiguration } from './launch-configurations';

/**
 * VS Code picks F5's debugger by language, from context keys that may lag behind the editor on a busy computer. So the
 * type `rvlab-config` claims a JSON file until it is known to be someone else's, and hands back an F5 that came earlier.
 */
export class ActiveConfig implements Disposable {
  /** Settles once VS Code has the keys for the present editor. */
  published: Promise<unknown> = Promise.resolve();
  private readonly otherJson = new Set<string>();
  private state?: string;
  private isHandingBack = false;
  private readonly listeners = [
    window.onDidChangeActiveTextEditor(() => this.update()),
    workspace.onDidChangeTextDocument(() => this.update()),
    debug.registerDebugConfigurationProvider('rvlab-config', {
      resolveDebugConfiguration: (folder, given) =>
        this.update() ? resolveDebugConfiguration(folder, given) : this.handBack(given),
    }),
  ];

  constructor() {
    this.update();
  }

  dispose(): void {
    for (const listener of this.listeners) listener.dispose();
  }

  /** Gives whether the editor shows a config. */
  private update(): boolean {
    const document = window.activeTextEditor?.document;
    const isConfig = document !== undefined && isConfigDocument(document);
    // A remote window spells `resourcePath` as in a URI.
    for (const path of document && isJsonPath(document.fileName) ? [document.uri.fsPath, document.uri.path] : [])
      this.otherJson[isConfig ? 'delete' : 'add'](path);
    const state = `${isConfig} ${this.otherJson.size}`;
    if (state === this.state) return isConfig;
    this.state = state;
    this.published = Promise.all([
      commands.executeCommand('setContext', 'rvlab.configIsActive', isConfig),
      commands.executeCommand('setContext', 'rvlab.otherJson', [...this.otherJson]),
    ]);
    return isConfig;
  }

  /** Only once: if the file is still claimed then, it would go round for ever. */
  private handBack({ noDebug }: DebugConfiguration): undefined {
    if (this.isHandingBack) return;
    this.isHandingBack = true;
    void this.published
      .then(() => commands.executeCommand(noDebug ? 'workbench.action.debug.run' : 'workbench.action.debug.start'))
      .finally(() => (this.isHandingBack = false));
  }
}
