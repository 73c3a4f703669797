import { UserError } from '../../base/support/user-error';
import { type CType, DOUBLE, INT, LONG_LONG, UNSIGNED, UNSIGNED_LONG_LONG } from '../../toolchain/c/types';
import { decayed, made, type Scalar, scalarOf, sizeOf, type Value } from './value';

/** From the weakest to the strongest, as in C. */
export const BINARY_LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'].map((level) =>
  level.split(' '),
);

const COMPARISONS: Partial<Record<string, (a: Scalar, b: Scalar) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const ON_INTEGERS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << (b & 63n),
  '>>': (a, b) => a >> (b & 63n),
};

const ON_FLOATS: Partial<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

export const truth = (isTrue: boolean): Value => made(INT, BigInt(isTrue));
export const isTrue = (value: Value): boolean => Number(scalarOf(value)) !== 0;

function promoted({ type, bits = 8 * type.size }: Value): CType {
  if (type.kind === 'float') return DOUBLE;
  const isSigned = type.kind === 'integer' && type.isSigned;
  if (bits > 32) return isSigned ? LONG_LONG : UNSIGNED_LONG_LONG;
  return isSigned || bits < 32 ? INT : UNSIGNED;
}

const RANKS = [INT, UNSIGNED, LONG_LONG, UNSIGNED_LONG_LONG, DOUBLE];

function onPointer(operator: string, pointer: Value, other: Value, step: bigint): Value {
  const [address, number] = [BigInt(scalarOf(pointer)), scalarOf(other)];
  if (typeof number !== 'bigint' || (operator === '+' && other.type.kind === 'pointer'))
    throw new UserError(`A ${other.type.name} cannot be added to a pointer.`);
  if (other.type.kind === 'pointer') return made(INT, BigInt.asIntN(32, address - number) / step);
  return made(pointer.type, ON_INTEGERS[operator](address, number * step));
}

/** Any binary operator but `&&` and `||`. */
export function calculate(operator: string, first: Value, second: Value): Value {
  const [left, right] = [decayed(first), decayed(second)];
  const [pointer, other] = operator === '+' && right.type.kind === 'pointer' ? [right, left] : [left, right];
  if (pointer.type.kind === 'pointer' && (operator === '+' || operator === '-'))
    return onPointer(operator, pointer, other, BigInt(sizeOf(pointer.type.target()) || 1));
  const isShift = operator === '<<' || operator === '>>';
  const type = isShift
    ? promoted(left)
    : RANKS[Math.max(RANKS.indexOf(promoted(left)), RANKS.indexOf(promoted(right)))];
  const [a, b] = [left, right].map((operand) => scalarOf(made(type, scalarOf(operand))));
  const [compare, onFloats] = [COMPARISONS[operator], ON_FLOATS[operator]];
  if (compare) return truth(compare(a, b));
  if (typeof a === 'number' || typeof b === 'number') {
    if (!onFloats) throw new UserError(`'${operator}' takes integers.`);
    return made(type, onFloats(Number(a), Number(b)));
  }
  if (b === 0n && (operator === '/' || operator === '%')) throw new UserError('This divides by zero.');
  return made(type, ON_INTEGERS[operator](a, b));
}
