import { basename } from '#host/paths';
import { hex } from '../../../base/isa/numbers';
import { lastAtMost } from '../../../base/support/search';
import { nearestName, quoted } from '../../../base/support/wording';
import type { Place, SourceText, Span } from '../../../base/text/source-text';
import type { Token } from '../syntax/lexer';
import { type Unit, writtenItem, writtenPlaces } from '../unit';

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
  /** It is a `#define`. */
  readonly isOfCpp?: boolean;
  isData?: boolean;
  /** A global of this name in another file takes its place. */
  isWeak?: boolean;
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

/** The names of one file, with those that it includes. */
interface Module {
  /** That of its first statement. */
  readonly order: number;
  readonly exact: Map<string, AssemblySymbol>;
  readonly folded: Map<string, AssemblySymbol>;
  /** Numeric labels and constants may be defined again and again. */
  readonly series: Map<string, Definition[]>;
}

/** The names of one program. Each of its files has its own, and shares those that are global. */
export class SymbolTable {
  /** In order, also those that a later one overrides. */
  definitions: Definition[] = [];
  references: Reference[] = [];
  /** The names in `.globl` and its kin, and those of the C preprocessor. They can be looked up, and are no uses. */
  declarations: Reference[] = [];
  readonly globals = new Map<string, Definition>();
  /** Why a name that is written somewhere is not known, in a sentence. */
  readonly hiddenNames = new Map<string, string>();
  private readonly modules: Module[] = [];
  private suggestions = 0;

  constructor(readonly predefined: readonly PredefinedSymbol[]) {
    this.beginModule(0);
  }

  /** The symbols that a name in an operand can reach, in one file or another. */
  get visible(): AssemblySymbol[] {
    return [...new Set(this.modules.flatMap(({ exact }) => [...exact.values()]))];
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
      references: own([...this.references, ...this.declarations]),
    });
  }

  /** The statements from `order` on belong to the program's next file. */
  beginModule(order: number): void {
    const module: Module = { order, exact: new Map(), folded: new Map(), series: new Map() };
    this.modules.push(module);
    for (const symbol of this.predefined) enter(symbol, module);
  }

  /** Counted from 0. */
  moduleAt(order: number): number {
    const { modules } = this;
    return modules.length === 1 ? 0 : lastAtMost(modules.length, (index) => modules[index].order, order);
  }

  define(kind: Definition['kind'], token: Token, unit: Unit, address: number, order: number): Definition {
    const written = writtenPlaces(unit, token).at(0);
    const call = unit.expansion && writtenItem(unit.expansion.call);
    const { source, span } = written ?? { source: call?.unit.file ?? unit.file, span: call?.syntax.head ?? token };
    const definition: Definition = { kind, name: token.text, address, order, source, span, isPasted: !written };
    this.definitions.push(definition);
    if (kind === 'macro') return definition;
    const module = this.modules[this.moduleAt(order)];
    const earlier = module.exact.get(definition.name);
    if (kind === 'constant' || isNumericLabel(definition.name)) {
      const series = module.series.get(definition.name) ?? [];
      module.series.set(definition.name, series);
      series.push(definition);
    }
    if (!isNumericLabel(definition.name) && this.overrides(definition, earlier, token, unit)) enter(definition, module);
    return definition;
  }

  /** A symbol that is known already, as from an ELF file. */
  adopt(definition: Definition): void {
    this.definitions.push(definition);
    enter(definition, this.modules[0]);
  }

  refer(symbol: AssemblySymbol, unit: Unit, span: Span, isTarget?: boolean): void {
    const places = writtenPlaces(unit, span);
    for (const place of places) this.references.push({ source: place.source, span: place.span, symbol, isTarget });
    if (places.length === 0) this.references.push({ source: unit.problems.source, span, symbol, isTarget });
  }

  /**
   * `order` is that of the statement that uses the name, which its file, `1b`, `1f` and a constant that is set again
   * depend on. Without it, the name may be of any file.
   */
  find(name: string, order = Infinity): AssemblySymbol | undefined {
    const { modules } = this;
    if (modules.length === 1) return findIn(modules[0], name, order);
    const global = this.globals.get(name);
    if (order === Infinity)
      return (
        global ??
        modules.reduce<AssemblySymbol | undefined>((found, module) => found ?? findIn(module, name, order), undefined)
      );
    const own = findIn(modules[this.moduleAt(order)], name, order);
    return own?.name === name && !(isDefinition(own) && own.isWeak) ? own : (global ?? own);
  }

  /** What a file itself defines under exactly this name. */
  ownDefinition(name: string, order: number): Definition | undefined {
    const symbol = this.modules[this.moduleAt(order)].exact.get(name);
    return symbol && isDefinition(symbol) ? symbol : undefined;
  }

  suggest(name: string, order: number): string | undefined {
    if (this.suggestions++ >= MAX_SUGGESTIONS) return undefined;
    return nearestName(name, [...this.modules[this.moduleAt(order)].exact.keys(), ...this.globals.keys()]);
  }

  whyHidden(name: string): string | undefined {
    const other = this.find(name);
    return other && isDefinition(other) && other.name === name
      ? `${basename(other.source.path)} has one, and needs '.globl ${name}' to share it.`
      : this.hiddenNames.get(name);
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
}

function enter(symbol: AssemblySymbol, { exact, folded }: Module): void {
  exact.set(symbol.name, symbol);
  const [lower, rival] = [symbol.name.toLowerCase(), folded.get(symbol.name.toLowerCase())];
  if (!rival || isDefinition(rival)) folded.set(lower, symbol);
}

function findIn(module: Module, name: string, order: number): AssemblySymbol | undefined {
  const symbol = module.exact.get(name) ?? module.folded.get(name.toLowerCase());
  if (symbol ? symbol.kind !== 'constant' : !isNumericReference(name)) return symbol;
  const series = module.series.get(symbol?.name ?? name.slice(0, -1)) ?? [];
  // In `.set i, i+1`, the `i` on the right is the earlier one.
  const before = lastAtMost(series.length, (index) => series[index].order, symbol ? order - 1 : order);
  return symbol ? series[Math.max(0, before)] : series[/b$/i.test(name) ? before : before + 1];
}
