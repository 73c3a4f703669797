import { count, quoted } from '../../../base/support/wording';
import type { ProblemList } from '../../../base/text/problems';
import { type SourceText, spanning } from '../../../base/text/source-text';
import { formsOf } from '../instructions/forms';
import type { Token } from '../syntax/lexer';
import type { Definition } from '../symbols/symbol-table';
import type { Statement } from '../syntax/tree';
import { type Item, lineIn } from '../unit';

interface Parameter {
  readonly name: string;
  readonly fallback: string;
  /** `req` or `vararg`. */
  readonly qualifier?: string;
}

/** The lines between a block's two directives. Its first line is that of the opening one. */
export interface Body {
  readonly text: string;
  readonly file: SourceText;
  readonly firstLine: number;
}

export interface Macro {
  readonly definition: Definition;
  readonly parameters: readonly Parameter[];
  readonly body: Body;
  /** RARS tells macros apart by their number of arguments. */
  readonly isRars: boolean;
  /** RARS gives each call its own copy of these labels. */
  readonly localLabels: ReadonlySet<string>;
}

/** `a, b=1` as in GNU as, or `(%a, %b)` as in RARS. */
function parametersOf(tokens: readonly Token[], { source }: ProblemList): Parameter[] {
  const text = tokens.length > 0 ? source.slice(spanning(tokens[0], tokens[tokens.length - 1])) : '';
  return [...text.matchAll(/([\w$]+)(?::(\w+))?(?:\s*=\s*([^\s,]+))?/g)].map(([, name, qualifier, fallback = '']) => ({
    name,
    fallback,
    qualifier,
  }));
}

/** Where the C preprocessor has been at work, the text is put together from what it has left. */
export function bodyOf(opening: Item, inside: readonly Item[], closing: Item): Body {
  const { unit, syntax } = opening;
  const [file, firstLine] = [unit.file, lineIn(unit, syntax.end)];
  if (unit.dialect.isCourse)
    return { file, firstLine, text: unit.problems.source.text.slice(syntax.end, closing.syntax.head?.start) };
  let [text, line] = ['', firstLine];
  for (const item of [...inside, closing]) {
    const { start, end, head } = item.syntax;
    const own = item.unit.file === file ? lineIn(item.unit, start) : line;
    text += own > line ? '\n'.repeat(own - line) : ';';
    text += item.unit.problems.source.slice({ start, end: item === closing ? (head?.start ?? end) : end });
    line = Math.max(line, own);
  }
  return { file, firstLine, text };
}

export function readMacro(definition: Definition, opening: Item, inside: readonly Item[], closing: Item): Macro {
  const isRars = closing.syntax.head?.text.toLowerCase() === '.end_macro';
  return {
    definition,
    isRars,
    parameters: parametersOf(opening.syntax.rest.slice(1), opening.unit.problems),
    body: bodyOf(opening, inside, closing),
    localLabels: new Set(isRars ? inside.flatMap(({ syntax }) => syntax.labels.map(({ text }) => text)) : []),
  };
}

/** Commas separate arguments; so do blanks, if there are no commas and no operator stands beside them. */
export function textsOfArguments(rest: readonly Token[], { source }: ProblemList, mayBeWrapped = true): string[] {
  let nesting = 0;
  const firstClosed = rest.findIndex(({ text }) => (nesting += Number(text === '(') - Number(text === ')')) === 0);
  const isWrapped = rest.at(0)?.text === '(' && firstClosed === rest.length - 1;
  const tokens = isWrapped && mayBeWrapped ? rest.slice(1, -1) : rest;
  const groups: Token[][] = tokens.length > 0 ? [[]] : [];
  let depth = 0;
  tokens.forEach((token, index) => {
    const [previous, next] = [index > 0 ? tokens[index - 1] : undefined, tokens.at(index + 1)];
    if (token.text === ',' && depth === 0) return void groups.push([]);
    const endsValue =
      previous !== undefined && previous.end < token.start && (previous.kind !== 'symbol' || previous.text === ')');
    if (depth === 0 && endsValue && (token.kind !== 'symbol' || (token.text === '-' && next?.start === token.end)))
      groups.push([]);
    depth += Number(token.text === '(') - Number(token.text === ')');
    groups[groups.length - 1].push(token);
  });
  return groups.map((group) => (group.length > 0 ? source.slice(spanning(group[0], group[group.length - 1])) : ''));
}

/** `serial` counts the macro calls before this one. The result has as many lines as the text. */
export function withArguments(
  text: string,
  values: ReadonlyMap<string, string>,
  serial: number,
  localLabels?: ReadonlySet<string>,
): string {
  return text.replace(/\\\(\)|\\@|\\\\|[\\%]?[\w$]+/g, (word, offset: number) => {
    if (word === '\\()') return '';
    if (word === '\\@') return String(serial);
    if (word.startsWith('\\')) return values.get(word.slice(1)) ?? word;
    const value = /^[%$]/.test(word) ? values.get(word.replace('%', '')) : undefined;
    const replacement = value ?? (localLabels?.has(word) ? `${word}_m${serial}` : undefined);
    // RARS leaves strings alone, so "%d" can stand in a macro that has a parameter of that name.
    return replacement === undefined || isInString(text, offset) ? word : replacement;
  });
}

const LONGEST_STRING = 2000;

function isInString(text: string, offset: number): boolean {
  const before = text.slice(Math.max(0, offset - LONGEST_STRING), offset);
  const line = before.slice(before.lastIndexOf('\n') + 1).replace(/\\.|'"'/g, '');
  return line.split('"').length % 2 === 0;
}

/** The value of each parameter in one call. Gives nothing after reporting why the arguments do not fit. */
export function bindArguments(
  { parameters, definition, isRars }: Macro,
  call: Statement,
  problems: ProblemList,
): Map<string, string> | undefined {
  const refuse = (complaint: string): undefined =>
    void problems.add(
      'operand-count',
      spanning(call.head ?? call, call),
      `The macro ${quoted(definition.name)} ${complaint}.`,
    );
  const given = textsOfArguments(call.rest, problems, isRars || parameters.length !== 1 || !hasInnerParentheses(call));
  if (parameters.at(-1)?.qualifier === 'vararg' && given.length > parameters.length)
    given.push(given.splice(parameters.length - 1).join(', '));
  if (given.length > parameters.length)
    return refuse(`takes ${count(parameters.length, 'argument')}, not ${given.length}`);
  const values = new Map(parameters.map(({ name, fallback }) => [name, fallback]));
  given.forEach((text, index) => {
    const [, keyword, value] = /^([\w$]+)\s*=(?!=)\s*(.*)$/.exec(text) ?? [];
    if (keyword !== undefined && values.has(keyword)) values.set(keyword, value);
    else if (text !== '') values.set(parameters[index].name, text);
  });
  const missing = parameters.find(({ name, qualifier }) => qualifier === 'req' && values.get(name) === '');
  return missing ? refuse(`needs a value for ${quoted(missing.name)}`) : values;
}

const hasInnerParentheses = ({ rest }: Statement): boolean => rest.slice(1).some(({ text }) => text === '(');

/** The macros that are defined so far. */
export class Macros {
  private readonly byName = new Map<string, Macro[]>();

  add(macro: Macro): void {
    const name = macro.definition.name.toLowerCase();
    const others = (this.byName.get(name) ?? []).filter(
      ({ isRars, parameters }) => isRars && macro.isRars && parameters.length !== macro.parameters.length,
    );
    this.byName.set(name, [...others, macro]);
  }

  remove(name: string): void {
    this.byName.delete(name.toLowerCase());
  }

  /** One of RARS that is named like an instruction leaves the other numbers of operands to that. */
  calledBy({ syntax: { head, rest }, unit }: Item): Macro | undefined {
    const candidates = head && this.byName.size > 0 ? this.byName.get(head.text.toLowerCase()) : undefined;
    const last = candidates?.at(-1);
    if (!candidates || !last?.isRars) return last;
    const given = textsOfArguments(rest, unit.problems).length;
    const fitting = candidates.find(({ parameters }) => parameters.length === given);
    return fitting ?? (formsOf(last.definition.name, unit.dialect).length > 0 ? undefined : last);
  }
}
