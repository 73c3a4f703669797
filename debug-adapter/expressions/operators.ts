import { UserError } from '../../base/support/user-error';

type Operation = (left: number, right: number) => number;

/**
 * Values are 32-bit words, signed as they come from a register. As in C, an operand of 2^31 or more (an address, or
 * a literal such as 0xffff0000) makes an operation unsigned. Only cycle counts go beyond 32 bits, and stay exact.
 */
function inCommonType(operation: Operation): Operation {
  return (left, right) => {
    const largest = Math.max(left, right);
    if (largest >= 2 ** 32) return operation(left, right);
    return largest >= 2 ** 31 ? operation(left >>> 0, right >>> 0) >>> 0 : operation(left, right) | 0;
  };
}

function dividing(operation: Operation): Operation {
  return inCommonType((left, right) => {
    if (right === 0) throw new UserError('This divides by zero.');
    return Math.trunc(operation(left, right));
  });
}

const comparing = (test: (left: number, right: number) => boolean): Operation =>
  inCommonType((left, right) => Number(test(left, right)));

/** From the weakest to the strongest. Unlike in C, `mie & 0x80 == 0` tests the bit, as it seems to. */
const LEVELS: readonly Readonly<Record<string, Operation>>[] = [
  { '||': (left, right) => Number(left !== 0 || right !== 0) },
  { '&&': (left, right) => Number(left !== 0 && right !== 0) },
  {
    '==': comparing((left, right) => left === right),
    '!=': comparing((left, right) => left !== right),
    '<': comparing((left, right) => left < right),
    '<=': comparing((left, right) => left <= right),
    '>': comparing((left, right) => left > right),
    '>=': comparing((left, right) => left >= right),
  },
  { '|': inCommonType((left, right) => left | right) },
  { '^': inCommonType((left, right) => left ^ right) },
  { '&': inCommonType((left, right) => left & right) },
  { '<<': (left, right) => left << right, '>>': (left, right) => left >>> right },
  { '+': inCommonType((left, right) => left + right), '-': inCommonType((left, right) => left - right) },
  {
    '*': (left, right) => (Math.max(left, right) >= 2 ** 32 ? left * right : Math.imul(left, right)),
    '/': dividing((left, right) => left / right),
    '%': dividing((left, right) => left % right),
  },
];

export const BINARY_OPERATORS: ReadonlyMap<string, { precedence: number; apply: Operation }> = new Map(
  LEVELS.flatMap((level, precedence) =>
    Object.entries(level).map(([text, apply]) => [text, { precedence, apply }] as const),
  ),
);

export const UNARY_OPERATORS: ReadonlyMap<string, (value: number) => number> = new Map([
  ['-', (value: number): number => -value | 0],
  ['+', (value: number): number => value],
  ['~', (value: number): number => ~value],
  ['!', (value: number): number => Number(value === 0)],
]);
