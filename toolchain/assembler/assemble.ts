import { basename } from '#host/paths';
import { groupBy } from '../../base/support/group-by';
import { quoted } from '../../base/support/wording';
import { distinctProblems, type Problem } from '../../base/text/problems';
import { type SourceText, type Span, spanning } from '../../base/text/source-text';
import { COURSE_DIALECT, type Dialect } from './dialect';
import { emit, wordsOf } from './layout/emit';
import { earlyScope, evaluate } from './symbols/evaluate';
import { Layout } from './layout/layout';
import { checkConstantPortability } from './portability/constants';
import { checkInstructionPortability } from './portability/instructions';
import { LabelPortability } from './portability/labels';
import { checkTextPortability } from './portability/text';
import { Preprocessor } from './expansion/preprocess';
import type { Program } from './program';
import { withoutIgnored } from './syntax/suppression';
import { type PredefinedSymbol, SymbolTable } from './symbols/symbol-table';
import { namesIn } from './syntax/tree';
import { lineIn, macroCallOf, type Unit, writtenItem } from './unit';
import type { Includer } from './expansion/unit-reader';

export interface AssemblyOptions {
  readonly address: number;
  /** Where data starts, if not after the code. */
  readonly dataAddress?: number;
  readonly predefined: readonly PredefinedSymbol[];
  /** By default the course's. */
  readonly dialect?: Dialect;
  /** The edition of the course whose assembler to warn about; none if absent. */
  readonly portableTo?: number;
  readonly include?: Includer;
  /** The program's further files. */
  readonly others?: readonly SourceText[];
}

/** The place in a line of its file that something in an inline text stands for. */
function spanInFile(unit: Unit, span: Span): Span {
  const { file, problems } = unit;
  const line = file.lineSpan(Math.min(lineIn(unit, span.start), file.lineCount - 1));
  const [text, wanted] = [file.slice(line), problems.source.slice(span)];
  const at = text.indexOf(wanted);
  if (at >= 0) return { start: line.start + at, end: line.start + at + wanted.length };
  return { start: line.end - text.trimStart().length, end: line.start + text.trimEnd().length };
}

/** What is wrong within a macro is shown where the file calls it. */
function passToCaller(unit: Unit): void {
  if (!unit.expansion) return;
  const { syntax, unit: caller } = writtenItem(unit.expansion.call);
  const macro = macroCallOf(unit);
  for (const { code, span, message, severity } of unit.problems.sorted()) {
    const add = (where: Span, text: string): void =>
      caller.problems.add(code, where, text, undefined, severity !== 'info');
    const { source } = unit.problems;
    if (macro) {
      const where = `${basename(unit.file.path)}:${lineIn(unit, span.start) + 1}`;
      add(spanning(syntax.head ?? syntax, syntax), `In the macro ${quoted(macro.name)}, at ${where}: ${message}`);
    } else {
      add(
        spanInFile(unit, span),
        `${message} The line stands for ${quoted(source.lineText(source.lineOf(span.start)).trim())}.`,
      );
    }
  }
}

const BRANCH_REACH = 4096;

/** By their order: the branches that reach less than `reach` and need more. */
function branchesBeyond(reach: number, { placed }: Layout, symbols: SymbolTable): number[] {
  return placed.flatMap((item) => {
    const target =
      item.form?.steps.at(-1)?.spec.format === 'branch' && !item.form.compressed
        ? item.syntax.operands.at(-1)?.expression
        : undefined;
    const value =
      target && namesIn(target).length > 0
        ? evaluate(target, earlyScope(item, symbols, item.order, item.address))
        : undefined;
    const distance = value === undefined ? 0 : Number(value) - item.address;
    return distance < -reach || distance >= reach ? [item.order] : [];
  });
}

function layOut(
  source: SourceText,
  options: AssemblyOptions,
): { preprocessor: Preprocessor; layout: Layout; symbols: SymbolTable } {
  const { predefined, portableTo, include, dialect = COURSE_DIALECT, others = [] } = options;
  const reading = { dialect, include, wantsPortability: portableTo !== undefined, isLinked: others.length > 0 };
  const farBranches = new Set<number>();
  for (let round = 0; ; round++) {
    const symbols = new SymbolTable(predefined);
    const preprocessor = new Preprocessor([source, ...others], symbols, reading);
    const layout = new Layout(preprocessor.items, { ...options, farBranches }, symbols);
    const mayGrow = !dialect.isCourse && round < 2 && layout.codeEnd - options.address >= BRANCH_REACH;
    if (!mayGrow || branchesBeyond(BRANCH_REACH, layout, symbols).length === 0)
      return { preprocessor, layout, symbols };
    // Lengthening branches moves others out of reach. No code more than doubles, so the second round settles all.
    for (const order of branchesBeyond(BRANCH_REACH >> round, layout, symbols)) farBranches.add(order);
  }
}

/** Assembles one program and reports everything that is wrong with it. */
export function assemble(source: SourceText, options: AssemblyOptions): Program {
  const { address, portableTo } = options;
  const { preprocessor, layout, symbols } = layOut(source, options);
  const { units, sources } = preprocessor;
  const { code, data } = emit(layout, symbols);
  const files = units.filter(({ expansion }) => !expansion);
  if (portableTo !== undefined) {
    checkConstantPortability(layout.placed, symbols);
    const written = groupBy(
      code.filter(({ isRepeated }) => !isRepeated),
      ({ unit }) => unit,
    );
    const labels = new LabelPortability(symbols);
    for (const file of files) {
      checkTextPortability(file.syntax, portableTo, file.problems);
      labels.check(file.syntax, file.problems);
      checkInstructionPortability(written.get(file) ?? [], symbols, file.problems);
    }
  }
  units.forEach(passToCaller);
  const problems: Problem[] = files.flatMap((file) =>
    withoutIgnored(file.problems.sorted(), file.file, file.syntax.comments),
  );
  return {
    source,
    address,
    words: wordsOf(code, address),
    code,
    data,
    dataRanges: layout.dataRanges,
    dataItems: layout.placed.flatMap(({ isCode, directive, address: start, size }) =>
      directive && !isCode && size > 0 ? { address: start, bytes: size, directive } : [],
    ),
    sources,
    files,
    syntax: files[0].syntax,
    symbols,
    problems: distinctProblems(problems),
  };
}
