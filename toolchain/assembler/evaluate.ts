import { lowerPart, upperPart } from '../../base/isa/numbers';
import { registerNumber } from '../../base/isa/registers';
import { didYouMean, grouped, quoted } from '../../base/support/wording';
import { type ProblemList, replaceWith } from '../../base/text/problems';
import { isDefinition, isNumericReference, type SymbolTable } from './symbols';
import type { BinaryOperator, Expression, NameExpression, UnaryOperator } from './syntax';
import type { Item, Unit } from './unit';

export interface Scope {
  readonly symbols: SymbolTable;
  readonly problems: ProblemList;
  /** The address of the statement, which `.` stands for. */
  readonly address: number;
  readonly unit: Unit;
  readonly order: number;
  /** While not all addresses are known: nothing is reported or noted, and what is not known yet gives nothing. */
  readonly isEarly?: boolean;
  readonly isTarget?: boolean;
}

export function toWord(value: bigint): number {
  return Number(BigInt.asIntN(32, value));
}

const UNARY: Record<UnaryOperator, (value: bigint) => bigint> = {
  '+': (value) => value,
  '-': (value) => -value,
  '~': (value) => ~value,
  '%hi': (value) => BigInt(upperPart(toWord(value))),
  '%lo': (value) => BigInt(lowerPart(toWord(value))),
};

const BINARY: Record<BinaryOperator, (left: bigint, right: bigint) => bigint> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '<<': (left, right) => left << right,
  '>>': (left, right) => BigInt.asUintN(64, left) >> right,
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
};

function reportUndefined(expression: NameExpression, { symbols, problems }: Scope): void {
  const { name } = expression;
  if (isNumericReference(name)) {
    const where = /b$/i.test(name) ? 'before' : 'after';
    problems.add('undefined-label', expression, `There is no label '${name.slice(0, -1)}:' ${where} this line.`);
  } else if (/^\d/.test(name)) {
    const message = `${quoted(name)} is not a number. Write decimal digits, or hex digits after 0x.`;
    problems.add('invalid-number', expression, message);
  } else if (registerNumber(name) !== undefined) {
    const message = `The register ${name} cannot be part of an expression. Write an address as offset(${name}).`;
    problems.add('invalid-expression', expression, message);
  } else {
    const nearest = symbols.suggest(name);
    const fix = nearest === undefined ? undefined : replaceWith(expression, nearest);
    problems.add(
      'undefined-label',
      expression,
      `There is no label ${quoted(name)} in this file.${didYouMean(nearest)}`,
      fix,
    );
  }
}

function lookUp(expression: NameExpression, scope: Scope): bigint | undefined {
  if (expression.name === '.') return BigInt(scope.address);
  const symbol = scope.symbols.find(expression.name, scope.order);
  const constant = symbol && isDefinition(symbol) && symbol.kind === 'constant' ? symbol : undefined;
  if (!scope.isEarly && symbol) scope.symbols.refer(symbol, scope.unit, expression, scope.isTarget);
  if (!scope.isEarly && (!symbol || constant?.register))
    reportUndefined({ ...expression, name: constant?.register ?? expression.name }, scope);
  return constant ? constant.value?.() : symbol && BigInt(symbol.address);
}

/** 64-bit arithmetic, as in GNU as. Gives nothing after reporting an error. */
export function evaluate(expression: Expression, scope: Scope): bigint | undefined {
  switch (expression.kind) {
    case 'number':
      return expression.value;
    case 'name':
      return lookUp(expression, scope);
    case 'group':
      return evaluate(expression.inner, scope);
    case 'unary': {
      const operand = evaluate(expression.operand, scope);
      return operand === undefined ? undefined : UNARY[expression.operator](operand);
    }
    case 'binary': {
      const { operator } = expression;
      const left = evaluate(expression.left, scope);
      const right = evaluate(expression.right, scope);
      if (left === undefined || right === undefined) return undefined;
      if ((operator === '/' || operator === '%') && right === 0n) {
        scope.problems.add('invalid-expression', expression, 'This divides by zero.');
        return undefined;
      }
      if ((operator === '<<' || operator === '>>') && (right < 0n || right > 63n)) {
        scope.problems.add('invalid-expression', expression.right, 'A shift amount must be between 0 and 63.');
        return undefined;
      }
      return BigInt.asIntN(64, BINARY[operator](left, right));
    }
  }
}

/** An operand of a directive that decides on a size, and so has to be known when its line is reached. */
export function knownNumber(
  { syntax, unit }: Item,
  index: number,
  symbols: SymbolTable,
  order: number,
  highest: number,
): number | undefined {
  const { problems } = unit;
  const expression = syntax.operands.at(index)?.expression;
  const value = expression && evaluate(expression, { symbols, unit, problems, address: 0, order, isEarly: true });
  if (value !== undefined && value >= 0n && value <= highest) return Number(value);
  const code = value !== undefined && value > highest ? 'expansion-limit' : 'invalid-directive';
  problems.add(
    code,
    expression ?? syntax.head ?? syntax,
    `${syntax.head?.text} needs a number from 0 to ${grouped(highest)} that is known by this line.`,
  );
  return undefined;
}
