import { csrNamed } from '../../../base/isa/csrs';
import { registerNumber } from '../../../base/isa/registers';
import { listed, quoted } from '../../../base/support/wording';
import type { ProblemCode } from '../../../base/text/problems';
import { type Span, spanning } from '../../../base/text/source-text';
import type { Token } from './lexer';
import { parseCharacter, parseNumber } from './literals';
import { type BinaryOperator, type Expression, type Operand, RELOCATIONS, type SyntaxProblem } from './tree';

/** As in GNU as, where the bitwise operators bind tighter than `+` and `-`. */
const PRECEDENCE = new Map(
  ['||', '&&', '== != <> < <= > >=', '+ -', '& | ^', '* / % << >>'].flatMap((operators, index) =>
    operators.split(' ').map((operator) => [operator, index + 1] as const),
  ),
);

/** A directive's list may be of any length. In one for RARS, a blank before a sign starts the next value. */
export type OperandStyle = 'instruction' | 'list' | 'rars-list';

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
  looseSign?: Token;
  private index = 0;
  private operandStart = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly style: OperandStyle,
  ) {}

  /** Commas, blanks and parentheses all separate operands, so parentheses group only around one expression. */
  nextOperand(): Operand | undefined {
    let parenthesized = false;
    for (let token = this.peek(); token; token = this.peek()) {
      if (token.text === '(' && !this.startsGroup()) parenthesized = true;
      else if (token.text !== ',' && token.text !== ')') break;
      this.index++;
    }
    if (!this.peek()) return undefined;
    if (this.style !== 'instruction') this.operandStart = this.index;
    let expression = this.expression(1);
    for (; expression.kind === 'group'; parenthesized = true) expression = expression.inner;
    if (this.style === 'instruction' || this.peek()?.text !== ':') return { expression, parenthesized };
    this.index++;
    return { expression, parenthesized, times: this.expression(1) };
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens.at(this.index + ahead);
  }

  private startsGroup(): boolean {
    if (registerNumber(this.peek(1)?.text ?? '') !== undefined) return false;
    let depth = 0;
    for (const { text } of this.tokens.slice(this.index, this.index + MAX_OPERAND_TOKENS)) {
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
    if (left.end === operator.start || this.peek(1)?.start !== operator.end) return false;
    if (this.style !== 'instruction' && this.depth === 0 && '+-'.includes(operator.text)) {
      this.looseSign ??= operator;
      return this.style === 'rars-list';
    }
    if (left.kind !== 'name') return false;
    return registerNumber(left.name) !== undefined || csrNamed(left.name) !== undefined;
  }

  private unary(): Expression {
    const token = this.peek();
    if (!token) {
      const last = this.tokens[this.index - 1];
      throw new OperandError('syntax', last, `A value is missing after ${quoted(last.text)}.`);
    }
    if (++this.index - this.operandStart > MAX_OPERAND_TOKENS) throw tooLong(token);
    if (token.text === '+' || token.text === '-' || token.text === '~' || token.text === '!') {
      const operand = this.unary();
      return { kind: 'unary', operator: token.text, operand, ...spanning(token, operand) };
    }
    if (token.text === '%') return this.relocation(token);
    return token.text === '(' ? this.group(token) : atom(token);
  }

  private group(open: Token): Expression {
    this.depth++;
    const inner = this.expression(1);
    this.depth--;
    const close = this.peek();
    if (close?.text !== ')') throw new OperandError('syntax', close ?? open, "A ')' is missing here.");
    this.index++;
    return { kind: 'group', inner, ...spanning(open, close) };
  }

  private relocation(percent: Token): Expression {
    const [name, open] = [this.peek(), this.peek(1)];
    const written = `%${name?.text.toLowerCase() ?? ''}`;
    const operator = RELOCATIONS.find((known) => known === written);
    if (!operator || open?.text !== '(') {
      const message = /^%(got|tprel|tls)/.test(written)
        ? `RV Lab's assembler lacks ${written}, which is for shared libraries and threads' own variables.`
        : `Only ${listed(RELOCATIONS, 'and')} start with '%'. Write registers without it, and load addresses with 'la'.`;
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
    // C headers give numbers suffixes, and compilers mark calls that may go to a shared library.
    const value = /^\d/.test(text) ? parseNumber(text.replace(/u?l{0,2}$/i, '')) : undefined;
    const name = text.endsWith('@plt') ? text.slice(0, -4) : text;
    return value === undefined ? { kind: 'name', name, start, end } : { kind: 'number', value, text, start, end };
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

function tooLong(token: Token): OperandError {
  const message = `These operands are too long: the limit is ${MAX_OPERAND_TOKENS} numbers, names and operators.`;
  return new OperandError('syntax', token, message);
}

export function parseOperands(
  tokens: readonly Token[],
  style: OperandStyle = 'instruction',
): { operands: Operand[]; error?: SyntaxProblem; looseSign?: Span } {
  const operands: Operand[] = [];
  try {
    if (style === 'instruction' && tokens.length > MAX_OPERAND_TOKENS) throw tooLong(tokens[MAX_OPERAND_TOKENS]);
    const parser = new OperandParser(tokens, style);
    for (let operand = parser.nextOperand(); operand; operand = parser.nextOperand()) operands.push(operand);
    return { operands, looseSign: parser.looseSign };
  } catch (error) {
    if (!(error instanceof OperandError)) throw error;
    return { operands, error };
  }
}
