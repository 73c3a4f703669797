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
import { looksLikeConfig } from '../toolchain/config/parse-config';
import { isAssemblyPath, isJsonPath } from '../toolchain/project/file-access';

export function workspaceRoots(): string[] {
  return (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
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
  const unsaved = workspace.textDocuments.filter(
    (document) =>
      document.isDirty && !document.isUntitled && (isAssemblyDocument(document) || isConfigDocument(document)),
  );
  const saved = await Promise.all(unsaved.map(save));
  return saved.every(Boolean);
}

/** The focus may be beside the code: in the walkthrough, the Machine view, or the Output panel, which counts as an editor. */
export const editorInSight = (): TextEditor | undefined =>
  [window.activeTextEditor, ...window.visibleTextEditors].find((editor) => editor?.viewColumn !== undefined);

/** Brings a line, counted from 1, into sight without taking the focus. Its file takes the place of the code that is shown. */
export async function revealLine(file: string, line: number): Promise<void> {
  const uri = Uri.file(file);
  const editor =
    window.visibleTextEditors.find(({ document }) => document.uri.fsPath === uri.fsPath) ??
    (await window.showTextDocument(uri, {
      preserveFocus: true,
      viewColumn: editorInSight()?.viewColumn ?? ViewColumn.One,
    }));
  editor.revealRange(new Range(line - 1, 0, line - 1, 0), TextEditorRevealType.InCenterIfOutsideViewport);
}
