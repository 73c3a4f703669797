import { commands, debug, type Disposable, type Uri, ViewColumn, type WebviewPanel, window, workspace } from 'vscode';
import { messageOf } from '../../base/support/user-error';
import { editorInSight } from '../documents';
import { type MachineSession, selectedFrameId } from '../running/machine-session';
import type { FromMachine, ToMachine } from '../webviews/machine/messages';
import { loadPage } from './webview-page';

/** In pixels. The code has 65 or 80 columns with their margins, and the view its narrow or its full layout. */
const CODE = { least: 650, full: 770 };
const VIEW = { least: 370, full: 510 };

/** Room that is left over goes first to the view's full layout, and then to the code. */
function viewWidthIn(room: number): number {
  return Math.max(VIEW.least, Math.min(VIEW.full, room - CODE.least), room - CODE.full);
}

/** VS Code halves the room, which leaves a small screen too little for the code. Sizes that the user has set stay. */
async function leaveRoomForCode(): Promise<void> {
  const layout = await commands.executeCommand<{ orientation: number; groups: { size: number; groups?: unknown }[] }>(
    'vscode.getEditorLayout',
  );
  const [left, right, ...others] = layout.groups;
  const isHalved = layout.orientation === 0 && right && others.length === 0 && Math.abs(left.size - right.size) <= 2;
  if (!isHalved || left.groups || right.groups) return;
  const width = viewWidthIn(left.size + right.size);
  if (width >= right.size) return;
  const groups = [{ size: left.size + right.size - width }, { size: width }];
  await commands.executeCommand('vscode.setEditorLayout', { orientation: 0, groups });
}

/** The editor tab that shows the whole machine. Its page asks for the state, and is poked when there is a new one. */
export function registerMachineView(session: MachineSession, extension: Uri): Disposable[] {
  let panel: WebviewPanel | undefined;
  let openedFor: number | undefined;
  let wantsKeyboard = false;
  const post = (message: ToMachine): void => void (panel?.visible && panel.webview.postMessage(message));
  const poke = (): void => post({ kind: 'poke' });

  const receive = async (message: FromMachine): Promise<void> => {
    const frameId = selectedFrameId();
    if (message.kind === 'query') {
      const state =
        session.status &&
        (await session.request('rvlab/machine', { ...message.query, frameId }).catch(() => undefined));
      // Also to a page that has been hidden meanwhile, which would otherwise wait for ever.
      void panel?.webview.postMessage({ kind: 'state', state } satisfies ToMachine);
      if (wantsKeyboard) post({ kind: 'focusKeyboard' });
      wantsKeyboard = false;
      return;
    }
    if (message.kind === 'key') await session.request('rvlab/type', message);
    else if (message.kind === 'assign') await session.request('rvlab/assign', { ...message, frameId });
    else if (message.kind === 'why') await session.request('rvlab/why', { ...message, frameId });
    else await session.request('rvlab/toggleWatch', message);
    poke();
  };

  const show = (preserveFocus: boolean): void => {
    if (panel) return void ((!panel.visible || !preserveFocus) && panel.reveal(undefined, preserveFocus));
    // The active group may be the walkthrough's, and a third column leaves too little room.
    const viewColumn =
      (editorInSight()?.viewColumn ?? ViewColumn.One) === ViewColumn.One ? ViewColumn.Two : ViewColumn.One;
    panel = window.createWebviewPanel('rvlab.machine', 'Machine', { viewColumn, preserveFocus });
    if (viewColumn === ViewColumn.Two) void leaveRoomForCode();
    // VS Code locks the group by itself only if the view is the first thing in it. Files would open over the view.
    const locking = panel.onDidChangeViewState(({ webviewPanel }) => {
      if (!webviewPanel.active || window.tabGroups.all.length < 2) return;
      locking.dispose();
      void commands.executeCommand('workbench.action.lockEditorGroup');
    });
    panel.onDidDispose(() => (panel = undefined));
    panel.webview.onDidReceiveMessage((message: FromMachine) =>
      receive(message).catch((error: unknown) => post({ kind: 'error', message: messageOf(error) })),
    );
    void loadPage(panel.webview, extension, 'machine');
  };

  return [
    session.on('rvlab/status')(({ run }) => {
      if (run !== openedFor && workspace.getConfiguration('rvlab').get('machineView.openWithSession')) show(true);
      openedFor = run;
      poke();
    }),
    session.on('left')(poke),
    debug.onDidChangeActiveStackItem(poke),
    commands.registerCommand('rvlab.showMachine', () => show(false)),
    // Key bindings may name the second.
    ...['rvlab.focusKeyboard', 'rvlab.pixels.focus'].map((name) =>
      commands.registerCommand(name, () => {
        wantsKeyboard = true;
        show(false);
        poke();
      }),
    ),
    { dispose: () => void panel?.dispose() },
  ];
}
