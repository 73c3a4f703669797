import { quoted } from '../../../base/support/wording';
import { spanning } from '../../../base/text/source-text';
import { dependsOnLayout } from '../symbols/constants';
import { evaluate, type Scope } from '../symbols/evaluate';
import { namesIn } from '../syntax/tree';
import type { Item } from '../unit';

const COMPARISONS: Partial<Record<string, (value: bigint) => boolean>> = {
  '.if': (value) => value !== 0n,
  '.elseif': (value) => value !== 0n,
  '.ifne': (value) => value !== 0n,
  '.ifeq': (value) => value === 0n,
  '.ifgt': (value) => value > 0n,
  '.ifge': (value) => value >= 0n,
  '.iflt': (value) => value < 0n,
  '.ifle': (value) => value <= 0n,
};

export const takesValue = (directive: string): boolean => directive in COMPARISONS;

function valueOf({ syntax }: Item, directive: string, scope: Scope): bigint | undefined {
  const { problems, symbols, order } = scope;
  const expression = syntax.operands.length === 1 ? syntax.operands[0].expression : undefined;
  if (syntax.error) return void problems.add(syntax.error.code, syntax.error.span, syntax.error.message);
  if (!expression) return void problems.add('invalid-directive', syntax, `Write '${directive} value'.`);
  const unknown = namesIn(expression).find((name) => dependsOnLayout(name, symbols, order));
  if (!unknown) return evaluate(expression, scope);
  const message = `${directive} needs numbers and constants from above, and ${quoted(unknown.name)} is none. Addresses are not known yet.`;
  return void problems.add('invalid-directive', unknown, message);
}

/** Whether the branch that an `.if` or one of its kin opens is assembled. `isDefined` knows the names above it. */
export function holds(item: Item, directive: string, scope: Scope, isDefined: (name: string) => boolean): boolean {
  const { rest } = item.syntax;
  const compare = COMPARISONS[directive];
  if (compare) {
    const value = valueOf(item, directive, scope);
    return value !== undefined && compare(value);
  }
  if (directive === '.else') return true;
  const isNegated = directive.startsWith('.ifn');
  if (directive.endsWith('b')) return (rest.length === 0) !== isNegated;
  if (directive.endsWith('def')) return isDefined(rest.at(0)?.text ?? '') !== isNegated;
  const comma = rest.findIndex(({ text }) => text === ',');
  if (comma < 0) scope.problems.add('invalid-directive', item.syntax, `Write '${directive} text, text'.`);
  const [first, second] = [rest.slice(0, comma), rest.slice(comma + 1)].map((tokens) =>
    tokens.length === 0 ? '' : scope.problems.source.slice(spanning(tokens[0], tokens[tokens.length - 1])),
  );
  return (first === second) !== isNegated;
}
