import { count, quoted } from '../../base/support/wording';
import type { ProblemList } from '../../base/text/problems';
import { spanning } from '../../base/text/source-text';
import type { Token } from './lexer';
import type { Definition } from './symbols';
import type { Statement } from './syntax';
import { lineIn, type Unit } from './unit';

interface Parameter {
  readonly name: string;
  readonly fallback: string;
}

export interface Macro {
  readonly definition: Definition;
  readonly parameters: readonly Parameter[];
  readonly body: string;
  readonly unit: Unit;
  readonly firstLine: number;
  /** RARS gives each call its own copy of these labels. */
  readonly localLabels: ReadonlySet<string>;
}

/** `a, b=1` as in GNU as, or `(%a, %b)` as in RARS. */
function parametersOf(tokens: readonly Token[], { source }: ProblemList): Parameter[] {
  const text = tokens.length > 0 ? source.slice(spanning(tokens[0], tokens[tokens.length - 1])) : '';
  return [...text.matchAll(/([\w$]+)(?::\w+)?(?:\s*=\s*([^\s,]+))?/g)].map(([, name, fallback = '']) => ({
    name,
    fallback,
  }));
}

export function readMacro(
  definition: Definition,
  unit: Unit,
  opening: Statement,
  inside: readonly Statement[],
  closing: Statement,
): Macro {
  const isRars = closing.head?.text.toLowerCase() === '.end_macro';
  return {
    definition,
    unit,
    parameters: parametersOf(opening.rest.slice(1), unit.problems),
    body: unit.problems.source.text.slice(opening.end, closing.head?.start),
    firstLine: lineIn(unit, opening.end),
    localLabels: new Set(isRars ? inside.flatMap(({ labels }) => labels.map(({ text }) => text)) : []),
  };
}

/** Commas separate arguments; so do blanks, if there are no commas and no operator stands beside them. */
function argumentsOf(rest: readonly Token[], { source }: ProblemList): string[] {
  const isWrapped =
    rest.at(0)?.text === '(' &&
    rest.at(-1)?.text === ')' &&
    !rest.slice(1, -1).some(({ text }) => text === '(' || text === ')');
  const tokens = isWrapped ? rest.slice(1, -1) : rest;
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

/** The body for one call, with as many lines as it has in the file. `serial` counts the calls before this one. */
export function substitute(macro: Macro, call: Statement, serial: number, problems: ProblemList): string | undefined {
  const { parameters, definition, localLabels } = macro;
  const given = argumentsOf(call.rest, problems);
  const values = new Map(parameters.map(({ name, fallback }) => [name, fallback]));
  if (given.length > parameters.length) {
    const message = `The macro ${quoted(definition.name)} takes ${count(parameters.length, 'argument')}, not ${given.length}.`;
    problems.add('operand-count', spanning(call.head ?? call, call), message);
    return undefined;
  }
  given.forEach((text, index) => {
    const [, keyword, value] = /^([\w$]+)\s*=\s*(.*)$/.exec(text) ?? [];
    if (keyword !== undefined && values.has(keyword)) values.set(keyword, value);
    else if (text !== '') values.set(parameters[index].name, text);
  });
  return macro.body.replace(/\\\(\)|\\@|[\\%]?[\w$]+/g, (word) => {
    if (word === '\\()') return '';
    if (word === '\\@') return String(serial);
    if (/^[\\%]/.test(word)) return values.get(word.slice(1)) ?? word;
    return localLabels.has(word) ? `${word}_m${serial}` : word;
  });
}
