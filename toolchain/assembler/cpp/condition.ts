import { UserError } from '../../../base/support/user-error';
import { quoted } from '../../../base/support/wording';
import { parseCharacter } from '../syntax/literals';

const TOKEN = /\w+|'(?:\\[^']+|[^\\])'|<<|>>|[<>=!]=|&&|\|\||\S/g;
const MAX_TOKENS = 1000;

/** A number of C: 64 bits, with or without a sign. */
interface Value {
  readonly number: bigint;
  readonly isUnsigned: boolean;
}

type Operation = (left: bigint, right: bigint) => bigint | boolean;

const shifted = (value: bigint, left: bigint): bigint => value << (left > 64n ? 64n : left < -64n ? -64n : left);

function valueOf(number: bigint | boolean, isUnsigned = false): Value {
  if (typeof number === 'boolean') return { number: BigInt(number), isUnsigned: false };
  return { number: isUnsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number), isUnsigned };
}

/** C's operators, the weakest first. Dividing by zero gives 0, since `&&` or `?` may leave that part out. */
const LEVELS: readonly Partial<Record<string, Operation>>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '>': (a, b) => a > b, '<=': (a, b) => a <= b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => shifted(a, b), '>>': (a, b) => shifted(a, -b) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => b && a / b, '%': (a, b) => b && a % b },
];

const UNARY: Partial<Record<string, (value: bigint) => bigint | boolean>> = {
  '!': (value) => value === 0n,
  '~': (value) => ~value,
  '-': (value) => -value,
  '+': (value) => value,
};

/** The value of an `#if`, once its macros are expanded. A name that is left is 0. Throws a `UserError`. */
export function conditionValue(text: string): bigint {
  const tokens: string[] = text.match(TOKEN)?.reverse() ?? [];
  if (tokens.length > MAX_TOKENS)
    throw new UserError(`A condition holds at most ${MAX_TOKENS} numbers, names and operators.`);
  const unexpected = (token: string | undefined): never => {
    throw new UserError(
      token === undefined ? 'This condition ends too early.' : `Unexpected ${quoted(token)} in this condition.`,
    );
  };
  const expect = (wanted: string): void => void (tokens.at(-1) === wanted ? tokens.pop() : unexpected(tokens.at(-1)));
  const unary = (): Value => {
    const token = tokens.pop() ?? unexpected(undefined);
    if (/^[A-Za-z_]/.test(token)) return valueOf(0n);
    if (token === '(') {
      const value = choice();
      expect(')');
      return value;
    }
    const digits = /^(0x[\da-f]{1,16}|0b[01]{1,64}|0[0-7]{0,22}|[1-9]\d{0,19})[ul]*$/i.exec(token)?.[1];
    if (digits !== undefined) {
      const number = BigInt(digits.replace(/^0(?=\d)/, '0o'));
      return valueOf(number, /u/i.test(token) || number >= 2n ** 63n);
    }
    const character = token.length > 2 && token.startsWith("'") ? parseCharacter(token) : undefined;
    // A character has no sign on RISC-V.
    if (character !== undefined) return valueOf(BigInt(character), true);
    const operation = UNARY[token] ?? unexpected(token);
    const { number, isUnsigned } = unary();
    return valueOf(operation(number), isUnsigned);
  };
  const binary = (weakest: number): Value => {
    for (let left = unary(); ;) {
      const operator = tokens.at(-1) ?? '';
      const level = LEVELS.findIndex((operations) => Object.hasOwn(operations, operator));
      const operation = level < weakest ? undefined : LEVELS[level][operator];
      if (!operation) return left;
      tokens.pop();
      const right = binary(level + 1);
      const isShift = operator === '<<' || operator === '>>';
      const isUnsigned = left.isUnsigned || (right.isUnsigned && !isShift);
      const second = isShift ? right : valueOf(right.number, isUnsigned);
      left = valueOf(operation(valueOf(left.number, isUnsigned).number, second.number), isUnsigned);
    }
  };
  const choice = (): Value => {
    const condition = binary(0);
    if (tokens.at(-1) !== '?') return condition;
    tokens.pop();
    const first = choice();
    expect(':');
    const second = choice();
    return valueOf((condition.number === 0n ? second : first).number, first.isUnsigned || second.isUnsigned);
  };
  const value = choice();
  return tokens.length > 0 ? unexpected(tokens.at(-1)) : value.number;
}

const DEFINED = /\bdefined\s*(?:\(\s*(\w+)\s*\)|\b(\w+))/g;

export function isCondition(text: string): boolean {
  try {
    conditionValue(text.replace(DEFINED, '1').replace(/\b([A-Za-z_]\w*)\((?:[^()]|\([^()]*\))*\)/g, '$1'));
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
