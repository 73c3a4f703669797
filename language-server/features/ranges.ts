import type { Range, TextEdit as LspTextEdit } from 'vscode-languageserver';
import type { SourceText, Span, TextEdit } from '../../base/text/source-text';

export function rangeOf(source: SourceText, { start, end }: Span): Range {
  return { start: source.positionAt(start), end: source.positionAt(end) };
}

export function spanOf(source: SourceText, { start, end }: Range): Span {
  return { start: source.offsetAt(start), end: source.offsetAt(end) };
}

export function editsOf(source: SourceText, edits: readonly TextEdit[]): LspTextEdit[] {
  return edits.map(({ span, text }) => ({ range: rangeOf(source, span), newText: text }));
}
