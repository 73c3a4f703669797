import { commands, type Disposable, type Uri, type WebviewView, window } from 'vscode';
import type { MachineSession } from './machine-session';
import { loadPage } from './webview-page';
import type { FromPixels, ToPixels } from './webviews/pixels/messages';

const VIEW = 'rvlab.pixels';
const FRAME_MS = 40;

/** The pixel display. While the machine runs and the view can be seen, it asks for one frame after the other. */
export function registerPixelView(session: MachineSession, extension: Uri): Disposable[] {
  let view: WebviewView | undefined;
  let nextFrame: NodeJS.Timeout | undefined;
  let isOffered = false;

  const refresh = async (): Promise<void> => {
    if (!view?.visible) return;
    const message: ToPixels = {
      pixels: session.status?.hasPixels ? await session.request('rvlab/pixels', {}) : undefined,
    };
    void view?.webview.postMessage(message);
    clearTimeout(nextFrame);
    if (message.pixels && session.status?.running) nextFrame = setTimeout(() => void refresh(), FRAME_MS);
  };
  const offer = async (): Promise<void> => {
    const hasPixels = session.status?.hasPixels ?? false;
    if (hasPixels !== isOffered) {
      isOffered = hasPixels;
      await commands.executeCommand('setContext', 'rvlab.hasPixels', hasPixels);
      if (hasPixels) await commands.executeCommand(`${VIEW}.open`, { preserveFocus: true });
    }
    await refresh();
  };
  const resolveWebviewView = (resolved: WebviewView): void => {
    view = resolved;
    resolved.onDidDispose(() => (view = undefined));
    resolved.webview.onDidReceiveMessage((message: FromPixels) =>
      message.kind === 'key' ? session.request('rvlab/type', { text: message.text }) : refresh(),
    );
    loadPage(resolved.webview, extension, 'pixels');
  };
  return [
    window.registerWebviewViewProvider(VIEW, { resolveWebviewView }),
    session.on('rvlab/status')(offer),
    session.on('ended')(offer),
    { dispose: () => clearTimeout(nextFrame) },
  ];
}
