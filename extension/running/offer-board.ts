import { window } from 'vscode';
import type { BoardName } from '../../base/board/boards';
import { relaunch } from './launch-configurations';
import type { MachineSession } from './machine-session';

export async function offerBoard({ selected }: MachineSession, board: BoardName): Promise<void> {
  const message = `This program seems to be written for QEMU's ${board} board. To choose that for good, add "board": "${board}" to its launch configuration.`;
  if (selected && (await window.showWarningMessage(message, `Run on the ${board} board`)))
    await relaunch(selected, { board });
}
