import { type CodeAction, CodeActionKind } from 'vscode-languageserver';
import type { Problem } from '../../emulator/text/problems';
import type { Span } from '../../emulator/text/source-text';
import { diagnosticOf } from './diagnostics';
import { editsOf } from './ranges';

export function quickFixes(uri: string, problems: readonly Problem[], selection: Span): CodeAction[] {
  return problems.flatMap((problem) => {
    const { fix, span, source } = problem;
    if (!fix || span.end < selection.start || span.start > selection.end) return [];
    const edit = { changes: { [uri]: editsOf(source, fix.edits) } };
    return [
      {
        title: fix.title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnosticOf(problem)],
        isPreferred: true,
        edit,
      },
    ];
  });
}
