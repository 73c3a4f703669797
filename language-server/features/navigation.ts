import { type DocumentHighlight, DocumentHighlightKind } from 'vscode-languageserver';
import type { FileAnalysis } from '../../analysis/lints/file-analysis';
import { csrNamed } from '../../base/isa/csrs';
import { type Place, type Span, touches } from '../../base/text/source-text';
import { registerOf } from '../../toolchain/assembler/instructions/match-form';
import type { Program } from '../../toolchain/assembler/program';
import { type AssemblySymbol, isDefinition, isNumericLabel } from '../../toolchain/assembler/symbols/symbol-table';
import { nameOf } from '../../toolchain/assembler/syntax/tree';
import type { Project } from '../../toolchain/project/load-project';
import { rangeOf } from './ranges';
import { symbolsAt, type SymbolUse } from './symbol-at';

export interface Occurrence extends Place {
  readonly isDeclaration: boolean;
}

const START: Span = { start: 0, end: 0 };

export function distinctPlaces<Item extends Place>(places: readonly Item[]): Item[] {
  return [...new Map(places.map((place) => [`${place.source.path}\n${place.span.start}`, place])).values()];
}

/** Where a config gives a name, without the quotes. */
function declarationInConfig({ config, source }: Project, name: string): Place | undefined {
  const span = config.predefined.find((symbol) => symbol.name === name)?.span;
  return span && { source, span: { start: span.start + 1, end: span.end - 1 } };
}

/** A program's name leads to its file, and a device's to the config. */
export function definitions(analysis: FileAnalysis, offset: number): Place[] {
  const places = symbolsAt(analysis, offset).flatMap(({ project, symbol }): Place[] => {
    if (isDefinition(symbol)) return [symbol];
    if (symbol.kind === 'device')
      return project.standalone
        ? []
        : [declarationInConfig(project, symbol.name) ?? { source: project.source, span: START }];
    const target = project.programs.find(({ address }) => address === symbol.address);
    return target
      ? [{ source: target.source, span: target.code.find(({ unit }) => unit === target.files[0])?.head ?? START }]
      : [];
  });
  const included = analysis.uses[0].program.files.filter(
    ({ includedAt }) => includedAt?.source === analysis.uses[0].file.source && touches(includedAt.span, offset),
  );
  const imported = analysis.uses[0].program.files
    .filter(({ file }) => file === analysis.uses[0].file.source)
    .flatMap(({ imports }) => imports.filter(({ span }) => touches(span, offset)));
  const targets = [...included.map(({ file }) => file), ...imported.map(({ source }) => source)];
  return distinctPlaces([...places, ...targets.map((source) => ({ source, span: START }))]);
}

/** Numeric labels aside, a name stands for one thing in its file, however often it is defined. */
function occurrencesIn({ symbols, files }: Program, symbol: AssemblySymbol): Occurrence[] {
  const moduleOf = (one: AssemblySymbol): number => (isDefinition(one) ? symbols.moduleAt(one.order) : 0);
  const isSymbol = (other: AssemblySymbol): boolean =>
    other === symbol ||
    (other.name === symbol.name &&
      !isNumericLabel(symbol.name) &&
      moduleOf(other) === moduleOf(symbol) &&
      (other.kind === 'macro') === (symbol.kind === 'macro'));
  const declarations = symbols.definitions.filter((definition) => isSymbol(definition) && !definition.isPasted);
  const uses = [...symbols.references, ...symbols.declarations].filter(
    (reference) => isSymbol(reference.symbol) && files.some(({ file }) => file === reference.source),
  );
  return [...declarations, ...uses].map(({ source, span }, index) => ({
    source,
    span,
    isDeclaration: index < declarations.length,
  }));
}

/** A label belongs to its file; a predefined name to the config and all its programs. */
export function occurrences(uses: readonly SymbolUse[]): Occurrence[] {
  const found = uses.flatMap(({ project, program, symbol }) => {
    if (isDefinition(symbol)) return occurrencesIn(program, symbol);
    const declaration = declarationInConfig(project, symbol.name);
    return [
      ...(declaration ? [{ ...declaration, isDeclaration: true }] : []),
      ...project.programs.flatMap((other) => occurrencesIn(other, symbol)),
    ];
  });
  return distinctPlaces(found);
}

/** Also marks a register or CSR, under any of its names, with its writes told from its reads. */
export function highlights(analysis: FileAnalysis, offset: number): DocumentHighlight[] {
  const { source } = analysis;
  const highlight = (span: Span, isWrite: boolean): DocumentHighlight => ({
    range: rangeOf(source, span),
    kind: isWrite ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
  });
  const use = symbolsAt(analysis, offset).at(0);
  if (use) return occurrencesIn(use.file, use.symbol).map(({ span, isDeclaration }) => highlight(span, isDeclaration));

  const operands = analysis.uses[0].file.code.flatMap(({ syntax, form }) =>
    syntax.operands.map((operand, index) => {
      const role = form?.roles[index];
      const isWrite = role === 'rd' || role === 'rt' || (role === 'csr' && form?.mnemonic !== 'csrr');
      return { span: operand.expression, isWrite, key: registerOf(operand) ?? csrNamed(nameOf(operand) ?? '') };
    }),
  );
  const wanted = operands.find(({ span }) => touches(span, offset))?.key;
  return operands
    .filter(({ key }) => wanted !== undefined && key === wanted)
    .map(({ span, isWrite }) => highlight(span, isWrite));
}
