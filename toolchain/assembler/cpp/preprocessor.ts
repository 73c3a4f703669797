import { basename } from '#host/paths';
import type { Isa } from '../../../base/isa/isa';
import { UserError } from '../../../base/support/user-error';
import { printable } from '../../../base/support/wording';
import type { ProblemList } from '../../../base/text/problems';
import type { Place, Span } from '../../../base/text/source-text';
import type { Definition, SymbolTable } from '../symbols/symbol-table';
import { conditionValue } from './condition';
import { Differences } from './differences';
import { type Define, Expander, readDefine, tokensOf } from './expand';
import { keywordSpan, type Line, linesOf, mayHaveDirectives } from './lines';
import { isOfTheMachine, namesIn } from './names';
import { predefinedFor } from './predefined';
import { recognise } from './recognise';
import { recogniseForVenus, venusLinesOf, wordsOf } from './venus';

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

const FILE_NAME = /^(?:"[^"]+"|<[^>]+>)/;
/** The macros whose value depends on where they stand. */
const CHANGING = ['__LINE__', '__FILE__', '__COUNTER__'];

/** The C preprocessor, for one file of a program with the headers that it includes. */
export class CPreprocessor {
  private readonly defines = new Map<string, Define>();
  private readonly definitions = new Map<string, Definition>();
  private readonly includedOnce = new Set<string>();
  private readonly differences: Differences;
  private readonly split: (text: string) => string[];
  private files = 0;
  private counter = 0;

  /** `spend` is told of the characters that expanding a line makes, and throws when they are too many. */
  constructor(
    private readonly symbols: SymbolTable,
    private readonly spend: (characters: number, problems: ProblemList, line: Span) => void,
    isa: Isa,
    private readonly isVenus: boolean,
  ) {
    this.differences = new Differences(this.defines, isVenus);
    this.split = isVenus ? wordsOf : tokensOf;
    for (const text of isVenus ? [] : [...predefinedFor(isa), ...CHANGING]) {
      const { name, define } = readDefine(text);
      this.defines.set(name, define);
    }
  }

  wantsAgain(path: string): boolean {
    return !this.includedOnce.has(path);
  }

  /** `include` is called for each `#include` as it is reached. */
  run<Included>(problems: ProblemList, include: (name: string, span: Span) => Included): Preprocessed<Included> {
    const { source } = problems;
    const result: Preprocessed<Included> = { hidden: [], inactive: [], replacements: [] };
    const isHeader = this.files++ > 0;
    if (!isHeader && !mayHaveDirectives(source.text) && (this.isVenus || !/__|\/\*|\\\s*$/m.test(source.text)))
      return result;
    const lines = this.isVenus ? venusLinesOf(source.text) : linesOf(source.text);
    const { directives, doubtful } = this.isVenus
      ? recogniseForVenus(lines)
      : recognise(lines, this.defines.keys(), isHeader ? 'header' : 'file');
    const open: Conditional[] = [];
    for (let index = 0; index < lines.length; index++) {
      const line = lines[index];
      const isOn = open.at(-1)?.isOn ?? true;
      const nextLine = (): string | undefined =>
        lines.at(index + 1)?.keyword === undefined ? lines.at(++index)?.text : undefined;
      const expander = new Expander(
        (name) => this.defineOf(name, { source, span: line }),
        (characters) => this.spend(characters, problems, line),
        nextLine,
      );
      try {
        // Only now is it known which macros the headers have defined.
        const file = isOn && line.keyword === 'include' ? this.fileOf(line, directives.has(line), expander) : undefined;
        if (file !== undefined) directives.add(line);
        if (!this.isVenus && doubtful.has(line) && this.isAboutMacros(line))
          for (const part of doubtful.get(line) ?? []) directives.add(part);
        if (isOn) this.differences.checkLineEnd(line, lines.at(index + 1), problems);
        if (directives.has(line)) {
          result.hidden.push(line);
          if (/^(if|el|endif)/.test(line.keyword ?? '')) this.branch(line, open, expander, problems);
          else if (file !== undefined) {
            const start = source.text.indexOf(line.rest, line.start);
            const included = include(file, start < 0 ? line : { start, end: start + line.rest.length });
            result.replacements.push({ start: line.start, end: line.end, included });
          } else if (isOn) this.carryOut(line, problems);
        } else if (line.keyword !== undefined) {
          const isReached = line.keyword.startsWith('el') ? open.at(-2)?.isOn !== false : isOn;
          if (isReached && doubtful.has(line)) this.differences.warnOfComment(line, problems);
          else if (isOn) this.differences.checkComment(line, problems, open.length > 0);
          if (!isOn) result.hidden.push(line);
        } else if (!isOn) {
          result.hidden.push(line);
        } else {
          const text = this.expandCode(line, expander, problems);
          if (text !== undefined)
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

  private defineOf(name: string, { source, span }: Place): Define | undefined {
    const define = this.defines.get(name);
    if (!define || !CHANGING.includes(name) || this.definitions.has(name)) return define;
    const value =
      name === '__FILE__'
        ? basename(source.path)
        : name === '__LINE__'
          ? source.lineOf(span.start) + 1
          : this.counter++;
    return { ...define, body: [JSON.stringify(value)] };
  }

  /** Gives nothing if the line stays as it is. */
  private expandCode(line: Line, expander: Expander, problems: ProblemList): string | undefined {
    const { source } = problems;
    const tokens = this.split(line.text);
    this.differences.checkTokens(tokens);
    const isJoined = /\\[\r\n]/.test(source.slice(line));
    if (!isJoined && !tokens.some((token) => this.defines.has(token))) return undefined;
    this.noteUses({ source, span: line });
    this.differences.checkCalls(line, tokens, problems);
    const text = expander.expand(tokens);
    this.differences.checkTokens(this.split(text));
    return text;
  }

  /** The file that an `#include` names, by itself or through a macro. */
  private fileOf({ rest }: Line, isDirective: boolean, expander: Expander): string | undefined {
    const tokens = tokensOf(rest);
    if (!isDirective && !this.defines.has(tokens[0])) return undefined;
    return FILE_NAME.exec(isDirective ? rest : expander.expand(tokens).trim())?.[0].slice(1, -1);
  }

  private isAboutMacros({ keyword, rest }: Line): boolean {
    const names = namesIn(rest);
    return (
      keyword === 'if' && names.length > 0 && names.every((name) => this.defines.has(name) && !isOfTheMachine(name))
    );
  }

  private branch(line: Line, open: Conditional[], expander: Expander, problems: ProblemList): void {
    const { keyword, rest } = line;
    if (keyword === 'endif') return void open.pop();
    if (keyword?.startsWith('if')) open.push({ opener: line, isOn: false, isSettled: open.at(-1)?.isOn === false });
    const conditional = open.at(-1);
    if (!conditional) return;
    conditional.isOn = false;
    if (conditional.isSettled) return;
    if (keyword?.endsWith('def')) {
      if (!/^\w+$/.test(rest)) throw new UserError(`Write one name after #${keyword}.`);
      conditional.isOn = this.defines.has(rest) !== keyword.endsWith('ndef');
    } else conditional.isOn = keyword === 'else' || conditionValue(expander.expand(this.split(rest), true)) !== 0n;
    if (keyword !== 'else') this.differences.checkCondition(line, problems, conditional.isOn);
    conditional.isSettled = conditional.isOn;
  }

  private carryOut(line: Line, problems: ProblemList): void {
    const { keyword, rest } = line;
    const { source } = problems;
    if (keyword === 'define') {
      const { name, define } = readDefine(rest, this.split);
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
    } else if (keyword === 'undef') this.defines.delete(namesIn(rest)[0]);
    else if (keyword === 'pragma' && rest === 'once') this.includedOnce.add(source.path);
    else if (keyword === 'pragma' && /^(push|pop)_macro/.test(rest))
      problems.add(
        'read-differently',
        keywordSpan(line, source.text),
        "This line does nothing here, but GNU's C preprocessor saves or restores a macro with it.",
      );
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
