import { UserError } from '../../../base/support/user-error';
import { quoted } from '../../../base/support/wording';
import { parseCharacter } from '../syntax/literals';

const TOKEN = /\w+|'(?:\\[^']+|[^\\])'|<<|>>|[<>=!]=|&&|\|\||\S/g;
const MAX_TOKENS = 1000;

type Operation = (left: bigint, right: bigint) => bigint | boolean;

/** C's operators, the weakest first. Dividing by zero gives 0, since `&&` or `?` may leave that part out. */
const LEVELS: readonly Partial<Record<string, Operation>>[] = [
  { '||': (a, b) => a !== 0n || b !== 0n },
  { '&&': (a, b) => a !== 0n && b !== 0n },
  { '|': (a, b) => a | b },
  { '^': (a, b) => a ^ b },
  { '&': (a, b) => a & b },
  { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
  { '<': (a, b) => a < b, '>': (a, b) => a > b, '<=': (a, b) => a <= b, '>=': (a, b) => a >= b },
  { '<<': (a, b) => a << (b & 63n), '>>': (a, b) => a >> (b & 63n) },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => b && a / b, '%': (a, b) => b && a % b },
];

const UNARY: Partial<Record<string, (value: bigint) => bigint>> = {
  '!': (value) => BigInt(value === 0n),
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
  const unary = (): bigint => {
    const token = tokens.pop() ?? unexpected(undefined);
    if (/^[A-Za-z_]/.test(token)) return 0n;
    if (token === '(') {
      const value = choice();
      expect(')');
      return value;
    }
    const digits = /^(0x[\da-f]{1,16}|0b[01]{1,64}|0[0-7]{0,22}|[1-9]\d{0,19})[ul]*$/i.exec(token)?.[1];
    if (digits !== undefined) return BigInt(digits.replace(/^0(?=\d)/, '0o'));
    const character = token.length > 2 && token.startsWith("'") ? parseCharacter(token) : undefined;
    return character === undefined ? (UNARY[token] ?? unexpected(token))(unary()) : BigInt(character);
  };
  const binary = (weakest: number): bigint => {
    for (let left = unary(); ;) {
      const operator = tokens.at(-1) ?? '';
      const level = LEVELS.findIndex((operations) => Object.hasOwn(operations, operator));
      const operation = level < weakest ? undefined : LEVELS[level][operator];
      if (!operation) return left;
      tokens.pop();
      left = BigInt.asIntN(64, BigInt(operation(left, binary(level + 1))));
    }
  };
  const choice = (): bigint => {
    const condition = binary(0);
    if (tokens.at(-1) !== '?') return condition;
    tokens.pop();
    const first = choice();
    expect(':');
    const second = choice();
    return condition === 0n ? second : first;
  };
  const value = choice();
  return tokens.length > 0 ? unexpected(tokens.at(-1)) : value;
}

export const DEFINED = /\bdefined\s*(?:\(\s*(\w+)\s*\)|\b(\w+))/g;

export function isCondition(text: string): boolean {
  try {
    conditionValue(text.replace(DEFINED, '1').replace(/\b([A-Za-z_]\w*)\([^()]*\)/g, '$1'));
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
