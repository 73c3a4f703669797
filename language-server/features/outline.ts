import { type DocumentSymbol, type FoldingRange, FoldingRangeKind, SymbolKind } from 'vscode-languageserver';
import { hex } from '../../base/isa/numbers';
import { lastAtMost } from '../../base/support/search';
import type { Span } from '../../base/text/source-text';
import type { Program } from '../../toolchain/assembler/program';
import { type Definition, isNumericLabel } from '../../toolchain/assembler/symbols/symbol-table';
import { rangeOf } from './ranges';

/** Each named label with the statements up to the next one. */
function sections({ symbols, syntax: { statements } }: Program): { label: Definition; span: Span }[] {
  const labels = symbols.definitions.filter(({ name }) => !isNumericLabel(name));
  return labels.map((label, index) => {
    const next = labels.at(index + 1)?.span.start ?? Infinity;
    if (label.kind === 'constant') return { label, span: label.span };
    const last = statements[lastAtMost(statements.length, (at) => statements[at].start, next - 1)];
    return { label, span: { start: label.span.start, end: Math.max(label.span.end, Math.min(last.end, next)) } };
  });
}

export function symbolKindOf({ kind, isData }: Definition): SymbolKind {
  if (kind === 'label') return isData ? SymbolKind.Variable : SymbolKind.Function;
  return kind === 'macro' ? SymbolKind.Method : SymbolKind.Constant;
}

export function documentSymbols(program: Program): DocumentSymbol[] {
  return sections(program).map(({ label, span }) => ({
    name: label.name,
    detail: label.kind === 'macro' ? 'macro' : (label.register ?? hex(label.address)),
    kind: symbolKindOf(label),
    range: rangeOf(program.source, span),
    selectionRange: rangeOf(program.source, label.span),
  }));
}

/** Whether the query's letters occur in the name in order. */
export function matchesQuery(name: string, query: string): boolean {
  let position = 0;
  return [...query.toLowerCase()].every((letter) => (position = name.toLowerCase().indexOf(letter, position) + 1) > 0);
}

export function foldingRanges(program: Program): FoldingRange[] {
  const { source, syntax } = program;
  const ranges: FoldingRange[] = sections(program).map(({ span }) => ({
    startLine: source.lineOf(span.start),
    endLine: source.lineOf(span.end),
  }));
  let block: FoldingRange | undefined;
  for (const { start, end } of syntax.comments) {
    const line = source.lineOf(start);
    if (source.text.slice(source.lineSpan(line).start, start).trim() !== '') continue;
    if (block?.endLine !== line - 1)
      ranges.push((block = { startLine: line, endLine: line, kind: FoldingRangeKind.Comment }));
    block.endLine = source.lineOf(end);
  }
  return ranges.filter(({ startLine, endLine }) => endLine > startLine);
}
