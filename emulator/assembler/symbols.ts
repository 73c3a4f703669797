import { hex } from '../isa/numbers';
import { lastAtMost } from '../support/search';
import type { ProblemList } from '../text/problems';
import type { Span } from '../text/source-text';
import { nearestName, quoted } from '../text/wording';
import type { Token } from './lexer';

/** A name that the config gives to every file. */
export interface PredefinedSymbol {
  readonly kind: 'device' | 'program';
  readonly name: string;
  readonly address: number;
}

export interface Label {
  readonly kind: 'label';
  readonly name: string;
  readonly address: number;
  readonly span: Span;
}

export type AssemblySymbol = PredefinedSymbol | Label;

export interface Reference {
  readonly span: Span;
  readonly symbol: AssemblySymbol;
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

/** The names of one file. */
export class SymbolTable {
  /** Every definition, in order, also those that a later one overrides. */
  readonly labels: Label[] = [];
  readonly references: Reference[] = [];
  private readonly exact = new Map<string, AssemblySymbol>();
  private readonly folded = new Map<string, AssemblySymbol>();
  private readonly numeric = new Map<string, Label[]>();
  private suggestions = 0;

  constructor(readonly predefined: readonly PredefinedSymbol[]) {
    for (const symbol of predefined) this.enter(symbol);
  }

  /** The symbols that a name can reach. */
  get visible(): AssemblySymbol[] {
    return [...this.exact.values()];
  }

  define({ text: name, start, end }: Token, address: number, problems: ProblemList): void {
    const label: Label = { kind: 'label', name, address, span: { start, end } };
    this.labels.push(label);
    if (isNumericLabel(name)) {
      const sameNumber = this.numeric.get(name) ?? [];
      sameNumber.push(label);
      this.numeric.set(name, sameNumber);
      return;
    }
    const earlier = this.exact.get(name);
    if (earlier?.kind === 'label') {
      const line = problems.source.lineOf(earlier.span.start) + 1;
      const message = `${quoted(name)} is already defined on line ${line}. Only the last definition counts.`;
      problems.add('duplicate-label', label.span, message);
    } else if (earlier) {
      if (earlier.address === address) return;
      const message = `The config defines ${quoted(name)} as ${hex(earlier.address)}, and that counts, not this label at ${hex(address)}.`;
      problems.add('predefined-label', label.span, message);
      return;
    }
    this.enter(label);
  }

  /** `offset` is where the name is written, which `1b` and `1f` depend on. */
  find(name: string, offset = 0): AssemblySymbol | undefined {
    const symbol = this.exact.get(name) ?? this.folded.get(name.toLowerCase());
    if (symbol || !isNumericReference(name)) return symbol;
    const candidates = this.numeric.get(name.slice(0, -1)) ?? [];
    const before = lastAtMost(candidates.length, (index) => candidates[index].span.start, offset);
    return candidates[/b$/i.test(name) ? before : before + 1];
  }

  suggest(name: string): string | undefined {
    return this.suggestions++ < MAX_SUGGESTIONS ? nearestName(name, this.exact.keys()) : undefined;
  }

  private enter(symbol: AssemblySymbol): void {
    this.exact.set(symbol.name, symbol);
    const folded = symbol.name.toLowerCase();
    if ((this.folded.get(folded)?.kind ?? 'label') === 'label') this.folded.set(folded, symbol);
  }
}
