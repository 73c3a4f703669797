import { outcomeOf, UserError } from '../../base/support/user-error';
import { didYouMean, nearestName, quoted } from '../../base/support/wording';
import { parseCharacter, parseNumber } from '../../toolchain/assembler/syntax/literals';
import { CExpression } from '../c/expression';
import { scopeAt } from '../c/scope';
import { scalarOf, type Value } from '../c/value';
import { knownNames, lookUpName, type Named, type Subject, valueOf, type Viewpoint } from './names';
import { BINARY_OPERATORS, UNARY_OPERATORS } from './operators';

/** A debugger expression, parsed once: a breakpoint's condition may be evaluated millions of times. */
export interface CompiledExpression {
  readonly evaluate: (viewpoint: Viewpoint) => number;
  /** Present if the expression is one of C. */
  readonly c?: (viewpoint: Viewpoint) => Value;
  /** Present if the expression is just one name. */
  readonly named?: Named;
  /** Present if the expression is just one read of memory. */
  readonly memory?: { readonly address: (viewpoint: Viewpoint) => number; readonly bytes: number };
}

/** Bounds the depth of the parser's recursion. */
const MAX_EXPRESSION_LENGTH = 1000;

const WORD = /^[\p{L}\p{N}_.$@]+(?:-[\p{L}\p{N}_.$@]+)*/u;
const CHARACTER = /^'(?:\\.[^']*|[^\\])'/u;
const OPERATOR = /^(?:<<|>>|[<>=!]=|&&|\|\||[^])/u;

class Compiler {
  private rest: string;

  constructor(
    text: string,
    private readonly subject: Subject,
    private readonly near: number,
  ) {
    this.rest = text.trim();
  }

  whole(): CompiledExpression {
    const expression = this.binary(0);
    if (this.rest.startsWith('=')) throw new UserError("Compare with '=='.");
    if (this.rest) throw new UserError(`Unexpected ${quoted(this.rest)} in the expression.`);
    return expression;
  }

  private get operator(): string {
    return OPERATOR.exec(this.rest)?.[0] ?? '';
  }

  private skip(text: string): void {
    this.rest = this.rest.slice(text.length).trimStart();
  }

  private binary(weakest: number): CompiledExpression {
    let result = this.unary();
    for (;;) {
      const operator = BINARY_OPERATORS.get(this.operator);
      if (!operator || operator.precedence < weakest) return result;
      this.skip(this.operator);
      const [left, right] = [result.evaluate, this.binary(operator.precedence + 1).evaluate];
      result = { evaluate: (viewpoint) => operator.apply(left(viewpoint), right(viewpoint)) };
    }
  }

  private unary(): CompiledExpression {
    const apply = UNARY_OPERATORS.get(this.operator);
    if (!apply) return this.operator === '(' ? this.enclosed(')') : (this.memoryRead() ?? this.atom());
    this.skip(this.operator);
    const operand = this.unary().evaluate;
    return { evaluate: (viewpoint) => apply(operand(viewpoint)) };
  }

  private enclosed(closer: string): CompiledExpression {
    this.skip(this.operator);
    const inner = this.binary(0);
    if (this.operator !== closer) throw new UserError(`A '${closer}' is missing in the expression.`);
    this.skip(closer);
    return inner;
  }

  /** `[sp+4]` is a word, `half[…]` and `byte[…]` are smaller. */
  private memoryRead(): CompiledExpression | undefined {
    const size = /^(byte|half|word|)\s*(?=\[)/.exec(this.rest);
    if (!size) return undefined;
    this.skip(size[0]);
    const bytes = size[1] === 'byte' ? 1 : size[1] === 'half' ? 2 : 4;
    const address = this.enclosed(']').evaluate;
    return {
      memory: { address, bytes },
      evaluate: (viewpoint) => this.subject.machine.peek(address(viewpoint), bytes),
    };
  }

  private atom(): CompiledExpression {
    const character = CHARACTER.exec(this.rest)?.[0];
    const code = character === undefined ? undefined : parseCharacter(character);
    if (character !== undefined && code !== undefined) {
      this.skip(character);
      return { evaluate: () => code };
    }
    const parts = WORD.exec(this.rest)?.[0].split('-');
    if (!parts)
      throw new UserError(this.rest ? `Unexpected ${quoted(this.rest)} in the expression.` : 'A value is missing.');

    // A label may contain '-', so the longest known name wins over a subtraction.
    for (let length = parts.length; length > 0; length--) {
      const word = parts.slice(0, length).join('-');
      const expression = this.word(word);
      if (!expression) continue;
      this.skip(word);
      return expression;
    }
    const hint = didYouMean(nearestName(parts[0], knownNames(this.subject)));
    throw new UserError(`${quoted(parts[0])} is no register, CSR, label or number.${hint}`);
  }

  private word(word: string): CompiledExpression | undefined {
    const literal = parseNumber(word);
    if (literal !== undefined) {
      if (literal > Number.MAX_SAFE_INTEGER) throw new UserError(`${quoted(word)} is too large.`);
      const value = Number(literal);
      return { evaluate: () => value };
    }
    const named = lookUpName(word, this.subject, this.near);
    return named && { named, evaluate: (viewpoint) => valueOf(named, this.subject.machine, viewpoint) };
  }
}

/**
 * Throws a `UserError` for anything that is not an expression. Where it can be read both as C and as the debugger's own,
 * it is C if it has a name or a type of C and `prefersC` is set.
 */
export function compileExpression(
  text: string,
  subject: Subject,
  near: number,
  prefersC = subject.machine.hart.isa.isStandard,
): CompiledExpression {
  if (text.length > MAX_EXPRESSION_LENGTH)
    throw new UserError(`An expression has at most ${MAX_EXPRESSION_LENGTH} characters.`);
  let result = outcomeOf(() => new Compiler(text, subject, near).whole());
  const scope = prefersC || result instanceof UserError ? scopeAt({ pc: near >>> 0 }, subject) : undefined;
  if (scope) {
    const expression = new CExpression(text, subject, scope, near);
    const c = outcomeOf(() => expression.compile());
    if (c instanceof UserError)
      result =
        result instanceof UserError && (expression.usesC || (scope.isInFunction && !text.includes('['))) ? c : result;
    else if (expression.usesC || result instanceof UserError)
      result = { c, evaluate: (viewpoint) => Number(scalarOf(c(viewpoint))) };
  }
  if (result instanceof UserError) throw result;
  return result;
}
