import { messageOf, UserError } from '../../base/support/user-error';
import { grouped } from '../../base/support/wording';
import { checkPathCase } from '../../base/text/path-case';
import { type Fix, ProblemList, replaceWith } from '../../base/text/problems';
import { SourceText, type Span, spanning } from '../../base/text/source-text';
import { blockEnds } from './blocks';
import { defineConstant } from './constants';
import { directiveOf } from './directives';
import { knownNumber } from './evaluate';
import type { Token } from './lexer';
import { parseString } from './literals';
import { type Macro, readMacro, substitute } from './macros';
import { parse } from './parser';
import { warnOfDirective } from './portability/directives';
import { SymbolTable } from './symbols';
import type { Statement } from './syntax';
import { type Item, type Unit, writtenItem } from './unit';

/** Finds and reads the file that another includes, or throws a `UserError`. */
export type Includer = (from: SourceText, written: string) => SourceText;

const MAX_NESTING = 64;
const MAX_ADDED_STATEMENTS = 250_000;
const MAX_ADDED_MIB = 16;

/** A quick fix writes out a macro call, a repetition or an included file only up to this size. */
const MAX_WRITTEN_OUT = 20_000;

class TooMuch extends Error {}

const labelsOf = (statement: Statement): Statement => ({ ...statement, head: undefined, error: undefined });

/** Turns a file into the list of statements that it stands for, with macros, repetitions and included files written out. */
export class Preprocessor {
  readonly items: Item[] = [];
  readonly units: Unit[] = [];
  private readonly macros = new Map<string, Macro>();
  private readonly macroSpans = new Map<Macro, { item: Item; span: Span }>();
  /** Just the constants, for the counts of repetitions. */
  private readonly constants: SymbolTable;
  private readonly openFiles: string[] = [];
  private calls = 0;
  private addedStatements = 0;
  private addedCharacters = 0;

  constructor(
    source: SourceText,
    private readonly symbols: SymbolTable,
    private readonly wantsPortability: boolean,
    private readonly include?: Includer,
  ) {
    this.constants = new SymbolTable(symbols.predefined);
    const unit = this.addUnit(source, { file: source, firstLine: 0 });
    this.openFiles.push(source.path);
    try {
      this.expand(unit, unit.syntax.statements, 0, false);
    } catch (error) {
      if (!(error instanceof TooMuch)) throw error;
    }
    const used = new Set(symbols.references.map(({ symbol }) => symbol));
    for (const [{ definition }, { item, span }] of this.macroSpans) {
      warnOfDirective(item, used.has(definition) ? undefined : replaceWith(span, '', 'Remove the unused macro'));
    }
  }

  private addUnit(text: SourceText, origin: Omit<Unit, 'problems' | 'syntax'>): Unit {
    const problems = new ProblemList(text, this.wantsPortability && !origin.expansion);
    const names = this.symbols.predefined.map(({ name }) => name);
    const unit = { ...origin, problems, syntax: parse(problems, names, this.units.length > 0) };
    this.units.push(unit);
    return unit;
  }

  private refuse(item: Item, excess: string): never {
    const { unit, syntax } = writtenItem(item);
    unit.problems.add(
      'expansion-limit',
      spanning(syntax.head ?? syntax, syntax),
      `This ${excess}. The rest of the file is not assembled.`,
    );
    throw new TooMuch();
  }

  private nest(item: Item, unit: Unit, statements: readonly Statement[], depth: number): void {
    if (depth >= MAX_NESTING)
      this.refuse(
        item,
        `nests macros, repetitions and included files more than ${MAX_NESTING} deep, as a macro does that calls itself`,
      );
    this.addedStatements += statements.length + 1;
    if (this.addedStatements > MAX_ADDED_STATEMENTS)
      this.refuse(item, `expands to more than ${grouped(MAX_ADDED_STATEMENTS)} statements`);
    this.expand(unit, statements, depth + 1, item.isRepeated || unit === item.unit);
  }

  private countText(item: Item, length: number): void {
    this.addedCharacters += length;
    if (this.addedCharacters > MAX_ADDED_MIB * 2 ** 20)
      this.refuse(item, `expands to more than ${MAX_ADDED_MIB} MiB of text`);
  }

  private expand(unit: Unit, statements: readonly Statement[], depth: number, isRepeated: boolean): void {
    let ends: Map<number, number> | undefined;
    for (let index = 0; index < statements.length; index++) {
      const syntax = statements[index];
      const item = { syntax, unit, isRepeated };
      const { head } = syntax;
      const kind = directiveOf(head)?.kind;
      const macro = head && this.macros.size > 0 ? this.macros.get(head.text.toLowerCase()) : undefined;
      if (kind === 'constant') defineConstant(item, this.constants, this.items.length, true);
      if (!head || !(macro || kind === 'macro' || kind === 'repeat' || kind === 'include' || kind === 'end')) {
        this.items.push(item);
        continue;
      }
      this.items.push({ ...item, syntax: labelsOf(syntax) });
      if (macro) this.call(macro, head, item, depth);
      else if (kind === 'include') this.includeFile(head, item, depth);
      else if (kind === 'end')
        unit.problems.add('invalid-directive', head, `Nothing is open that ${head.text} could end.`);
      else index = this.block(head, item, statements, index, (ends ??= blockEnds(statements)).get(index), depth);
    }
  }

  /** Gives the index of the statement that closes it. */
  private block(
    head: Token,
    item: Item,
    statements: readonly Statement[],
    start: number,
    end: number | undefined,
    depth: number,
  ): number {
    const isMacro = directiveOf(head)?.kind === 'macro';
    if (end === undefined) {
      item.unit.problems.add('invalid-directive', head, `No ${isMacro ? '.endm' : '.endr'} ends this ${head.text}.`);
      return isMacro ? statements.length : start;
    }
    const [inside, closing] = [statements.slice(start + 1, end), statements[end]];
    if (isMacro) this.defineMacro(head, item, inside, closing);
    else this.repeat(head, item, closing.labels.length > 0 ? [...inside, labelsOf(closing)] : inside, closing, depth);
    return end;
  }

  private defineMacro(head: Token, item: Item, inside: readonly Statement[], closing: Statement): void {
    const { unit, syntax } = item;
    const name = syntax.rest.at(0);
    if (name?.kind !== 'word') return unit.problems.add('invalid-directive', head, 'A macro needs a name.');
    const macro = readMacro(
      this.symbols.define('macro', name, unit, 0, this.items.length),
      unit,
      syntax,
      inside,
      closing,
    );
    this.macros.set(name.text.toLowerCase(), macro);
    this.macroSpans.set(macro, { item, span: spanning(head, closing) });
  }

  private writtenOut(span: Span, text: () => string, length: number): Fix | undefined {
    return this.wantsPortability && length <= MAX_WRITTEN_OUT
      ? replaceWith(span, text().trim(), 'Write it out')
      : undefined;
  }

  private call(macro: Macro, head: Token, item: Item, depth: number): void {
    const { unit, syntax } = item;
    this.symbols.refer(macro.definition, unit, head);
    // Arguments can double at every level, so their size is looked at before they are put in.
    const uses = macro.body.split(/[\\%]/).length - 1;
    if (uses * (syntax.end - head.end) > MAX_ADDED_MIB * 2 ** 20) this.countText(item, Infinity);
    const text = substitute(macro, syntax, this.calls++, unit.problems);
    if (text === undefined) return;
    this.countText(item, text.length);
    warnOfDirective(
      item,
      this.writtenOut(spanning(head, syntax), () => text, text.length),
    );
    const { file } = macro.unit;
    const body = this.addUnit(new SourceText(file.path, text), {
      file,
      firstLine: macro.firstLine,
      expansion: { name: macro.definition.name, call: item },
    });
    this.nest(item, body, body.syntax.statements, depth);
  }

  private repeat(head: Token, item: Item, inside: readonly Statement[], closing: Statement, depth: number): void {
    const { unit, syntax } = item;
    const times = knownNumber(item, 0, this.constants, this.items.length, MAX_ADDED_STATEMENTS);
    // The count's names are entered as references when the program is laid out.
    this.items.push({ ...item, syntax: { ...syntax, labels: [] } });
    if (times === undefined) return;
    const body = unit.problems.source.text.slice(syntax.end, closing.head?.start).trimEnd();
    warnOfDirective(
      item,
      this.writtenOut(spanning(head, closing), () => body.repeat(times), times * body.length),
    );
    for (let round = 0; round < times; round++) {
      this.countText(item, body.length);
      this.nest(item, unit, inside, depth);
    }
  }

  private includeFile(head: Token, item: Item, depth: number): void {
    const { unit, syntax } = item;
    const name = syntax.rest.at(0);
    let source: SourceText;
    try {
      if (name?.kind !== 'string' || !parseString(name.text.replaceAll('\\', '/')))
        throw new UserError('Write the name of the file in double quotes.');
      if (!this.include) throw new UserError('No file can be included here.');
      source = this.include(unit.file, name.text.slice(1, -1));
      if (this.openFiles.includes(source.path)) throw new UserError(`${name.text} includes itself.`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return unit.problems.add('include-not-found', name ?? head, messageOf(error));
    }
    checkPathCase(name.text.slice(1, -1), source.path, name, unit.problems);
    this.countText(item, source.text.length);
    warnOfDirective(
      item,
      this.writtenOut(spanning(head, syntax), () => source.text, source.text.length),
    );
    const included = this.addUnit(source, {
      file: source,
      firstLine: 0,
      includedAt: { source: unit.file, span: name },
    });
    this.openFiles.push(source.path);
    this.nest(item, included, included.syntax.statements, depth);
    this.openFiles.pop();
  }
}
