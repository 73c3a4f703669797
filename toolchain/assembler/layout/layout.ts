import type { AddressRange } from '../../../base/board/address-range';
import { MEMORY_LIMIT_MIB } from '../../../base/support/memory-limit';
import { grouped, quoted } from '../../../base/support/wording';
import { type ProblemList, replaceWith } from '../../../base/text/problems';
import type { SourceText } from '../../../base/text/source-text';
import { chooseForm } from '../instructions/choose-form';
import { defineConstant, dependsOnLayout } from '../symbols/constants';
import { alignmentInBytes, alignmentOf, argumentsOf, gapTo, MAX_DATA_BYTES, MAX_DATA_MIB, sizeOf } from './data';
import { directiveOf, type DirectiveSpec, isDirective } from '../syntax/directives';
import { earlyScope, evaluate, knownNumber, type Scope } from '../symbols/evaluate';
import {
  explainUnknownDirective,
  isFloatingPoint,
  isOfUserTraps,
  refuseFloatingPoint,
  refuseUserTraps,
} from '../instructions/explain-mnemonic';
import { bytesOfForm, farForm, type Form, formsOf, SHORT_LOAD } from '../instructions/forms';
import type { Token } from '../syntax/lexer';
import { type Declaration, link } from '../symbols/link';
import { warnOfDirective } from '../portability/directives';
import { MAX_SECTIONS, roundUp, Sections } from './sections';
import { switchSection } from './switch-section';
import { type Definition, isDefinition, type SymbolTable } from '../symbols/symbol-table';
import { nameOf, type Statement } from '../syntax/tree';
import type { Item } from '../unit';

export const MAX_CODE_MIB = 4;

/** A statement with its place. */
export interface Placed extends Item {
  readonly head: Token;
  readonly order: number;
  address: number;
  readonly size: number;
  readonly isCode: boolean;
  readonly form?: Form;
  readonly directive?: DirectiveSpec;
  readonly constant?: Definition;
}

export interface LayoutOptions {
  readonly address: number;
  /** Where data starts, if not after the code. */
  readonly dataAddress?: number;
  /** By their order: the branches that become the opposite branch over a jump. */
  readonly farBranches: ReadonlySet<number>;
}

const NEEDS_OPERANDS = new Set(['constant', 'numbers', 'leb', 'space', 'fill', 'align', 'origin', 'common']);
const TAKES_ROOM = new Set(['numbers', 'leb', 'strings', 'space', 'fill']);

/** RARS aligns these by itself. */
const ALIGNED_IN_RARS = new Set(['.half', '.word', '.dword']);

const excessOf = (bytes: number, limitMiB: number, what: string): string | undefined =>
  bytes > limitMiB * 2 ** 20
    ? `This makes ${grouped(bytes)} bytes of ${what}, and the limit is ${limitMiB} MiB.`
    : undefined;

/** Gives every label and statement its address. Each size is known by its line, so one pass settles them. */
export class Layout {
  readonly placed: Placed[] = [];
  readonly codeEnd: number;
  readonly dataRanges: readonly AddressRange[];
  private readonly sections: Sections;
  private readonly declarations: Declaration[] = [];
  /** Labels that nothing has been put after yet. */
  private openLabels: Definition[] = [];
  /** All labels and constants in lower case, also those that come later. */
  private readonly names = new Set<string>();
  private readonly refused = new Map<SourceText, readonly object[]>();
  private hasAliases = false;
  /** In RARS, `.align 0` turns its own aligning off until the next `.data`. */
  private alignsData = true;
  /** A compiler's output, which begins with `.file`, has its own idea of where data goes. */
  private isCompiled = false;
  private module = 0;
  private readonly sizes = { code: 0, data: 0, unloaded: 0 };

  constructor(
    items: readonly Item[],
    private readonly options: LayoutOptions,
    private readonly symbols: SymbolTable,
  ) {
    const sections = (this.sections = new Sections(options.address, items.at(0)?.unit.dialect.isCourse === true));
    for (const { syntax } of items) {
      for (const { text } of syntax.labels) this.names.add(text.toLowerCase());
      const kind = directiveOf(syntax.head)?.kind;
      if (kind === 'constant' || kind === 'common') this.names.add(syntax.rest.at(0)?.text.toLowerCase() ?? '');
    }
    items.every((item, order) => this.place(item, order));
    ({ codeEnd: this.codeEnd, data: this.dataRanges } = sections.place(options.dataAddress));
    for (const located of [...this.placed, ...symbols.definitions]) located.address = sections.settled(located.address);
    link(this.declarations, symbols);
  }

  /** Gives whether there is room to go on. */
  private place(item: Item, order: number): boolean {
    const { sections, sizes } = this;
    const { syntax, unit } = item;
    const { head } = syntax;
    if (this.module !== this.symbols.moduleAt(order)) {
      sections.enter('.text');
      this.isCompiled = false;
    }
    this.module = this.symbols.moduleAt(order);
    for (const label of syntax.labels) this.defineLabel(label, item, order);
    if (
      sections.current.kind === 'unloaded' &&
      !/^(section|constant|common|export)$/.test(directiveOf(head)?.kind ?? '')
    )
      return true;
    if (!head && syntax.error) unit.problems.add(syntax.error.code, syntax.error.span, syntax.error.message);
    if (!head) return true;
    if (isDirective(head)) this.placeDirective(item, head, order);
    else this.placeInstruction(item, head, order);

    const { kind, size } = sections.current;
    const excess = sections.isFull
      ? `This makes more than ${grouped(MAX_SECTIONS)} sections.`
      : kind === 'code'
        ? excessOf(sizes.code, MAX_CODE_MIB, 'code')
        : (excessOf(size, MAX_DATA_MIB, 'data') ??
          excessOf(sizes.code + sizes.data, MEMORY_LIMIT_MIB, 'code and data'));
    if (excess === undefined) return true;
    unit.problems.add('expansion-limit', head, `${excess} The rest is not assembled.`);
    sections.current.size -= this.placed.pop()?.size ?? 0;
    return false;
  }

  private defineLabel(name: Token, { unit }: Item, order: number): void {
    const definition = this.symbols.define('label', name, unit, this.sections.address, order);
    definition.isData = this.sections.current.kind !== 'code';
    this.openLabels.push(definition);
  }

  private add(
    { syntax, unit, isRepeated }: Item,
    head: Token,
    order: number,
    size: number,
    form?: Form,
    directive?: DirectiveSpec,
    constant?: Definition,
  ): void {
    const { address, current } = this.sections;
    const isCode = current.kind === 'code';
    this.placed.push({ syntax, unit, isRepeated, head, order, address, size, isCode, form, directive, constant });
    current.size += size;
    this.sizes[current.kind] += size;
    if (size > 0 && this.openLabels.length > 0) this.openLabels = [];
  }

  /** The labels that wait for what comes next move with it. */
  private alignNext(bytes: number): void {
    const { sections } = this;
    sections.current.alignment = Math.max(sections.current.alignment, bytes);
    sections.current.size += roundUp(sections.address, bytes) - sections.address;
    for (const label of this.openLabels) label.address = sections.address;
  }

  private readonly isName = (name: string): boolean =>
    this.names.has(name.toLowerCase()) || this.symbols.find(name) !== undefined;

  /** One line of each file is enough to say that a whole feature is missing. */
  private refuseOnce({ unit }: Item, head: Token, refuse: (head: Token, problems: ProblemList) => void): void {
    const known = this.refused.get(unit.file) ?? [];
    if (known.includes(refuse)) return;
    refuse(head, unit.problems);
    this.refused.set(unit.file, [...known, refuse]);
  }

  private placeInstruction(item: Item, head: Token, order: number): void {
    const { problems, dialect } = item.unit;
    if (this.sections.current.kind !== 'code') {
      return problems.add(
        'invalid-directive',
        head,
        `${quoted(head.text)} stands among data. Put '.text' before the code, and a directive such as '.word' before data.`,
      );
    }
    // Bytes among the code can leave it misaligned.
    this.alignNext(dialect.isa().isStandard ? 2 : 4);
    const syntax = this.withRegisterAliases(item, order);
    const usual = formsOf(head.text, dialect).at(0);
    let form: Form | undefined;
    if (!usual && isFloatingPoint(head.text)) this.refuseOnce(item, head, refuseFloatingPoint);
    else if (!dialect.isCourse && !dialect.isa().isStandard && isOfUserTraps(head, syntax))
      this.refuseOnce(item, head, refuseUserTraps);
    else form = chooseForm(head, syntax, this.isName, item.unit);
    if (form && this.options.farBranches.has(order)) form = farForm(form);
    else if (form?.mnemonic === 'li' && dialect.hasShortLoads && this.isSmall(item, order)) form = SHORT_LOAD;
    this.add(syntax === item.syntax ? item : { ...item, syntax }, head, order, bytesOfForm(form ?? usual), form);
  }

  private isSmall(item: Item, order: number): boolean {
    const { expression } = item.syntax.operands[1];
    if (dependsOnLayout(expression, this.symbols, order)) return false;
    const value = evaluate(expression, earlyScope(item, this.symbols, order));
    return value !== undefined && BigInt.asIntN(12, value) === BigInt.asIntN(32, value);
  }

  private withRegisterAliases({ syntax, unit }: Item, order: number): Statement {
    if (!this.hasAliases) return syntax;
    const operands = syntax.operands.map((operand) => {
      const symbol = this.symbols.find(nameOf(operand) ?? '', order);
      if (!symbol || !isDefinition(symbol) || symbol.register === undefined) return operand;
      this.symbols.refer(symbol, unit, operand.expression);
      return { ...operand, expression: { ...operand.expression, kind: 'name' as const, name: symbol.register } };
    });
    return { ...syntax, operands };
  }

  private placeDirective(item: Item, head: Token, order: number): void {
    const { sections, symbols } = this;
    const { syntax, unit } = item;
    const spec = directiveOf(head);
    if (!spec) return explainUnknownDirective(head, unit);
    const { kind } = spec;
    if (kind === 'float') return this.refuseOnce(item, head, refuseFloatingPoint);
    if (syntax.error && NEEDS_OPERANDS.has(kind))
      return unit.problems.add(syntax.error.code, syntax.error.span, syntax.error.message);
    this.isCompiled ||= spec.name === '.file';
    if (kind === 'numbers') this.prepareForNumbers(item, head, spec);
    const scope = earlyScope(item, symbols, order, sections.address);
    let size = 0;
    let constant: Definition | undefined;
    if (kind === 'section') {
      [this.openLabels, this.alignsData] = [[], true];
      switchSection(item, spec, sections, scope);
    } else if (kind === 'constant') {
      constant = defineConstant(item, symbols, order, false, sections.address);
      this.hasAliases ||= constant?.register !== undefined;
    } else if (kind === 'export') {
      const binding = spec.name === '.weak' ? 'weak' : spec.name === '.local' ? 'local' : 'global';
      for (const name of syntax.rest) if (name.kind === 'word') this.declarations.push({ name, binding, unit, order });
    } else if (kind === 'common') {
      this.placeCommon(item, spec, scope);
    } else if (kind === 'align') {
      const { bytes, mostSkipped } = alignmentOf(item, spec, scope);
      if (unit.dialect.alignsData && syntax.labels.length > 0 && sections.current.kind === 'data')
        this.alignNext(bytes);
      sections.current.alignment = Math.max(sections.current.alignment, bytes);
      size = roundUp(sections.address, bytes) - sections.address;
      if (size > mostSkipped) size = 0;
      if (bytes === 1) this.alignsData = false;
    } else if (kind === 'origin') {
      size = gapTo(item, sections.current.start, scope);
    } else if (TAKES_ROOM.has(kind)) {
      size = sizeOf(item, spec, scope);
    }
    if (size > 0 || (kind !== 'constant' && kind !== 'repeat' && kind !== 'if' && syntax.labels.length > 0))
      warnOfDirective(item);
    this.add(item, head, order, size, undefined, spec, constant);
  }

  /** Deals with the two things in which GNU as and RARS read a list of numbers differently. */
  private prepareForNumbers({ syntax: { looseSign }, unit }: Item, head: Token, { name, size }: DirectiveSpec): void {
    const { problems } = unit;
    const { signStartsValue, alignsData } = unit.dialect;
    if (looseSign) {
      const message = signStartsValue
        ? 'This sign starts a value of its own, as in RARS. To calculate, as GNU as would, put a blank after it too.'
        : 'This sign calculates, as in GNU as, where RARS would start the next value. Put a comma before it, or a blank after it.';
      const gap = { start: problems.source.text.slice(0, looseSign.start).trimEnd().length, end: looseSign.start };
      problems.add(
        'read-differently',
        looseSign,
        message,
        replaceWith(gap, ', ', 'Put a comma before it'),
        !signStartsValue,
      );
    }
    if (!ALIGNED_IN_RARS.has(name) || !this.alignsData || this.isCompiled || this.sections.current.kind !== 'data')
      return;
    if (alignsData) return this.alignNext(size);
    if (unit.dialect.allowsUnaligned) return;
    if (this.sections.address % Math.min(size, 4) === 0 || this.openLabels.length === 0) return;
    const message = `This is not aligned, as in GNU as, where RARS would move it to a multiple of ${size}. Put '.balign ${size}' before its label.`;
    problems.add('read-differently', head, message);
  }

  /** Its room is in `.bss`, and the present section goes on. */
  private placeCommon(item: Item, { name: directive, syntax: usage }: DirectiveSpec, scope: Scope): void {
    const { sections, openLabels } = this;
    const { syntax, unit } = item;
    const [[, bytes, alignment], name] = [argumentsOf(item), syntax.rest.at(0)];
    if (directive === '.extern' && bytes?.kind !== 'number') return;
    if (name?.kind !== 'word' || !bytes) return unit.problems.add('invalid-directive', syntax, `Write '${usage}'.`);
    const size = knownNumber(bytes, item, scope, MAX_DATA_BYTES) ?? 0;
    const { current } = sections;
    sections.enter('.bss');
    this.openLabels = [];
    this.alignNext(
      alignment ? alignmentInBytes(alignment, item, scope) : Math.min(8, 2 ** Math.ceil(Math.log2(size || 1))),
    );
    this.defineLabel(name, item, scope.order);
    sections.current.size += size;
    this.sizes.data += size;
    [sections.current, this.openLabels] = [current, openLabels];
    if (directive !== '.lcomm') this.declarations.push({ name, binding: 'weak', unit, order: scope.order });
    warnOfDirective(item);
  }
}
