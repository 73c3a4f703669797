import { Uri, workspace } from 'vscode';
import { utf8Of } from '../base/support/bytes';
import { decodeText } from '../base/text/decode-text';

/** Saves the file and writes it again as plain UTF-8; the editor then reloads it. */
export async function removeByteOrderMark(address: string): Promise<void> {
  const uri = Uri.parse(address);
  const document = await workspace.openTextDocument(uri);
  if (document.isDirty && !(await document.save())) return;
  const { text, hasByteOrderMark } = decodeText(uri.fsPath, await workspace.fs.readFile(uri));
  if (hasByteOrderMark) await workspace.fs.writeFile(uri, utf8Of(text));
}
