import { csrNamed } from '../../base/isa/csrs';
import { registerNumber } from '../../base/isa/registers';
import { quoted } from '../../base/support/wording';
import type { ProblemCode } from '../../base/text/problems';
import { type Span, spanning } from '../../base/text/source-text';
import type { Token } from './lexer';
import { parseCharacter, parseNumber } from './literals';
import type { BinaryOperator, Expression, Operand, SyntaxProblem } from './syntax';

/** As in GNU as, where the bitwise operators bind tighter than `+` and `-`. */
const PRECEDENCE = new Map(
  Object.entries({ '+': 1, '-': 1, '&': 2, '|': 2, '^': 2, '*': 3, '/': 3, '%': 3, '<<': 3, '>>': 3 }),
);

/** Bounds the depth of every walk over an expression. */
export const MAX_OPERAND_TOKENS = 500;

class OperandError extends Error {
  constructor(
    readonly code: ProblemCode,
    readonly span: Span,
    message: string,
  ) {
    super(message);
  }
}

class OperandParser {
  private index = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  /** Commas, blanks and parentheses all separate operands, so parentheses group only around one expression. */
  nextOperand(): Operand | undefined {
    let parenthesized = false;
    for (let token = this.peek(); token; token = this.peek()) {
      if (token.text === '(' && !this.startsGroup()) parenthesized = true;
      else if (token.text !== ',' && token.text !== ')') break;
      this.index++;
    }
    if (!this.peek()) return undefined;
    let expression = this.expression(1);
    for (; expression.kind === 'group'; parenthesized = true) expression = expression.inner;
    return { expression, parenthesized };
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens.at(this.index + ahead);
  }

  private startsGroup(): boolean {
    if (registerNumber(this.peek(1)?.text ?? '') !== undefined) return false;
    let depth = 0;
    for (const { text } of this.tokens.slice(this.index)) {
      if (text === ',') return false;
      if (text === '(') depth++;
      if (text === ')' && --depth === 0) return this.peek(1)?.text !== ')';
    }
    return false;
  }

  private expression(weakest: number): Expression {
    let left = this.unary();
    for (let token = this.peek(); token; token = this.peek()) {
      const precedence = PRECEDENCE.get(token.text) ?? 0;
      if (precedence < weakest || this.startsNextOperand(left, token)) break;
      this.index++;
      const right = this.expression(precedence + 1);
      left = { kind: 'binary', operator: token.text as BinaryOperator, left, right, ...spanning(left, right) };
    }
    return left;
  }

  /** In `addi t0 t0 -1`, the minus is the sign of the third operand. */
  private startsNextOperand(left: Expression, operator: Token): boolean {
    if (left.kind !== 'name' || left.end === operator.start || this.peek(1)?.start !== operator.end) return false;
    return registerNumber(left.name) !== undefined || csrNamed(left.name) !== undefined;
  }

  private unary(): Expression {
    const token = this.peek();
    if (!token) {
      const last = this.tokens[this.index - 1];
      throw new OperandError('syntax', last, `A value is missing after ${quoted(last.text)}.`);
    }
    this.index++;
    if (token.text === '+' || token.text === '-' || token.text === '~') {
      const operand = this.unary();
      return { kind: 'unary', operator: token.text, operand, ...spanning(token, operand) };
    }
    if (token.text === '%') return this.relocation(token);
    return token.text === '(' ? this.group(token) : atom(token);
  }

  private group(open: Token): Expression {
    const inner = this.expression(1);
    const close = this.peek();
    if (close?.text !== ')') throw new OperandError('syntax', close ?? open, "A ')' is missing here.");
    this.index++;
    return { kind: 'group', inner, ...spanning(open, close) };
  }

  private relocation(percent: Token): Expression {
    const [name, open] = [this.peek(), this.peek(1)];
    const operator = `%${name?.text.toLowerCase() ?? ''}`;
    if ((operator !== '%hi' && operator !== '%lo') || open?.text !== '(') {
      const message =
        "Only %hi(…) and %lo(…) start with '%'. Write registers without it, and load addresses with 'la'.";
      throw new OperandError('syntax', spanning(percent, name ?? percent), message);
    }
    this.index += 2;
    const operand = this.group(open);
    return { kind: 'unary', operator, operand, ...spanning(percent, operand) };
  }
}

function atom(token: Token): Expression {
  const { text, start, end } = token;
  if (token.kind === 'word') {
    const value = parseNumber(text);
    return value === undefined ? { kind: 'name', name: text, start, end } : { kind: 'number', value, text, start, end };
  }
  if (token.kind === 'character') {
    const value = parseCharacter(text);
    if (value === undefined) throw new OperandError('invalid-number', token, `${text} is no known escape sequence.`);
    return { kind: 'number', value: BigInt(value), text, start, end };
  }
  if (token.kind === 'string') {
    throw new OperandError(
      'syntax',
      token,
      "A string cannot be an operand. Put it after a label and '.asciz', or in the config's initial_memory.",
    );
  }
  throw new OperandError('syntax', token, `Unexpected ${quoted(text)}: a register, number or label belongs here.`);
}

export function parseOperands(tokens: readonly Token[]): { operands: Operand[]; error?: SyntaxProblem } {
  const operands: Operand[] = [];
  try {
    if (tokens.length > MAX_OPERAND_TOKENS) {
      const message = `These operands are too long: the limit is ${MAX_OPERAND_TOKENS} numbers, names and operators.`;
      throw new OperandError('syntax', tokens[MAX_OPERAND_TOKENS], message);
    }
    const parser = new OperandParser(tokens);
    for (let operand = parser.nextOperand(); operand; operand = parser.nextOperand()) operands.push(operand);
    return { operands };
  } catch (error) {
    if (!(error instanceof OperandError)) throw error;
    return { operands, error };
  }
}
