import { UserError } from '../../../base/support/user-error';
import { printable } from '../../../base/support/wording';
import type { ProblemList } from '../../../base/text/problems';
import type { Place, Span } from '../../../base/text/source-text';
import type { Definition, SymbolTable } from '../symbols/symbol-table';
import { conditionValue, DEFINED } from './condition';
import { type Define, Expander, readDefine, tokensOf } from './expand';
import { type Line, linesOf, mayHaveDirectives } from './lines';
import { directivesAmong } from './recognise';

/** What the C preprocessor makes of a file. Each list is in the order of the text. */
export interface Preprocessed<Included> {
  /** The directives, and the lines that they leave out. */
  readonly hidden: Span[];
  readonly inactive: Span[];
  readonly replacements: (Span & ({ readonly text: string } | { readonly included: Included }))[];
}

interface Conditional {
  readonly opener: Line;
  isOn: boolean;
  /** Whether no further branch can be taken. */
  isSettled: boolean;
}

const PREDEFINED = [
  '__ASSEMBLER__ 1',
  '__riscv 1',
  '__riscv_xlen 32',
  '__riscv_mul 1',
  '__riscv_div 1',
  '__riscv_muldiv 1',
  '__riscv_float_abi_soft 1',
];

const keywordSpan = ({ start, end }: Line, text: string): Span => ({ start: text.indexOf('#', start), end });

/** The C preprocessor, for one file of a program with the headers that it includes. */
export class CPreprocessor {
  private readonly defines = new Map<string, Define>();
  private readonly definitions = new Map<string, Definition>();
  private readonly includedOnce = new Set<string>();

  /** `spend` is told of the characters that expanding a line makes, and throws when they are too many. */
  constructor(
    private readonly symbols: SymbolTable,
    private readonly spend: (characters: number, problems: ProblemList, line: Span) => void,
  ) {
    for (const { name, define } of PREDEFINED.map(readDefine)) this.defines.set(name, define);
  }

  wantsAgain(path: string): boolean {
    return !this.includedOnce.has(path);
  }

  /** `include` is called for each `#include` as it is reached. */
  run<Included>(problems: ProblemList, include: (name: string, span: Span) => Included): Preprocessed<Included> {
    const { source } = problems;
    const result: Preprocessed<Included> = { hidden: [], inactive: [], replacements: [] };
    if (this.definitions.size === 0 && !mayHaveDirectives(source.text) && !source.text.includes('__riscv'))
      return result;
    const lines = linesOf(source.text);
    const directives = directivesAmong(lines, this.defines.keys());
    const open: Conditional[] = [];
    for (let index = 0; index < lines.length; index++) {
      const line = lines[index];
      const isOn = open.at(-1)?.isOn ?? true;
      const nextLine = (): string | undefined =>
        lines.at(index + 1)?.keyword === undefined ? lines.at(++index)?.text : undefined;
      const expander = new Expander(this.defines, (characters) => this.spend(characters, problems, line), nextLine);
      try {
        if (directives.has(line)) {
          result.hidden.push(line);
          if (/^(if|el|endif)/.test(line.keyword ?? '')) this.branch(line, open, expander);
          else if (isOn && line.keyword === 'include') {
            const start = source.text.indexOf(line.rest, line.start);
            const included = include(
              line.rest.slice(1, -1),
              start < 0 ? line : { start, end: start + line.rest.length },
            );
            result.replacements.push({ start: line.start, end: line.end, included });
          } else if (isOn) this.carryOut(line, problems);
        } else if (!isOn) {
          result.hidden.push(line);
        } else if (line.keyword === undefined && this.changes(line, source.slice(line))) {
          this.noteUses({ source, span: line });
          const text = expander.expand(line.text);
          result.replacements.push({ start: line.start, end: (lines.at(index) ?? line).end, text });
        }
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        problems.add('preprocessor', line.keyword ? keywordSpan(line, source.text) : line, error.message);
        if (!directives.has(line)) result.replacements.push({ start: line.start, end: line.end, text: '' });
      }
      if (isOn || open.at(-1)?.isOn !== false || open.at(-1)?.opener === line) continue;
      const last = result.inactive.at(-1);
      const isAdjacent = last !== undefined && last.end === lines[index - 1].end;
      result.inactive.push({
        start: (isAdjacent ? result.inactive.pop() : undefined)?.start ?? line.start,
        end: line.end,
      });
    }
    for (const { opener } of open)
      problems.add('preprocessor', keywordSpan(opener, source.text), `No #endif ends this #${opener.keyword}.`);
    return result;
  }

  private changes({ text }: Line, written: string): boolean {
    return /\\[\r\n]/.test(written) || tokensOf(text).some((token) => this.defines.has(token));
  }

  private branch(line: Line, open: Conditional[], expander: Expander): void {
    const { keyword, rest } = line;
    if (keyword === 'endif') return void open.pop();
    if (keyword?.startsWith('if')) open.push({ opener: line, isOn: false, isSettled: open.at(-1)?.isOn === false });
    const conditional = open.at(-1);
    if (!conditional) return;
    conditional.isOn = false;
    if (conditional.isSettled) return;
    if (keyword === 'ifdef' || keyword === 'ifndef') {
      if (!/^\w+$/.test(rest)) throw new UserError(`Write one name after #${keyword}.`);
      conditional.isOn = this.defines.has(rest) === (keyword === 'ifdef');
    } else {
      const answer = (_: string, first?: string, second?: string): string =>
        this.defines.has(first ?? second ?? '') ? '1' : '0';
      conditional.isOn = keyword === 'else' || conditionValue(expander.expand(rest.replace(DEFINED, answer))) !== 0n;
    }
    conditional.isSettled = conditional.isOn;
  }

  private carryOut(line: Line, problems: ProblemList): void {
    const { keyword, rest } = line;
    const { source } = problems;
    if (keyword === 'define') {
      const { name, define } = readDefine(rest);
      const start = source.text.indexOf(name, source.text.indexOf('define', line.start) + 'define'.length);
      const span = { start, end: start + name.length };
      const definition: Definition = {
        kind: 'macro',
        name,
        source,
        span,
        address: 0,
        order: 0,
        isPasted: true,
        isOfCpp: true,
      };
      this.defines.set(name, define);
      this.definitions.set(name, definition);
    } else if (keyword === 'undef') this.defines.delete(rest);
    else if (keyword === 'pragma' && rest === 'once') this.includedOnce.add(source.path);
    else if (keyword !== 'pragma')
      problems.add(
        keyword === 'error' ? 'error-directive' : 'warning-directive',
        keywordSpan(line, source.text),
        `The file says: ${printable(rest)}`,
      );
  }

  private noteUses({ source, span }: Place): void {
    for (const { 0: name, index } of source
      .slice(span)
      .replace(/#.*|\/\/.*/, '')
      .matchAll(/\b[A-Za-z_]\w*/g)) {
      const symbol = this.defines.has(name) ? this.definitions.get(name) : undefined;
      const start = span.start + index;
      if (symbol) this.symbols.declarations.push({ source, span: { start, end: start + name.length }, symbol });
    }
  }
}
