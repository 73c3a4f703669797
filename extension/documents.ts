import {
  Range,
  type TextDocument,
  type TextEditor,
  TextEditorRevealType,
  Uri,
  ViewColumn,
  window,
  workspace,
} from 'vscode';
import { filesRead } from '#editor/files';
import { addressOfPath, pathOfAddress } from '#host/addresses';
import { looksLikeConfig } from '../toolchain/config/parse-config';
import { isAssemblyPath, isJsonPath } from '../toolchain/project/file-access';

/** Unlike `fsPath`, this holds in a browser too, where no file is on a disk. */
export const pathOf = (uri: Uri): string => pathOfAddress(uri.toString()) ?? uri.fsPath;

export const uriOf = (path: string): Uri => Uri.parse(addressOfPath(path));

export const isFileUri = (uri: Uri): boolean => pathOfAddress(uri.toString()) !== undefined;

export function workspaceRoots(): string[] {
  return (workspace.workspaceFolders ?? []).map(({ uri }) => pathOf(uri));
}

export function isAssemblyDocument({ languageId, fileName }: TextDocument): boolean {
  return languageId === 'riscv' || isAssemblyPath(fileName);
}

export function isConfigDocument(document: TextDocument): boolean {
  return isJsonPath(document.fileName) && looksLikeConfig(document.getText());
}

/** Before a test run VS Code saves too. That overtakes the first try, which then counts as failed. */
async function save(document: TextDocument): Promise<boolean> {
  return (await document.save()) || (await document.save()) || !document.isDirty;
}

/** The adapter reads files from disk. VS Code itself saves only one editor group, and only if a setting says so. */
export async function saveSources(): Promise<boolean> {
  if (workspace.workspaceFolders?.every(({ uri }) => !isFileUri(uri)) && workspaceRoots().length > 0) {
    void window.showErrorMessage(
      'This workspace is not on your disk, so RV Lab cannot run it here. Clone it, or open it in a browser on vscode.dev.',
    );
    return false;
  }
  const unsaved = workspace.textDocuments.filter(
    (document) =>
      document.isDirty && !document.isUntitled && (isAssemblyDocument(document) || isConfigDocument(document)),
  );
  const saved = await Promise.all(unsaved.map(save));
  await filesRead();
  return saved.every(Boolean);
}

/** The focus may be beside the code: in the walkthrough, the Machine view, or the Output panel, which counts as an editor. */
export const editorInSight = (): TextEditor | undefined =>
  [window.activeTextEditor, ...window.visibleTextEditors].find((editor) => editor?.viewColumn !== undefined);

export function pathInSight(): string | undefined {
  const uri = editorInSight()?.document.uri;
  return uri && pathOf(uri);
}

/** Brings a line, counted from 1, into sight without taking the focus. Its file takes the place of the code that is shown. */
export async function revealLine(file: string, line: number): Promise<void> {
  const uri = uriOf(file);
  const editor =
    window.visibleTextEditors.find(({ document }) => pathOf(document.uri) === pathOf(uri)) ??
    (await window.showTextDocument(uri, {
      preserveFocus: true,
      viewColumn: editorInSight()?.viewColumn ?? ViewColumn.One,
    }));
  editor.revealRange(new Range(line - 1, 0, line - 1, 0), TextEditorRevealType.InCenterIfOutsideViewport);
}
