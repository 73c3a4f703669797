import { Position, Range, Uri, window } from 'vscode';
import type { CustomEvents } from '../debug-adapter/custom-protocol';

export async function revealProblem({ file, line, column, message }: CustomEvents['rvlab/problem']): Promise<void> {
  const position = new Position(line - 1, column - 1);
  await window.showTextDocument(Uri.file(file), { selection: new Range(position, position) });
  // A notification turns [text](target) into a link, and the message quotes the user's source.
  await window.showErrorMessage(`Nothing was started. ${message.replaceAll('](', '] (')}`);
}
