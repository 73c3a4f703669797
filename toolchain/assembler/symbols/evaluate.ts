import { lowerPart, upperPart } from '../../../base/isa/numbers';
import { registerNumber } from '../../../base/isa/registers';
import { didYouMean, grouped, quoted } from '../../../base/support/wording';
import { type ProblemList, replaceWith } from '../../../base/text/problems';
import { isDefinition, isNumericReference, type SymbolTable } from './symbol-table';
import { type BinaryOperator, type Expression, type NameExpression, namesIn, type UnaryOperator } from '../syntax/tree';
import type { Item, Unit } from '../unit';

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
  /** The distance that the `%pcrel_hi` at an address is about. */
  readonly distanceFrom?: (address: number) => bigint | undefined;
}

export function toWord(value: bigint): number {
  return Number(BigInt.asIntN(32, value));
}

const UNARY: Record<Exclude<UnaryOperator, '%pcrel_lo'>, (value: bigint, scope: Scope) => bigint> = {
  '+': (value) => value,
  '-': (value) => -value,
  '~': (value) => ~value,
  '%hi': (value) => BigInt(upperPart(toWord(value))),
  '!': (value) => BigInt(value === 0n),
  '%pcrel_hi': (value, { address }) => BigInt(upperPart(toWord(value - BigInt(address)))),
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
  // In GNU as, a comparison that holds has all bits set.
  '==': (left, right) => -BigInt(left === right),
  '!=': (left, right) => -BigInt(left !== right),
  '<>': (left, right) => -BigInt(left !== right),
  '<': (left, right) => -BigInt(left < right),
  '<=': (left, right) => -BigInt(left <= right),
  '>': (left, right) => -BigInt(left > right),
  '>=': (left, right) => -BigInt(left >= right),
  '&&': (left, right) => BigInt(left !== 0n && right !== 0n),
  '||': (left, right) => BigInt(left !== 0n || right !== 0n),
};

function reportUndefined(expression: NameExpression, { symbols, problems, order }: Scope): void {
  const { name } = expression;
  const elsewhere = symbols.whyHidden(name);
  if (isNumericReference(name)) {
    const where = /b$/i.test(name) ? 'before' : 'after';
    problems.add('undefined-label', expression, `There is no label '${name.slice(0, -1)}:' ${where} this line.`);
  } else if (/^\d/.test(name)) {
    const message = `${quoted(name)} is not a number. Write decimal digits, or hex digits after 0x.`;
    problems.add('invalid-number', expression, message);
  } else if (registerNumber(name) !== undefined) {
    const message = `The register ${name} cannot be part of an expression. Write an address as offset(${name}).`;
    problems.add('invalid-expression', expression, message);
  } else if (/^(LED_MATRIX|SWITCHES|D_PAD)_\d+_/.test(name)) {
    problems.add(
      'undefined-label',
      expression,
      `${quoted(name)} belongs to a device of Ripes. RV Lab lacks its LED matrix, switches and D-pad.`,
    );
  } else if (elsewhere !== undefined) {
    problems.add('undefined-label', expression, `There is no label ${quoted(name)} in this file. ${elsewhere}`);
  } else {
    const nearest = symbols.suggest(name, order);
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

/** The course reads `010` as ten, and GNU as and RARS as eight. */
function numberOf(expression: Expression & { kind: 'number' }, { unit, problems, isEarly }: Scope): bigint {
  const { text, value } = expression;
  if (value < 10n || !/^0[0-7]+$/.test(text)) return value;
  const octal = BigInt(`0o${text}`);
  const isOctal = unit.dialect.hasOctal;
  const message = isOctal
    ? `With its leading 0, ${text} is octal, and so is ${octal}.`
    : `${text} is ${value} here, as for the course, but GNU as and RARS take a leading 0 for octal, and read ${octal}.`;
  const meant = isOctal ? octal : value;
  if (!isEarly) problems.add('read-differently', expression, message, replaceWith(expression, String(meant)), !isOctal);
  return meant;
}

/** In `%pcrel_lo(anchor + 4)`, the 4 is added to the target. */
function lowerPartOfDistance(sum: bigint, expression: Expression, scope: Scope): bigint | undefined {
  const label = namesIn(expression).at(0);
  const anchor = (label && evaluate(label, { ...scope, isEarly: true })) ?? sum;
  const distance = scope.distanceFrom?.(Number(anchor));
  if (distance !== undefined) return BigInt(lowerPart(toWord(distance + sum - anchor)));
  if (!scope.isEarly)
    scope.problems.add(
      'invalid-expression',
      expression,
      "%pcrel_lo takes the label of the 'auipc' that has the %pcrel_hi, not the label that is wanted in the end.",
    );
  return undefined;
}

/** 64-bit arithmetic, as in GNU as. Gives nothing after reporting an error. */
export function evaluate(expression: Expression, scope: Scope): bigint | undefined {
  switch (expression.kind) {
    case 'number':
      return numberOf(expression, scope);
    case 'name':
      return lookUp(expression, scope);
    case 'group':
      return evaluate(expression.inner, scope);
    case 'unary': {
      const operand = evaluate(expression.operand, scope);
      if (operand === undefined) return undefined;
      return expression.operator === '%pcrel_lo'
        ? lowerPartOfDistance(operand, expression, scope)
        : UNARY[expression.operator](operand, scope);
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

/** The scope of a statement while the program is still being laid out. */
export function earlyScope({ unit }: Item, symbols: SymbolTable, order: number, address = 0): Scope {
  return { symbols, unit, problems: unit.problems, address, order, isEarly: true };
}

/** A value that decides on a size, and so has to be known when its line is reached. */
export function knownNumber(
  expression: Expression | undefined,
  { syntax }: Item,
  scope: Scope,
  highest: number,
): number | undefined {
  const value = expression && evaluate(expression, scope);
  if (value !== undefined && value >= 0n && value <= highest) return Number(value);
  const code = value !== undefined && value > highest ? 'expansion-limit' : 'invalid-directive';
  scope.problems.add(
    code,
    expression ?? syntax.head ?? syntax,
    `${syntax.head?.text} needs a number from 0 to ${grouped(highest)} that is known by this line.`,
  );
  return undefined;
}
