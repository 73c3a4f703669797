import { MEMORY_LIMIT_MIB } from '../../base/support/memory-limit';
import { didYouMean, grouped, nearestName, quoted } from '../../base/support/wording';
import { chooseForm } from './choose-form';
import { defineConstant } from './constants';
import { alignmentOf, MAX_DATA_MIB, sizeOf } from './data';
import { directiveOf, DIRECTIVES, type DirectiveSpec } from './directives';
import { type Form, formsOf } from './forms';
import type { Token } from './lexer';
import { warnOfDirective } from './portability/directives';
import { type Definition, isDefinition, type SymbolTable } from './symbols';
import { isDirective, nameOf, type Statement } from './syntax';
import type { Item } from './unit';

export const MAX_CODE_MIB = 4;

/** Until the code's size is known, each data section lies this far from the last: right for differences, and for nothing else. */
const PROVISIONAL_SPACING = 2 ** 40;

interface Section {
  start: number;
  size: number;
  alignment: number;
}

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

const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

const excessOf = (bytes: number, limitMiB: number, what: string): string | undefined =>
  bytes > limitMiB * 2 ** 20
    ? `This makes ${grouped(bytes)} bytes of ${what}, and the limit is ${limitMiB} MiB.`
    : undefined;

/** Gives every label and statement its address. No instruction's size depends on a value, so one pass settles them. */
export class Layout {
  readonly placed: Placed[] = [];
  /** Where the data sections end. */
  readonly end: number;
  private readonly code: Section;
  private readonly sections = new Map<string, Section>();
  private section: Section;
  /** Labels that nothing has been put after yet. */
  private openLabels: Definition[] = [];
  /** All labels and constants in lower case, also those that come later. */
  private readonly names = new Set<string>();
  private hasAliases = false;
  private totalSize = 0;

  constructor(
    items: readonly Item[],
    start: number,
    private readonly symbols: SymbolTable,
  ) {
    this.section = this.code = { start, size: 0, alignment: 4 };
    for (const { syntax } of items) {
      for (const { text } of syntax.labels) this.names.add(text.toLowerCase());
      if (directiveOf(syntax.head)?.kind === 'constant') this.names.add(syntax.rest.at(0)?.text.toLowerCase() ?? '');
    }
    items.every((item, order) => this.place(item, order));
    this.end = this.placeData(start + this.codeSize);
  }

  get codeSize(): number {
    return roundUp(this.code.size, 4);
  }

  private get address(): number {
    return this.section.start + this.section.size;
  }

  /** Gives whether there is room to go on. */
  private place(item: Item, order: number): boolean {
    const { syntax, unit } = item;
    const { head } = syntax;
    for (const label of syntax.labels) {
      const definition = this.symbols.define('label', label, unit, this.address, order);
      definition.isData = this.section !== this.code;
      this.openLabels.push(definition);
    }
    if (!head && syntax.error) unit.problems.add(syntax.error.code, syntax.error.span, syntax.error.message);
    if (!head) return true;
    if (isDirective(head)) this.placeDirective(item, head, order);
    else this.placeInstruction(item, head, order);

    const excess =
      this.section === this.code
        ? excessOf(this.section.size, MAX_CODE_MIB, 'code')
        : (excessOf(this.section.size, MAX_DATA_MIB, 'data') ??
          excessOf(this.totalSize, MEMORY_LIMIT_MIB, 'code and data'));
    if (excess === undefined) return true;
    unit.problems.add('expansion-limit', head, `${excess} The rest is not assembled.`);
    this.section.size -= this.placed.pop()?.size ?? 0;
    return false;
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
    this.placed.push({
      syntax,
      unit,
      isRepeated,
      head,
      order,
      address: this.address,
      size,
      isCode: this.section === this.code,
      form,
      directive,
      constant,
    });
    this.section.size += size;
    this.totalSize += size;
    if (size > 0 && this.openLabels.length > 0) this.openLabels = [];
  }

  private readonly isName = (name: string): boolean =>
    this.names.has(name.toLowerCase()) || this.symbols.find(name) !== undefined;

  private placeInstruction(item: Item, head: Token, order: number): void {
    const { problems } = item.unit;
    if (this.section !== this.code) {
      return problems.add(
        'invalid-directive',
        head,
        `${quoted(head.text)} stands among data. Put '.text' before the code, and a directive such as '.word' before data.`,
      );
    }
    // Bytes among the code can leave it misaligned.
    this.code.size = this.codeSize;
    for (const label of this.openLabels) label.address = this.address;
    const syntax = this.withRegisterAliases(item, order);
    const form = chooseForm(head, syntax, this.isName, problems);
    this.add(
      syntax === item.syntax ? item : { ...item, syntax },
      head,
      order,
      4 * ((form ?? formsOf(head.text).at(0))?.steps.length ?? 1),
      form,
    );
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
    const { syntax, unit } = item;
    const spec = directiveOf(head);
    if (!spec) {
      const hint = didYouMean(nearestName(head.text, DIRECTIVES.keys(), 1));
      return unit.problems.add(
        'ignored-directive',
        head,
        `${quoted(head.text)} is not supported, and is dropped, as the course's assembler drops it.${hint}`,
      );
    }
    if (syntax.error && ['constant', 'numbers', 'space', 'align'].includes(spec.kind))
      return unit.problems.add(syntax.error.code, syntax.error.span, syntax.error.message);
    let size = 0;
    let constant: Definition | undefined;
    if (spec.kind === 'section') {
      this.enterSection(spec.name === '.section' ? (syntax.rest.at(0)?.text ?? '') : spec.name);
    } else if (spec.kind === 'constant') {
      constant = defineConstant(item, this.symbols, order, false, this.address);
      this.hasAliases ||= constant?.register !== undefined;
    } else if (spec.kind === 'align') {
      const alignment = alignmentOf(item, spec, this.symbols, order);
      this.section.alignment = Math.max(this.section.alignment, alignment);
      size = roundUp(this.address, alignment) - this.address;
    } else if (spec.kind !== 'harmless' && spec.kind !== 'repeat') {
      size = sizeOf(item, spec, this.symbols, order);
    }
    if (size > 0 || (spec.kind !== 'constant' && spec.kind !== 'repeat' && syntax.labels.length > 0))
      warnOfDirective(item);
    this.add(item, head, order, size, undefined, spec, constant);
  }

  private enterSection(name: string): void {
    this.openLabels = [];
    const key = /^\.?(text|init)/.test(name) ? undefined : name;
    const section =
      key === undefined
        ? this.code
        : (this.sections.get(key) ?? { start: (this.sections.size + 1) * PROVISIONAL_SPACING, size: 0, alignment: 4 });
    if (key !== undefined) this.sections.set(key, section);
    this.section = section;
  }

  /** The sections follow the code, in the order in which they first appear. */
  private placeData(codeEnd: number): number {
    let end = codeEnd;
    const starts = [...this.sections.values()].map(
      ({ size, alignment }) => (end = roundUp(end, alignment) + size) - size,
    );
    if (starts.length === 0) return end;
    for (const located of [...this.placed, ...this.symbols.definitions]) {
      const section = Math.floor(located.address / PROVISIONAL_SPACING) - 1;
      if (section >= 0) located.address = starts[section] + (located.address % PROVISIONAL_SPACING);
    }
    return end;
  }
}
