import { UserError } from '../../base/support/user-error';
import { didYouMean, nearestName, quoted } from '../../base/support/wording';
import { parseCharacter } from '../../toolchain/assembler/syntax/literals';
import {
  arrayOf,
  basicType,
  type CType,
  DOUBLE,
  INT,
  LONG_LONG,
  pointerTo,
  TYPE_WORDS,
  UNSIGNED,
  UNSIGNED_LONG_LONG,
} from '../../toolchain/c/types';
import { type CallFrame, knownNames, lookUpName, type Subject, valueOf, type Viewpoint } from '../expressions/names';
import { BINARY_LEVELS, calculate, isTrue, truth } from './arithmetic';
import { frameOf } from './frame';
import { alike, converted, memberOf } from './members';
import { type Scope, scopeAt } from './scope';
import { decayed, elementOf, made, pointee, pointerAt, scalarOf, sizeOf, type Value } from './value';

interface Context {
  readonly viewpoint: Viewpoint;
  readonly frame: CallFrame;
  readonly scope: Scope;
}

type Node = (context: Context) => Value;

const WORD = String.raw`[\p{L}\p{N}_]+`;
/** `os::ticks` and `Box<int>::count` are one token each. */
const QUALIFIED = String.raw`(?:::|\$)?(?:${WORD}(?:<(?:[\p{L}\p{N}_ ,:*&<'-]|>(?!::))*>)?::)*${WORD}`;
const TOKEN = new RegExp(
  String.raw`'(?:\\.[^']*|[^\\])'|\d*\.\d+(?:e[-+]?\d+)?f?|${QUALIFIED}|->|<<|>>|[<>=!]=|&&|\|\||\S`,
  'gu',
);
const NAME = /^(::|\$)?[\p{L}_]/u;

function literal(token: string): Value | undefined {
  const character = token.startsWith("'") ? parseCharacter(token) : undefined;
  if (character !== undefined) return made(INT, BigInt(character));
  if (/^\d*\.\d/.test(token)) return made(DOUBLE, parseFloat(token));
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)([ul]*)$/i.exec(token) ?? [];
  if (!digits) return undefined;
  const number = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  const [isUnsigned, isDecimal] = [/u/i.test(suffix), !digits.startsWith('0')];
  const candidates = [INT, UNSIGNED, LONG_LONG].filter(
    ({ isSigned, size }) => (isSigned ? !isUnsigned : isUnsigned || !isDecimal) && (size === 8 || !/ll/i.test(suffix)),
  );
  return made(
    candidates.find(({ size, isSigned }) => number < 2n ** BigInt(8 * size - Number(isSigned))) ?? UNSIGNED_LONG_LONG,
    number,
  );
}

/** Parses an expression of C. Registers, CSRs and labels can stand in it where C has no such name, and after a `$`. */
export class CExpression {
  /** Whether it has anything that only C has: one of its names, or a type. It is right also after a failed `compile`. */
  usesC = false;
  private readonly tokens: string[];
  private position = 0;

  constructor(
    text: string,
    private readonly subject: Subject,
    private readonly scope: Scope,
    private readonly near: number,
  ) {
    this.tokens = text.match(TOKEN) ?? [];
  }

  compile(): (viewpoint: Viewpoint) => Value {
    const root = this.conditional();
    if (this.next === '=') throw new UserError("Compare with '=='.");
    if (this.next) this.unexpected();
    // A condition is evaluated very often, and in few places.
    const scopes = new Map<string, Scope>();
    return (viewpoint) => {
      const frame = frameOf(viewpoint, this.subject);
      const key = `${frame.pc} ${frame.activations}`;
      const scope = scopes.get(key) ?? scopeAt(frame, this.subject) ?? this.scope;
      scopes.set(key, scope);
      return root({ viewpoint, frame, scope });
    };
  }

  private get next(): string {
    return this.tokens.at(this.position) ?? '';
  }

  private take(token: string): boolean {
    return this.next === token && ++this.position > 0;
  }

  private expect(token: string): void {
    if (!this.take(token)) throw new UserError(`A '${token}' is missing in the expression.`);
  }

  private unexpected(): never {
    throw new UserError(this.next ? `Unexpected ${quoted(this.next)} in the expression.` : 'A value is missing.');
  }

  private conditional(): Node {
    const condition = this.binary(0);
    if (!this.take('?')) return condition;
    const then = this.conditional();
    this.expect(':');
    const otherwise = this.conditional();
    return (context) => (isTrue(condition(context)) ? then : otherwise)(context);
  }

  private binary(weakest: number): Node {
    for (let result = this.unary(); ;) {
      const operator = this.next;
      const level = BINARY_LEVELS.findIndex((operators) => operators.includes(operator));
      if (level < weakest) return result;
      this.position++;
      const [left, right] = [result, this.binary(level + 1)];
      if (operator === '&&') result = (context) => truth(isTrue(left(context)) && isTrue(right(context)));
      else if (operator === '||') result = (context) => truth(isTrue(left(context)) || isTrue(right(context)));
      else if (operator === '==' || operator === '!=')
        result = (context) => calculate(operator, ...alike(left(context), right(context), this.subject));
      else result = (context) => calculate(operator, left(context), right(context));
    }
  }

  private unary(): Node {
    const operators: Partial<Record<string, (operand: Value) => Value>> = {
      '-': (operand) => calculate('-', made(INT, 0n), operand),
      '+': (operand) => calculate('+', made(INT, 0n), operand),
      '~': (operand) => calculate('^', operand, made(INT, -1n)),
      '!': (operand) => truth(!isTrue(operand)),
      '*': (operand) => pointee(operand, this.subject.machine),
      '&': pointerAt,
    };
    if (this.take('sizeof')) {
      const type = this.typeInParentheses();
      if (type) return () => made(UNSIGNED, BigInt(sizeOf(type)));
      const operand = this.unary();
      return (context) => made(UNSIGNED, BigInt(sizeOf(operand(context).type)));
    }
    const type = this.typeInParentheses();
    const apply = type
      ? (operand: Value): Value => converted(type, operand, this.subject)
      : this.next.length === 1 && operators[this.next];
    if (!apply) return this.postfix();
    if (!type) this.position++;
    const operand = this.unary();
    return (context) => apply(operand(context));
  }

  /** A word of a type's name with the arguments of its template, and the position after them. */
  private wordAt(start: number): [word: string, end: number] {
    const { tokens } = this;
    const changes: Partial<Record<string, number>> = { '<': 1, '>': -1, '>>': -2 };
    for (let [end, depth] = [start + 1, 0]; tokens[start + 1] === '<' && end < tokens.length;) {
      depth += changes[tokens[end++]] ?? 0;
      if (depth > 0) continue;
      const word = tokens.slice(start, end).join(' ');
      if (this.scope.typeNamed(word)) return [word, end];
      break;
    }
    return [tokens.at(start) ?? '', start + 1];
  }

  private typeInParentheses(): CType | undefined {
    if (this.next !== '(') return undefined;
    const [first] = this.wordAt(this.position + 1);
    const isType = TYPE_WORDS.test(first) || this.scope.isType(first);
    if (!isType || !this.take('(')) return undefined;
    this.usesC = true;
    const words: string[] = [];
    while (NAME.test(this.next)) {
      const [word, end] = this.wordAt(this.position);
      if (!/^(const|volatile)$/.test(word)) words.push(word);
      this.position = end;
    }
    let type = this.scope.typeNamed(words.join(' ')) ?? basicType(words);
    if (!type) throw new UserError(`The program has no type ${quoted(words.join(' '))}.`);
    while (this.take('*')) type = pointerTo(type);
    // `(int (*)[4])` makes an array of what a pointer points at.
    if (this.tokens.slice(this.position, this.position + 4).join('') === '(*)[') {
      type = pointerTo(arrayOf(type, Number(this.tokens[this.position + 4]) || 0));
      this.position += 6;
    }
    this.expect(')');
    return type;
  }

  private postfix(): Node {
    const { machine } = this.subject;
    for (let result = this.primary(); ;) {
      const base = result;
      if (this.take('[')) {
        const index = this.conditional();
        this.expect(']');
        result = (context): Value => {
          const [array, at] = [base(context), index(context)];
          // An array that the optimiser has taken apart has elements, but no address.
          if (array.type.kind === 'array') return elementOf(array, array.type.element, Number(scalarOf(at)));
          return pointee(calculate('+', array, at), machine);
        };
      } else if (this.take('.') || this.take('->')) {
        if (!NAME.test(this.next)) this.unexpected();
        const name = this.tokens[this.position++];
        result = (context): Value => {
          const outer = base(context);
          return memberOf(
            outer.type.kind === 'pointer' || outer.type.kind === 'array' ? pointee(decayed(outer), machine) : outer,
            name,
            this.subject,
          );
        };
      } else if (this.next === '(') throw new UserError('The debugger calls no functions.');
      else return result;
    }
  }

  private primary(): Node {
    if (this.take('(')) {
      const inner = this.conditional();
      this.expect(')');
      return inner;
    }
    const value = literal(this.next);
    if (!value && !NAME.test(this.next)) this.unexpected();
    const token = this.tokens[this.position++];
    return value ? (): Value => value : this.name(token);
  }

  private name(token: string): Node {
    const { subject } = this;
    const name = token.replace(/^(::|\$)/, '');
    const missing = (): never => {
      const candidates = [
        ...this.scope.locals.map((entry) => entry.name ?? ''),
        ...this.scope.program.globalNames,
        ...knownNames(subject),
      ];
      const meant = candidates.find((other) => other.endsWith(`::${name}`)) ?? nearestName(name, candidates);
      throw new UserError(`${quoted(name)} is no variable here, and no register, CSR or label.${didYouMean(meant)}`);
    };
    if (!token.startsWith('$') && this.scope.lookUp(token)) {
      this.usesC = true;
      return ({ scope, frame }) => scope.lookUp(token)?.(frame) ?? missing();
    }
    this.usesC ||= name.includes('::');
    const constant = ['false', 'true'].indexOf(name === 'NULL' || name === 'nullptr' ? 'false' : name);
    if (constant >= 0) return () => truth(constant === 1);
    const field =
      this.next === '.' ? lookUpName(`${name}.${this.tokens[this.position + 1]}`, subject, this.near) : undefined;
    if (field) this.position += 2;
    const named = field ?? lookUpName(token.replace(/^::/, ''), subject, this.near) ?? missing();
    const type =
      named.kind === 'register' ? INT : named.kind === 'cycles' || named.kind === 'instructions' ? LONG_LONG : UNSIGNED;
    return ({ viewpoint }) => made(type, BigInt(valueOf(named, subject.machine, viewpoint)));
  }
}
