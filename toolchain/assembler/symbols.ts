import { hex } from '../../base/isa/numbers';
import { lastAtMost } from '../../base/support/search';
import { nearestName, quoted } from '../../base/support/wording';
import type { Place, SourceText, Span } from '../../base/text/source-text';
import type { Token } from './lexer';
import { type Unit, writtenItem, writtenPlaces } from './unit';

/** A name that the config gives to every file. */
export interface PredefinedSymbol {
  readonly kind: 'device' | 'program';
  readonly name: string;
  readonly address: number;
}

/** A name that a program defines, with where it does. */
export interface Definition extends Place {
  readonly kind: 'label' | 'constant' | 'macro';
  readonly name: string;
  /** For a constant, its low 32 bits. */
  address: number;
  /** The position of its statement among all that are assembled. */
  readonly order: number;
  /** The name is put together by a macro, so `span` is that of the call. */
  readonly isPasted: boolean;
  isData?: boolean;
  /** A constant's value, which may be worked out only when it is first asked for. */
  value?: () => bigint | undefined;
  /** For a constant that stands for a register: its name. */
  register?: string;
  /** Whether a constant's value depends on where code or data lie. */
  moves?: boolean;
}

export type AssemblySymbol = PredefinedSymbol | Definition;

export interface Reference extends Place {
  readonly symbol: AssemblySymbol;
  /** As the target of a branch or jump, rather than as a value. */
  readonly isTarget?: boolean;
}

export function isDefinition(symbol: AssemblySymbol): symbol is Definition {
  return 'order' in symbol;
}

export function isNumericLabel(name: string): boolean {
  return /^\d+$/.test(name);
}

/** `1b` or `1f` */
export function isNumericReference(name: string): boolean {
  return /^\d+[bf]$/i.test(name);
}

/** Each suggestion compares with every label, so a huge file full of unknown names gets only so many. */
const MAX_SUGGESTIONS = 50;

/** The names of one program: a file, with those that it includes. */
export class SymbolTable {
  /** In order, also those that a later one overrides. */
  definitions: Definition[] = [];
  references: Reference[] = [];
  private readonly exact = new Map<string, AssemblySymbol>();
  private readonly folded = new Map<string, AssemblySymbol>();
  /** Numeric labels and constants may be defined again and again. */
  private readonly series = new Map<string, Definition[]>();
  private suggestions = 0;

  constructor(readonly predefined: readonly PredefinedSymbol[]) {
    for (const symbol of predefined) this.enter(symbol);
  }

  /** The symbols that a name in an operand can reach. */
  get visible(): AssemblySymbol[] {
    return [...this.exact.values()];
  }

  get labels(): Definition[] {
    return this.definitions.filter(({ kind }) => kind === 'label');
  }

  /** The same names, with the definitions and references of just one file, each once. */
  within(source: SourceText): SymbolTable {
    const own = <Located extends Place>(all: readonly Located[]): Located[] =>
      [
        ...new Map(all.filter((place) => place.source === source).map((place) => [place.span.start, place])).values(),
      ].sort((a, b) => a.span.start - b.span.start);
    const written = this.definitions.filter(({ isPasted }) => !isPasted);
    return Object.assign(Object.create(this) as SymbolTable, {
      definitions: own(written),
      references: own(this.references),
    });
  }

  define(kind: Definition['kind'], token: Token, unit: Unit, address: number, order: number): Definition {
    const written = writtenPlaces(unit, token).at(0);
    const call = unit.expansion && writtenItem(unit.expansion.call);
    const { source, span } = written ?? { source: call?.unit.file ?? unit.file, span: call?.syntax.head ?? token };
    const definition: Definition = { kind, name: token.text, address, order, source, span, isPasted: !written };
    this.definitions.push(definition);
    if (kind === 'macro') return definition;
    const earlier = this.exact.get(definition.name);
    if (kind === 'constant' || isNumericLabel(definition.name)) {
      const series = this.series.get(definition.name) ?? [];
      this.series.set(definition.name, series);
      series.push(definition);
    }
    if (!isNumericLabel(definition.name) && this.overrides(definition, earlier, token, unit)) this.enter(definition);
    return definition;
  }

  /** A symbol that is known already, as from an ELF file. */
  adopt(definition: Definition): void {
    this.definitions.push(definition);
    this.enter(definition);
  }

  refer(symbol: AssemblySymbol, unit: Unit, span: Span, isTarget?: boolean): void {
    const places = writtenPlaces(unit, span);
    for (const place of places) this.references.push({ source: place.source, span: place.span, symbol, isTarget });
    if (places.length === 0) this.references.push({ source: unit.problems.source, span, symbol, isTarget });
  }

  /** `order` is that of the statement that uses the name, which `1b`, `1f` and a constant that is set again depend on. */
  find(name: string, order = Infinity): AssemblySymbol | undefined {
    const symbol = this.exact.get(name) ?? this.folded.get(name.toLowerCase());
    if (symbol ? symbol.kind !== 'constant' : !isNumericReference(name)) return symbol;
    const series = this.series.get(symbol?.name ?? name.slice(0, -1)) ?? [];
    // In `.set i, i+1`, the `i` on the right is the earlier one.
    const before = lastAtMost(series.length, (index) => series[index].order, symbol ? order - 1 : order);
    return symbol ? series[Math.max(0, before)] : series[/b$/i.test(name) ? before : before + 1];
  }

  suggest(name: string): string | undefined {
    return this.suggestions++ < MAX_SUGGESTIONS ? nearestName(name, this.exact.keys()) : undefined;
  }

  private overrides(
    { kind, name, address }: Definition,
    earlier: AssemblySymbol | undefined,
    token: Token,
    { problems }: Unit,
  ): boolean {
    if (!earlier || (earlier.kind === 'constant' && kind === 'constant')) return true;
    if (isDefinition(earlier)) {
      const line = earlier.source.lineOf(earlier.span.start) + 1;
      problems.add(
        'duplicate-label',
        token,
        `${quoted(name)} is already defined on line ${line}. Only the last definition counts.`,
      );
      return true;
    }
    if (kind === 'constant' || earlier.address !== address) {
      problems.add(
        'predefined-label',
        token,
        `The config defines ${quoted(name)} as ${hex(earlier.address)}, and that counts, not this ${kind}.`,
      );
    }
    return false;
  }

  private enter(symbol: AssemblySymbol): void {
    this.exact.set(symbol.name, symbol);
    const [folded, rival] = [symbol.name.toLowerCase(), this.folded.get(symbol.name.toLowerCase())];
    if (!rival || isDefinition(rival)) this.folded.set(folded, symbol);
  }
}
