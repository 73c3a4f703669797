import { commands, type Disposable, type Uri, type WebviewView, window } from 'vscode';
import type { MachineSession } from '../running/machine-session';
import type { FromTimeline, ToTimeline } from '../webviews/timeline/messages';
import { loadPage } from './webview-page';

/** Passes messages between the timeline's page and the debug adapter. */
export function registerTimeline(session: MachineSession, extension: Uri): Disposable[] {
  let view: WebviewView | undefined;
  const post = (message: ToTimeline): void => void (view?.visible && view.webview.postMessage(message));
  const postStatus = (): void => post({ kind: 'status', status: session.status });

  const receive = async (message: FromTimeline): Promise<void> => {
    if (message.kind === 'ready') postStatus();
    else if (message.kind === 'travel') await session.request('rvlab/travel', { cycle: message.cycle });
    else post({ kind: 'window', window: await session.request('rvlab/timeline', message) });
  };
  const resolveWebviewView = (resolved: WebviewView): void => {
    view = resolved;
    resolved.onDidDispose(() => (view = undefined));
    resolved.webview.onDidReceiveMessage(receive);
    void loadPage(resolved.webview, extension, 'timeline');
  };
  return [
    window.registerWebviewViewProvider('rvlab.timeline', { resolveWebviewView }),
    commands.registerCommand('rvlab.showTimeline', async () => {
      await commands.executeCommand('setContext', 'rvlab.isActive', true);
      await commands.executeCommand('rvlab.timeline.focus');
    }),
    session.on('rvlab/status')(postStatus),
    session.on('left')(postStatus),
  ];
}
