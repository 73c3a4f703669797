import { type CodeAction, CodeActionKind, type Command } from 'vscode-languageserver';
import type { FileAnalysis } from '../../analysis/lints/file-analysis';
import { type Fix, type Problem, PROBLEM_KINDS } from '../../base/text/problems';
import type { Span } from '../../base/text/source-text';
import { ignoreOnLine } from '../../toolchain/assembler/syntax/suppression';
import { diagnosticOf } from './diagnostics';
import { fixAllPortability } from './fix-all';
import { editsOf } from './ranges';

export const FIX_ALL_KIND = `${CodeActionKind.SourceFixAll}.rvlab`;

export interface ActionRequest {
  readonly uri: string;
  readonly selection: Span;
  /** The kinds that the client asks for, if it names any. */
  readonly only?: readonly string[];
  /** No text edit can remove a mark that the editor hides, so that takes a command of the editor's. */
  readonly removeByteOrderMark?: Command;
}

const inSelection = ({ span }: Problem, { start, end }: Span): boolean => span.end >= start && span.start <= end;

function actionFor(problem: Problem, { title, edits }: Fix, uri: string): CodeAction {
  return {
    title,
    kind: CodeActionKind.QuickFix,
    diagnostics: [diagnosticOf(problem)],
    edit: { changes: { [uri]: editsOf(problem.source, edits) } },
  };
}

export function quickFixes(problems: readonly Problem[], { uri, selection }: ActionRequest): CodeAction[] {
  return problems.flatMap((problem) =>
    problem.fix && inSelection(problem, selection)
      ? [{ ...actionFor(problem, problem.fix, uri), isPreferred: true }]
      : [],
  );
}

export function codeActions(
  analysis: FileAnalysis,
  problems: readonly Problem[],
  request: ActionRequest,
): CodeAction[] {
  const { source, uses } = analysis;
  const { uri, selection, only } = request;
  const isPortability = ({ code }: Problem): boolean => PROBLEM_KINDS[code] === 'portability';
  const command = problems.some(({ code, fix }) => code === 'byte-order-mark' && !fix)
    ? request.removeByteOrderMark
    : undefined;
  const fixAll = (kind: string): CodeAction[] => {
    const use = uses.find(
      ({ program, file }) => file.source === program.source && program.problems.some(isPortability),
    );
    const edit = use && fixAllPortability(use);
    if (!edit && !command) return [];
    return [
      {
        title: "Fix all portability warnings, for the course's assembler",
        kind,
        command,
        edit: edit && { changes: { [uri]: editsOf(source, [edit]) } },
      },
    ];
  };
  if (only && !only.some((kind) => CodeActionKind.QuickFix.startsWith(kind)))
    return only.some((kind) => FIX_ALL_KIND.startsWith(kind)) ? fixAll(FIX_ALL_KIND) : [];

  const selected = problems.filter((problem) => inSelection(problem, selection));
  const diagnostics = selected.filter(isPortability).map(diagnosticOf);
  const ignorable = selected.filter(({ severity, code }) => severity !== 'error' && code !== 'byte-order-mark');
  return [
    ...quickFixes(problems, request),
    ...(diagnostics.length > 0 ? fixAll(CodeActionKind.QuickFix).map((action) => ({ ...action, diagnostics })) : []),
    ...ignorable.map((problem) => actionFor(problem, ignoreOnLine(problem, uses[0].file.syntax.comments), uri)),
  ];
}
