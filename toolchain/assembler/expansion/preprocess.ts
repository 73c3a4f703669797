import { printable } from '../../../base/support/wording';
import { type Fix, replaceWith } from '../../../base/text/problems';
import { type SourceText, type Span, spanning } from '../../../base/text/source-text';
import { blockEnds } from './blocks';
import { holds, takesValue } from './conditions';
import { defineConstant } from '../symbols/constants';
import { directiveOf, type DirectiveSpec } from '../syntax/directives';
import { earlyScope, knownNumber, type Scope } from '../symbols/evaluate';
import type { Token } from '../syntax/lexer';
import { parseString } from '../syntax/literals';
import {
  bindArguments,
  type Body,
  bodyOf,
  type Macro,
  Macros,
  readMacro,
  textsOfArguments,
  withArguments,
} from './macros';
import { warnOfDirective } from '../portability/directives';
import { SymbolTable } from '../symbols/symbol-table';
import type { Statement } from '../syntax/tree';
import { TextConstants } from './text-constants';
import type { Item, Unit } from '../unit';
import { MAX_ADDED_MIB, MAX_ADDED_STATEMENTS, type ReadingOptions, TooMuch, UnitReader } from './unit-reader';

/** A quick fix writes out a macro call, a repetition or an included file only up to this size. */
const MAX_WRITTEN_OUT = 20_000;
const MAX_FILES = 256;

/** The directives that decide which statements are assembled. The others are left to the layout. */
const STRUCTURAL = new Set(
  'macro repeat iterate close leave purge if else endif end message include import'.split(' '),
);

const labelsOf = (item: Item): Item => ({ ...item, syntax: { ...item.syntax, head: undefined, error: undefined } });

/** What is known of one file of the program, at the statement that is being read. */
class Module {
  readonly macros = new Macros();
  readonly texts = new TextConstants();
  /** Just the constants, for counts and conditions. */
  readonly constants: SymbolTable;
  readonly labels = new Set<string>();
  /** Set by `.exitm` and `.end`, until the reading has come back to there. */
  leaves?: 'macro' | 'file';

  constructor(symbols: SymbolTable) {
    this.constants = new SymbolTable(symbols.predefined);
  }
}

/** Turns files into the list of statements that they stand for, with macros, repetitions and included files written out. */
export class Preprocessor {
  readonly items: Item[] = [];
  /** The program's files, with those that `.import` has added. */
  readonly sources: SourceText[];
  private readonly reader: UnitReader;
  private readonly macroSpans = new Map<Macro, { item: Item; span: Span }>();
  private module: Module;
  private calls = 0;

  constructor(
    sources: readonly SourceText[],
    private readonly symbols: SymbolTable,
    private readonly options: ReadingOptions,
  ) {
    this.sources = [...sources];
    this.reader = new UnitReader(symbols, options);
    this.module = new Module(symbols);
    try {
      for (const source of this.sources) {
        if (source !== sources[0]) symbols.beginModule(this.items.length);
        this.module = new Module(symbols);
        this.reader.withFile(source, undefined, (items) => this.expand(items, 0));
      }
    } catch (error) {
      if (!(error instanceof TooMuch)) throw error;
    }
    const used = new Set(symbols.references.map(({ symbol }) => symbol));
    for (const [{ definition }, { item, span }] of this.macroSpans) {
      warnOfDirective(item, used.has(definition) ? undefined : replaceWith(span, '', 'Remove the unused macro'));
    }
  }

  get units(): readonly Unit[] {
    return this.reader.all;
  }

  private scopeOf(item: Item): Scope {
    return earlyScope(item, this.module.constants, this.items.length);
  }

  private nest(item: Item, items: readonly Item[], depth: number): void {
    this.reader.countStatements(item, items.length, depth);
    this.expand(items, depth + 1);
  }

  private expand(items: readonly Item[], depth: number): void {
    const { module } = this;
    let ends: Map<number, number> | undefined;
    for (let index = 0; index < items.length && !module.leaves; index++) {
      const item = items[index];
      const { head, labels } = item.syntax;
      const text = module.texts.appliedTo(item);
      if (text !== undefined) {
        this.reader.countText(item, text.length);
        this.nest(item, this.reader.inPlaceOf(item, text, '.eqv'), depth);
        continue;
      }
      for (const label of labels) module.labels.add(label.text);
      const [spec, macro] = [directiveOf(head), module.macros.calledBy(item)];
      if (spec?.name === '.eqv' && module.texts.define(item)) this.items.push(labelsOf(item));
      else if (head && (macro || STRUCTURAL.has(spec?.kind ?? ''))) {
        this.items.push(labelsOf(item));
        if (macro) this.call(macro, head, item, depth);
        else if (spec) index = this.carryOut(spec, head, items, index, (ends ??= blockEnds(items)), depth);
      } else {
        if (spec?.kind === 'constant') defineConstant(item, module.constants, this.items.length, true);
        this.items.push(item);
      }
    }
  }

  /** Gives the index of the last item that it has dealt with. */
  private carryOut(
    { kind, name }: DirectiveSpec,
    head: Token,
    items: readonly Item[],
    index: number,
    ends: ReadonlyMap<number, number>,
    depth: number,
  ): number {
    const [item, end] = [items[index], ends.get(index)];
    const { syntax, unit } = item;
    const refuse = (message: string): void => unit.problems.add('invalid-directive', head, message);
    if (kind === 'macro' || kind === 'repeat' || kind === 'iterate') {
      if (end === undefined) refuse(`No ${kind === 'macro' ? '.endm' : '.endr'} ends this ${head.text}.`);
      if (end === undefined) return kind === 'macro' ? items.length : index;
      const [inside, closing] = [items.slice(index + 1, end), items[end]];
      if (kind === 'macro') this.defineMacro(head, item, inside, closing);
      else if (kind === 'repeat') this.repeat(head, item, inside, closing, depth);
      else this.iterate(name, item, bodyOf(item, inside, closing), closing, depth);
      return end;
    }
    if (kind === 'if' || (kind === 'else' && end !== undefined)) return this.branch(items, index, ends);
    if (kind === 'close' || kind === 'else' || (kind === 'endif' && end === undefined))
      refuse(`Nothing is open that ${head.text} could ${kind === 'else' ? 'belong to' : 'end'}.`);
    else if (kind === 'include' || kind === 'import') this.addFile(kind, head, item, depth);
    else if (kind === 'purge') this.module.macros.remove(syntax.rest.at(0)?.text ?? '');
    else if (kind === 'leave' && unit.expansion) this.module.leaves = 'macro';
    else if (kind === 'end') this.end(head, item, items.slice(index + 1));
    else if (kind === 'message') {
      const said = `The file says: ${printable(syntax.rest.at(0)?.text ?? name)}`;
      unit.problems.add(
        name.startsWith('.err') ? 'error-directive' : 'warning-directive',
        syntax,
        said,
        undefined,
        name !== '.print',
      );
    }
    return index;
  }

  /** At an `.if`, goes to the branch that is taken. At a later branch, which is reached from one that was, goes to the end. */
  private branch(items: readonly Item[], first: number, ends: ReadonlyMap<number, number>): number {
    const { constants, labels } = this.module;
    const isOpener = directiveOf(items[first].syntax.head)?.kind === 'if';
    const isDefined = (name: string): boolean => labels.has(name) || constants.find(name)?.name === name;
    if (isOpener) warnOfDirective(items[first]);
    for (let index = first; ;) {
      const [item, next] = [items[index], ends.get(index)];
      const { syntax, unit } = item;
      const name = directiveOf(syntax.head)?.name ?? '';
      if (next === undefined)
        unit.problems.add('invalid-directive', syntax.head ?? syntax, `No .endif ends this ${name}.`);
      if (next === undefined) return index;
      // Labels may stand before the `.endif`.
      if (next === index) return index - 1;
      if (isOpener) this.noteUses(item, name);
      if (isOpener && holds(item, name, this.scopeOf(item), isDefined)) return index;
      this.dim(items.slice(index + 1, next), item);
      index = next;
    }
  }

  /** The names in a count or a condition are entered as references when the program is laid out. */
  private noteUses(item: Item, directive: string): void {
    const { head } = item.syntax;
    const text = directive === '.elseif' ? '.if' : directive;
    const isKnown = item.syntax.rest.every(
      (token) => token.kind !== 'word' || /^\d/.test(token.text) || this.module.constants.find(token.text),
    );
    if (head && isKnown && (directive === '.rept' || takesValue(directive)))
      this.items.push({ ...item, syntax: { ...item.syntax, head: { ...head, text }, labels: [] } });
  }

  private dim(skipped: readonly Item[], { unit, isRepeated }: Item): void {
    const own = skipped
      .map((item) => (item.unit.expansion?.isInline ? item.unit.expansion.call : item))
      .filter((item) => item.unit === unit);
    if (own.length > 0 && !isRepeated) unit.inactive.push(spanning(own[0].syntax, own[own.length - 1].syntax));
  }

  /** In MIPS assembly, `.end name` only ends a function. */
  private end(head: Token, item: Item, after: readonly Item[]): void {
    if (item.syntax.rest.length > 0 && after.length > 0)
      return item.unit.problems.add(
        'ignored-directive',
        head,
        'Without a name, .end would end the file here. With one it is dropped.',
      );
    if (after.length > 0) warnOfDirective(item);
    this.dim(after, item);
    this.module.leaves = 'file';
  }

  private defineMacro(head: Token, item: Item, inside: readonly Item[], closing: Item): void {
    const { unit, syntax } = item;
    const name = syntax.rest.at(0);
    if (name?.kind !== 'word') return unit.problems.add('invalid-directive', head, 'A macro needs a name.');
    const macro = readMacro(this.symbols.define('macro', name, unit, 0, this.items.length), item, inside, closing);
    this.module.macros.add(macro);
    this.macroSpans.set(macro, { item, span: spanning(head, closing.syntax) });
  }

  private warnWithText(item: Item, last: Statement, text: () => string, length: number): void {
    const span = spanning(item.syntax.head ?? item.syntax, last);
    const mayWrite = this.options.wantsPortability && length <= MAX_WRITTEN_OUT;
    const fix: Fix | undefined = mayWrite ? replaceWith(span, text().trim(), 'Write it out') : undefined;
    warnOfDirective(item, fix);
  }

  /** Arguments can double at every level, so their size is looked at before they are put in. */
  private substituted(
    item: Item,
    { text }: Body,
    values: ReadonlyMap<string, string>,
    labels?: ReadonlySet<string>,
  ): string {
    const longest = [...values.values()].reduce((most, { length }) => Math.max(most, length), 0);
    if ((text.split(/[\\%$]/).length - 1) * longest > MAX_ADDED_MIB * 2 ** 20) this.reader.countText(item, Infinity);
    const result = withArguments(text, values, labels ? this.calls++ : this.calls, labels);
    this.reader.countText(item, result.length);
    return result;
  }

  private call(macro: Macro, head: Token, item: Item, depth: number): void {
    const { definition, body, localLabels } = macro;
    this.symbols.refer(definition, item.unit, head);
    const values = bindArguments(macro, item.syntax, item.unit.problems);
    if (!values) return;
    const text = this.substituted(item, body, values, localLabels);
    this.warnWithText(item, item.syntax, () => text, text.length);
    const expansion = { name: definition.name, call: item };
    this.nest(item, this.reader.expansionOf({ ...body, text }, expansion, item.isRepeated), depth);
    if (this.module.leaves === 'macro') this.module.leaves = undefined;
  }

  private repeat(head: Token, item: Item, inside: readonly Item[], closing: Item, depth: number): void {
    const count = item.syntax.operands.at(0)?.expression;
    const times = knownNumber(count, item, this.scopeOf(item), MAX_ADDED_STATEMENTS);
    this.noteUses(item, head.text.toLowerCase());
    if (times === undefined) return;
    const body = bodyOf(item, inside, closing).text.trimEnd();
    this.warnWithText(item, closing.syntax, () => body.repeat(times), times * body.length);
    const lines = closing.syntax.labels.length > 0 ? [...inside, labelsOf(closing)] : inside;
    const repeated = lines.map((line) => ({ ...line, isRepeated: true }));
    for (let round = 0; round < times && !this.module.leaves; round++) {
      this.reader.countText(item, body.length);
      this.nest(item, repeated, depth);
    }
  }

  private iterate(directive: string, item: Item, body: Body, closing: Item, depth: number): void {
    const { syntax, unit } = item;
    const [name, ...rest] = syntax.rest as (Token | undefined)[];
    if (name?.kind !== 'word')
      return unit.problems.add('invalid-directive', syntax, `Write '${directiveOf(syntax.head)?.syntax}'.`);
    const given = textsOfArguments(rest.slice(rest.at(0)?.text === ',' ? 1 : 0) as Token[], unit.problems, false);
    const values = directive === '.irpc' ? [...given.join('').replaceAll('"', '')] : given;
    const texts = (values.length > 0 ? values : ['']).map((value) =>
      this.substituted(item, body, new Map([[name.text, value]])),
    );
    const whole = texts.map((text) => text.trimEnd()).join('');
    this.warnWithText(item, closing.syntax, () => whole, whole.length);
    for (const text of texts)
      this.nest(
        item,
        this.reader.expansionOf({ ...body, text }, { name: directive, call: item, isInline: true }, true),
        depth,
      );
  }

  private addFile(kind: 'include' | 'import', head: Token, item: Item, depth: number): void {
    const { unit, syntax } = item;
    const first = syntax.rest.at(0);
    const isQuoted = first?.kind === 'string' && parseString(first.text.replaceAll('\\', '/')) !== undefined;
    if (!first || (!isQuoted && kind === 'include'))
      return unit.problems.add('include-not-found', first ?? head, 'Write the name of the file in double quotes.');
    const span = isQuoted ? first : spanning(first, syntax);
    const written = isQuoted ? first.text.slice(1, -1) : unit.problems.source.slice(span);
    const source = this.reader.find(written, span, unit.problems, unit.file, kind === 'import');
    if (!source) return;
    this.reader.countText(item, source.text.length);
    if (kind === 'import') {
      warnOfDirective(item);
      unit.imports.push({ span, source });
      if (this.sources.some(({ path }) => path === source.path)) return;
      if (this.sources.length < MAX_FILES) this.sources.push(source);
      else unit.problems.add('expansion-limit', span, `A program has at most ${MAX_FILES} files.`);
      return;
    }
    this.warnWithText(item, syntax, () => source.text, source.text.length);
    this.reader.withFile(source, { source: unit.file, span }, (items) =>
      this.nest(item, item.isRepeated ? items.map((inner) => ({ ...inner, isRepeated: true })) : items, depth),
    );
  }
}
