import { basename } from 'node:path';
import { groupBy } from '../../base/support/group-by';
import { quoted } from '../../base/support/wording';
import { distinctProblems, type Problem } from '../../base/text/problems';
import { type SourceText, spanning } from '../../base/text/source-text';
import { emit } from './emit';
import { Layout } from './layout';
import { checkConstantPortability } from './portability/constants';
import { checkInstructionPortability } from './portability/instructions';
import { LabelPortability } from './portability/labels';
import { checkTextPortability } from './portability/text';
import { type Includer, Preprocessor } from './preprocess';
import type { Program } from './program';
import { withoutIgnored } from './suppression';
import { type PredefinedSymbol, SymbolTable } from './symbols';
import { lineIn, type Unit, writtenItem } from './unit';

export interface AssemblyOptions {
  readonly address: number;
  readonly predefined: readonly PredefinedSymbol[];
  /** The edition of the course whose assembler to warn about; none if absent. */
  readonly portableTo?: number;
  readonly include?: Includer;
}

/** What is wrong within a macro is shown where the file calls it. */
function passToCaller(unit: Unit): void {
  if (!unit.expansion) return;
  const { syntax, unit: caller } = writtenItem(unit.expansion.call);
  for (const { code, span, message } of unit.problems.sorted()) {
    const where = `${basename(unit.file.path)}:${lineIn(unit, span.start) + 1}`;
    caller.problems.add(
      code,
      spanning(syntax.head ?? syntax, syntax),
      `In the macro ${quoted(unit.expansion.name)}, at ${where}: ${message}`,
    );
  }
}

/** Assembles one program and reports everything that is wrong with it. */
export function assemble(source: SourceText, { address, predefined, portableTo, include }: AssemblyOptions): Program {
  const symbols = new SymbolTable(predefined);
  const { items, units } = new Preprocessor(source, symbols, portableTo !== undefined, include);
  const layout = new Layout(items, address, symbols);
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
  const words: number[] = [];
  for (const statement of code) for (const word of statement.words) words.push(word);
  return {
    source,
    address,
    words,
    code,
    data,
    dataEnd: layout.end,
    files,
    syntax: files[0].syntax,
    symbols,
    problems: distinctProblems(problems),
  };
}
