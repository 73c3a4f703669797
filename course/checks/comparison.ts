import { characterLiteral } from '../../base/support/wording';

/** Two texts that should have been the same. Each byte is written as in a string of assembly, such as `\n` or `\x00`. */
export interface Comparison {
  readonly expected: string;
  readonly actual: string;
}

const BYTES_AROUND = 400;
const [CHARACTERS_BEFORE, CHARACTERS_AFTER] = [20, 20];

export function firstDifference(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return index;
}

function excerpt(parts: readonly string[], from: number, to: number): string {
  return `${from > 0 ? '…' : ''}${parts.slice(Math.max(0, from), to).join('')}${to < parts.length ? '…' : ''}`;
}

export function comparisonOf(expected: readonly number[], actual: readonly number[]): Comparison {
  const at = firstDifference(expected, actual);
  const written = (bytes: readonly number[]): string =>
    excerpt(
      bytes
        .slice(0, at + BYTES_AROUND + 1)
        .map((byte) => (byte === 0x5c ? '\\\\' : characterLiteral(byte).slice(1, -1))),
      at - BYTES_AROUND,
      at + BYTES_AROUND,
    );
  return { expected: written(expected), actual: written(actual) };
}

const charactersOf = (text: string): string[] => text.match(/\\x..|\\.|./gu) ?? [];

/** One above the other, with the first difference marked. */
export function comparisonLines({ expected, actual }: Comparison): string[] {
  const [wanted, shown] = [expected, actual].map(charactersOf);
  const at = firstDifference(wanted, shown);
  const [from, to] = [at - CHARACTERS_BEFORE, at + CHARACTERS_AFTER];
  return [
    `expected  "${excerpt(wanted, from, to)}"`,
    `actual    "${excerpt(shown, from, to)}"`,
    `${' '.repeat(11 + excerpt(wanted.slice(0, at), from, at).length)}^ the first difference`,
  ];
}

/** With a real line break after each `\n`, for an editor that compares lines. */
export const withLineBreaks = (text: string): string =>
  charactersOf(text)
    .map((character) => (character === '\\n' ? '\\n\n' : character))
    .join('');
