import { registerNumber } from '../../../base/isa/registers';
import { quoted } from '../../../base/support/wording';
import { ProblemList } from '../../../base/text/problems';
import { evaluate, type Scope, toWord } from './evaluate';
import { type Definition, isDefinition, type SymbolTable } from './symbol-table';
import { type Expression, nameOf, namesIn } from '../syntax/tree';
import type { Item } from '../unit';

/** A constant may use later ones, which are then worked out within it. */
const MAX_FORWARD_CHAIN = 100;

/**
 * Enters the constant of an `.equ`, with the value that it has from what is known so far.
 * `isDraft` is for a table of its own that only looks ahead, and reports nothing.
 */
export function defineConstant(
  item: Item,
  symbols: SymbolTable,
  order: number,
  isDraft: boolean,
  address = 0,
): Definition | undefined {
  const unit = isDraft ? { ...item.unit, problems: new ProblemList(item.unit.problems.source) } : item.unit;
  const { head, rest, operands } = item.syntax;
  const name = rest.at(0);
  if (
    name?.kind !== 'word' ||
    operands.length !== 2 ||
    nameOf(operands[0]) !== name.text ||
    registerNumber(name.text) !== undefined
  ) {
    unit.problems.add(
      'invalid-directive',
      head ?? item.syntax,
      `Write '${head?.text === '=' ? 'name = value' : `${head?.text} name, value`}', with a name that is no register.`,
    );
    return undefined;
  }
  if (head?.text.toLowerCase() === '.equiv' && symbols.find(name.text, order)?.name === name.text)
    unit.problems.add('invalid-directive', name, `${quoted(name.text)} is defined already, which .equiv forbids.`);
  const { expression } = operands[1];
  const moves = dependsOnLayout(expression, symbols, order);
  const value = evaluate(expression, { symbols, unit, problems: unit.problems, address, order, isEarly: true });
  const constant = symbols.define('constant', name, unit, 0, order);
  constant.value = (): bigint | undefined => value;
  constant.moves = moves;
  if (expression.kind === 'name' && registerNumber(expression.name) !== undefined) constant.register = expression.name;
  return constant;
}

/** Once all addresses are known, a constant is worked out again, when it is first needed. A program's constants share `chain`. */
export function finishConstant(constant: Definition, { syntax }: Item, scope: Scope, chain: { length: number }): void {
  const { expression } = syntax.operands[1];
  const refuse = (reason: string): undefined =>
    void scope.problems.add('invalid-expression', expression, `${quoted(constant.name)} ${reason}.`);
  constant.value = (): bigint | undefined => {
    constant.value = (): undefined => refuse('is defined in terms of itself');
    chain.length++;
    const value = constant.register
      ? undefined
      : chain.length > MAX_FORWARD_CHAIN
        ? refuse(`ends a chain of more than ${MAX_FORWARD_CHAIN} constants that each use a later one`)
        : evaluate(expression, scope);
    chain.length--;
    constant.value = (): bigint | undefined => value;
    constant.address = toWord(value ?? 0n) >>> 0;
    constant.moves = dependsOnLayout(expression, scope.symbols, scope.order);
    return value;
  };
}

/** Whether an edit elsewhere in the program can change the value, so that a number cannot stand in for it. */
export function dependsOnLayout(expression: Expression, symbols: SymbolTable, order?: number): boolean {
  return namesIn(expression).some(({ name }) => {
    const symbol = symbols.find(name, order);
    return !symbol || (isDefinition(symbol) && (symbol.kind === 'label' || symbol.moves === true));
  });
}
