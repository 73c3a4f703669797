import { debug, type DebugConfiguration, window } from 'vscode';
import type { CustomEvents } from '../debug-adapter/custom-protocol';

export async function offerBoard({ board }: CustomEvents['rvlab/otherBoard']): Promise<void> {
  const session = debug.activeDebugSession;
  if (session?.type !== 'rvlab') return;
  // VS Code's own keys, which begin with underscores, belong to the old session.
  const kept = Object.entries(session.configuration).filter(([key]) => !key.startsWith('__'));
  const message = `This program seems to be written for QEMU's ${board} board. To choose that for good, add "board": "${board}" to its launch configuration.`;
  if ((await window.showWarningMessage(message, `Run on the ${board} board`)) === undefined) return;
  await debug.stopDebugging(session);
  await debug.startDebugging(session.workspaceFolder, {
    ...Object.fromEntries(kept),
    board,
  } as unknown as DebugConfiguration);
}
