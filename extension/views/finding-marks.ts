import { Diagnostic, DiagnosticSeverity, type Disposable, languages, ThemeColor, window, workspace } from 'vscode';
import { BASIS_NAMES } from '../../analysis/findings/explanation';
import type { Explanation } from '../../analysis/findings/trail-step';
import { disk } from '../../host/disk';
import { revealLine, uriOf } from '../documents';
import type { MachineSession } from '../running/machine-session';
import { LineMarks } from './line-marks';

/** Marks a finding's lines, and shows its message where the debugger does not stop for it. That stays until the file is edited or run again. */
export function registerFindingMarks(machine: MachineSession): Disposable[] {
  const problems = languages.createDiagnosticCollection('rvlab-run');
  const note = window.createTextEditorDecorationType({
    after: { margin: '0 0 0 2em', color: new ThemeColor('editorWarning.foreground') },
  });
  const lines = new LineMarks();
  let hasRevealed = false;
  let run: number | undefined;

  const draw = (): void => {
    for (const editor of window.visibleTextEditors)
      editor.setDecorations(
        note,
        (problems.get(editor.document.uri) ?? []).map(({ range, message }) => ({
          range,
          renderOptions: { after: { contentText: message } },
        })),
      );
  };
  const mark = async (finding: Explanation & { isAtStop: boolean }): Promise<void> => {
    const { file, line, basis, trail, isAtStop } = finding;
    const message = `${BASIS_NAMES[basis]}: ${trail
      .map((step) => step.message)
      .filter((_, index) => index === 0 || index === trail.length - 1)
      .join(' ')}`;
    lines.show([finding]);
    if (isAtStop || line === 0 || !disk.isFile(file)) return;
    const isFirst = !hasRevealed;
    hasRevealed = true;
    const document = await workspace.openTextDocument(uriOf(file));
    const { range, firstNonWhitespaceCharacterIndex } = document.lineAt(Math.min(line, document.lineCount) - 1);
    const code = range.with(range.start.with(undefined, firstNonWhitespaceCharacterIndex));
    const problem = Object.assign(new Diagnostic(code, message, DiagnosticSeverity.Warning), {
      source: 'the last run',
    });
    problems.set(document.uri, [...(problems.get(document.uri) ?? []), problem]);
    if (isFirst) await revealLine(file, line);
    draw();
  };
  const startOver = (): void => {
    hasRevealed = false;
    problems.clear();
    lines.show([]);
    draw();
  };
  return [
    problems,
    note,
    lines,
    machine.on('rvlab/finding')(mark),
    machine.on('rvlab/status')((status) => {
      if (status.run !== run) startOver();
      run = status.run;
    }),
    window.onDidChangeVisibleTextEditors(draw),
    workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length === 0 || !problems.has(document.uri)) return;
      problems.delete(document.uri);
      draw();
    }),
  ];
}
