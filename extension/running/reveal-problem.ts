import { Position, Range, window } from 'vscode';
import type { CustomEvents } from '../../debug-adapter/protocol/custom-protocol';
import { uriOf } from '../documents';
import { asNotification } from '../notifications';

export async function revealProblem({ file, line, column, message }: CustomEvents['rvlab/problem']): Promise<void> {
  const position = new Position(line - 1, column - 1);
  // An ELF file has no text to show.
  await window
    .showTextDocument(uriOf(file), { selection: new Range(position, position) })
    .then(undefined, () => undefined);
  await window.showErrorMessage(asNotification(`Nothing was started. ${message}`));
}
