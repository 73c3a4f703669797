import { commands, type Disposable, TextEditorSelectionChangeKind, window, workspace } from 'vscode';
import type { MachineSession } from './machine-session';

/** When a program that has just been started or continued waits for a key, puts the focus where keys go. */
export function registerKeyboardFocus(machine: MachineSession): Disposable[] {
  let mayMove = true;
  const leaveAlone = (): void => void (machine.selected && machine.status?.running !== false && (mayMove = false));
  return [
    machine.on('left')(() => (mayMove = true)),
    machine.on('stopped')(() => (mayMove = true)),
    machine.on('rvlab/status')(({ keyTarget }) => {
      if (!keyTarget || !mayMove) return;
      mayMove = false;
      const showsPixels =
        keyTarget === 'pixels' && workspace.getConfiguration('rvlab').get('machineView.openWithSession');
      void commands.executeCommand(showsPixels ? 'rvlab.focusKeyboard' : 'workbench.debug.action.focusRepl');
    }),
    window.onDidChangeTextEditorSelection(({ kind }) => {
      if (kind === TextEditorSelectionChangeKind.Keyboard || kind === TextEditorSelectionChangeKind.Mouse) leaveAlone();
    }),
    window.onDidChangeActiveTextEditor(leaveAlone),
  ];
}
