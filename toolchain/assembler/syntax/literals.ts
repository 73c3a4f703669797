import { utf8Of } from '../../../base/support/bytes';

const NUMBER = /^(?:\d+|0x[\da-f]+|0b[01]+)$/i;

/** Longer literals cannot be meant, and would make arithmetic on them slow. */
const LONGEST_NUMBER = 80;

/** A leading zero does not make a number octal: `010` is ten. */
export function parseNumber(text: string): bigint | undefined {
  return text.length <= LONGEST_NUMBER && NUMBER.test(text) ? BigInt(text) : undefined;
}

const ESCAPES = new Map(
  Object.entries({ n: 10, t: 9, r: 13, a: 7, b: 8, f: 12, v: 11, e: 27, '\\': 92, "'": 39, '"': 34 }),
);

/** The value of a literal such as `'a'` or `'\n'`, given with its quotes. */
export function parseCharacter(text: string): number | undefined {
  const inner = text.slice(1, -1);
  if (!inner.startsWith('\\')) return inner.codePointAt(0);
  if (/^\\(x[\da-f]{1,2}|u[\da-f]{4})$/i.test(inner)) return parseInt(inner.slice(2), 16);
  if (/^\\[0-7]{1,3}$/.test(inner)) return parseInt(inner.slice(1), 8);
  return ESCAPES.get(inner.slice(1));
}

/** The UTF-8 bytes of a literal such as `"hi\n"`, given with its quotes. A backslash that starts no escape is dropped. */
export function parseString(text: string, onStrayBackslash?: (offset: number) => void): number[] | undefined {
  const inner = /^"((?:\\.|[^"\\])*)"$/.exec(text)?.[1];
  if (inner === undefined) return undefined;
  const utf8 = (text: string): number[] => [...utf8Of(text)];
  const pieces = inner.matchAll(/((?:\\u[\da-fA-F]{4})+)|\\(?:[xX][\da-fA-F]{1,2}|[0-7]{1,3}|.)|[^\\]+/gu);
  return [...pieces].flatMap(({ 0: piece, 1: units, index }) => {
    if (units) return utf8(JSON.parse(`"${units}"`) as string);
    if (!piece.startsWith('\\')) return utf8(piece);
    const byte = parseCharacter(`'${piece}'`);
    if (byte === undefined) onStrayBackslash?.(index + 1);
    return byte ?? utf8(piece.slice(1));
  });
}
