import { messageOf, UserError } from '../../../base/support/user-error';
import { grouped } from '../../../base/support/wording';
import { checkPathCase } from '../../../base/text/path-case';
import { ProblemList } from '../../../base/text/problems';
import { type Place, SourceText, type Span, spanning } from '../../../base/text/source-text';
import { CPreprocessor } from '../cpp/preprocessor';
import { isForCpp, warnOfUnusedDirectives } from '../cpp/unused';
import type { Dialect } from '../dialect';
import type { Body } from './macros';
import { parse } from '../syntax/parser';
import type { SymbolTable } from '../symbols/symbol-table';
import { type Expansion, type Item, lineIn, type Unit, writtenItem } from '../unit';

/** Finds and reads the file that another includes, or throws a `UserError`. */
export type Includer = (from: SourceText, written: string) => SourceText;

export interface ReadingOptions {
  readonly dialect: Dialect;
  readonly wantsPortability: boolean;
  /** Whether the program has several files. */
  readonly isLinked: boolean;
  readonly include?: Includer;
}

export const MAX_NESTING = 64;
export const MAX_ADDED_STATEMENTS = 250_000;
export const MAX_ADDED_MIB = 16;

/** A limit has been passed, and reported. */
export class TooMuch extends Error {}

const itemsOf = (unit: Unit, isRepeated: boolean): Item[] =>
  unit.syntax.statements.map((syntax) => ({ syntax, unit, isRepeated }));

/** Parses a program's files and the texts that are made from them, and keeps count of how much that is. */
export class UnitReader {
  readonly all: Unit[] = [];
  private readonly openFiles: string[] = [];
  private addedStatements = 0;
  private addedCharacters = 0;
  private headers = 0;

  constructor(
    private readonly symbols: SymbolTable,
    private readonly options: ReadingOptions,
  ) {}

  /** Hands the statements of a file to `read`. The C preprocessor has done its part by then. */
  withFile(source: SourceText, includedAt: Place | undefined, read: (items: Item[]) => void): void {
    const { preprocessing, isa } = this.options.dialect;
    const isVenus = preprocessing === 'venus' && !isForCpp(source.path);
    const usesCpp = isVenus || (preprocessing !== 'none' && isForCpp(source.path));
    const cpp = usesCpp ? new CPreprocessor(this.symbols, this.countCharacters, isa(), isVenus) : undefined;
    this.openFiles.push(source.path);
    try {
      read(this.open(source, includedAt, cpp));
    } finally {
      this.openFiles.pop();
    }
  }

  /** The statements of a text that stands for some lines of a file. */
  expansionOf({ text, file, firstLine }: Body, expansion: Expansion, isRepeated: boolean): Item[] {
    const problems = new ProblemList(new SourceText(file.path, text));
    const unit = { ...this.parsed(problems, true), file, firstLine, expansion };
    this.all.push(unit);
    return itemsOf(unit, isRepeated);
  }

  /** The statements of a text that takes the place of an item's line. */
  inPlaceOf(call: Item, text: string, name: string): Item[] {
    const { unit, syntax, isRepeated } = call;
    const body = { text, file: unit.file, firstLine: lineIn(unit, syntax.start) };
    return this.expansionOf(body, { name, call, isInline: true }, isRepeated);
  }

  /** Gives nothing after reporting why the file cannot be had. */
  find(
    written: string,
    span: Span,
    problems: ProblemList,
    from: SourceText,
    mayBeOpen = false,
  ): SourceText | undefined {
    try {
      if (!this.options.include) throw new UserError('No file can be included here.');
      const source = this.options.include(from, written);
      if (!mayBeOpen && this.openFiles.includes(source.path)) throw new UserError(`"${written}" includes itself.`);
      checkPathCase(written, source.path, span, problems);
      return source;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return void problems.add('include-not-found', span, messageOf(error));
    }
  }

  countText(item: Item, length: number): void {
    const { unit, syntax } = writtenItem(item);
    this.countCharacters(length, unit.problems, spanning(syntax.head ?? syntax, syntax));
  }

  countStatements(item: Item, amount: number, depth: number): void {
    const { unit, syntax } = writtenItem(item);
    this.countNested(amount, depth, unit.problems, spanning(syntax.head ?? syntax, syntax));
  }

  private countNested(amount: number, depth: number, problems: ProblemList, span: Span): void {
    if (depth >= MAX_NESTING)
      refuse(
        `nests macros, repetitions and included files more than ${MAX_NESTING} deep, as a macro does that calls itself`,
        problems,
        span,
      );
    this.addedStatements += amount + 1;
    if (this.addedStatements > MAX_ADDED_STATEMENTS)
      refuse(`expands to more than ${grouped(MAX_ADDED_STATEMENTS)} statements`, problems, span);
  }

  private readonly countCharacters = (length: number, problems: ProblemList, span: Span): void => {
    this.addedCharacters += length;
    if (this.addedCharacters > MAX_ADDED_MIB * 2 ** 20)
      refuse(`expands to more than ${MAX_ADDED_MIB} MiB of text`, problems, span);
  };

  private parsed(problems: ProblemList, isPart: boolean, hidden?: readonly Span[]): Omit<Unit, 'file' | 'firstLine'> {
    const { dialect } = this.options;
    const predefinedNames = this.symbols.predefined.map(({ name }) => name);
    return {
      problems,
      dialect,
      inactive: [],
      imports: [],
      syntax: parse(problems, { predefinedNames, isPart, dialect, hidden }),
    };
  }

  private open(file: SourceText, includedAt: Place | undefined, cpp: CPreprocessor | undefined): Item[] {
    const { wantsPortability, dialect, isLinked } = this.options;
    const problems = new ProblemList(file, wantsPortability);
    const place = this.all.length;
    const addUnit = (hidden?: readonly Span[]): Unit => {
      const isPart = isLinked || place > 0 || (hidden?.length ?? 0) > 0;
      const unit = { ...this.parsed(problems, isPart, hidden), file, firstLine: 0, includedAt };
      this.all.splice(place, 0, unit);
      return unit;
    };
    if (!cpp) {
      warnOfUnusedDirectives(problems, dialect, this.symbols);
      return itemsOf(addUnit(), false);
    }
    let result: ReturnType<typeof cpp.run<Item[]>> | undefined;
    let unit: Unit;
    try {
      result = cpp.run(problems, (name, span) => this.openHeader(name, span, problems, cpp));
    } finally {
      // A file that has passed a limit still has its problems to show.
      unit = addUnit(result?.hidden ?? [{ start: 0, end: file.text.length }]);
    }
    for (const span of result.inactive) unit.inactive.push(span);
    const written = itemsOf(unit, false).reverse();
    const items: Item[] = [];
    const takeBefore = (offset: number): Item[] =>
      written.splice(written.findLastIndex(({ syntax }) => syntax.start >= offset) + 1).reverse();
    for (const replacement of result.replacements) {
      for (const item of takeBefore(replacement.start)) items.push(item);
      const call = takeBefore(replacement.end).at(0);
      const added =
        'included' in replacement ? replacement.included : call && this.inPlaceOf(call, replacement.text, '#define');
      this.countNested(added?.length ?? 0, 0, problems, replacement);
      for (const item of added ?? []) items.push(item);
    }
    return items.concat(written.reverse());
  }

  /** A header may include itself, since its guard ends that. */
  private openHeader(name: string, span: Span, problems: ProblemList, cpp: CPreprocessor): Item[] {
    const source = this.find(name, span, problems, problems.source, true);
    if (!source || !cpp.wantsAgain(source.path)) return [];
    this.countCharacters(source.text.length, problems, span);
    this.countNested(0, this.headers++, problems, span);
    const items = this.open(source, { source: problems.source, span }, cpp);
    this.headers--;
    return items;
  }
}

function refuse(excess: string, problems: ProblemList, span: Span): never {
  problems.add('expansion-limit', span, `This ${excess}. The rest of the file is not assembled.`);
  throw new TooMuch();
}
