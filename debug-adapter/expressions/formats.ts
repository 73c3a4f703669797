import { disassemble } from '../../base/isa/disassemble';
import { hex, hexWord } from '../../base/isa/numbers';
import { messageOf, UserError } from '../../base/support/user-error';
import { characterLiteral, quoted } from '../../base/support/wording';
import type { Machine } from '../../emulator/machine/machine';
import { formatValue } from '../c/format';
import { scalarOf } from '../c/value';
import { type CompiledExpression, compileExpression } from './compile';
import type { Subject, Viewpoint } from './names';

const LONGEST_STRING = 256;

/** The text at an address up to its zero byte, in quotes. */
export function readString(machine: Machine, address: number, limit = LONGEST_STRING): string {
  const bytes: number[] = [];
  while (bytes.length < limit && machine.peek(address + bytes.length, 1) !== 0)
    bytes.push(machine.peek(address + bytes.length, 1));
  const text = JSON.stringify(new TextDecoder().decode(Uint8Array.from(bytes)));
  return bytes.length === LONGEST_STRING ? `${text}…` : text;
}

type Format = (value: number, subject: Subject) => string;

const isWord = (value: number): boolean => value < 2 ** 32;

const FORMATS = new Map<string, Format>(
  Object.entries<Format>({
    x: (value) => (isWord(value) ? hex(value) : `0x${value.toString(16)}`),
    d: (value) => String(isWord(value) ? value | 0 : value),
    u: (value) => String(isWord(value) ? value >>> 0 : value),
    b: (value) => `0b${(value >>> 0).toString(2)}`,
    c: (value) => characterLiteral(value & 0xff),
    s: (value, { machine }) => readString(machine, value),
    i: (value, { machine, map }) => {
      const word = machine.code.wordAt(value);
      return word === undefined
        ? `no instruction at ${hexWord(value)}`
        : disassemble(word, value, (target) => map.symbolic(target), machine.hart.isa);
    },
  }),
);

export interface FormattedExpression extends CompiledExpression {
  /** Present if the text asks for a format. */
  readonly show?: (viewpoint: Viewpoint) => string;
}

/** An expression with an optional format after a comma. `string(a0)` is another way to write `a0,s`. */
export function compileFormatted(text: string, subject: Subject, near: number): FormattedExpression {
  const asString = /^\s*string\s*(\(.*\))\s*$/.exec(text);
  const [, body, letter] = asString ? [text, asString[1], 's'] : (/^(.*),\s*(\w+)\s*$/.exec(text) ?? []);
  if (!letter) return compileExpression(text, subject, near);
  const format = FORMATS.get(letter.toLowerCase());
  if (!format)
    throw new UserError(`${quoted(letter)} is no format. The formats are ${[...FORMATS.keys()].join(', ')}.`);
  const expression = compileExpression(body ?? '', subject, near);
  const show = (viewpoint: Viewpoint): string => {
    const value = expression.c?.(viewpoint);
    // A `number` would round a long one.
    const long = value?.type.size === 8 && value.type.kind === 'integer' ? BigInt(scalarOf(value)) : undefined;
    if (long !== undefined && letter === 'x') return `0x${BigInt.asUintN(64, long).toString(16)}`;
    if (long !== undefined && /^[du]$/.test(letter)) return String(letter === 'u' ? BigInt.asUintN(64, long) : long);
    return format(expression.evaluate(viewpoint), subject);
  };
  return { ...expression, show };
}

/** A logpoint's text, with each `{expression}` filled in. Without a format, addresses and CSRs are hex and the rest decimal. */
export function compileMessage(template: string, subject: Subject, near: number): (viewpoint: Viewpoint) => string {
  const parts = template.split(/\{([^{}]+)\}/).map((part, index): ((viewpoint: Viewpoint) => string) => {
    if (index % 2 === 0) return () => part;
    const { evaluate, show, named, c } = compileFormatted(part, subject, near);
    const asHex = named?.kind === 'csr' || named?.kind === 'pc' || named?.kind === 'symbol';
    return (viewpoint) => {
      try {
        return (
          show?.(viewpoint) ??
          (c ? formatValue(c(viewpoint), subject) : (asHex ? hexWord : String)(evaluate(viewpoint)))
        );
      } catch (error) {
        return `<${messageOf(error)}>`;
      }
    };
  });
  return (viewpoint) => parts.map((part) => part(viewpoint)).join('');
}
