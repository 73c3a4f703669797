import { distance } from 'fastest-levenshtein';

const sortedLetters = (name: string): string => [...name].sort().join('');

/** The known name that `name` is most likely a slip for, if any is close enough. */
export function nearestName(
  name: string,
  known: Iterable<string>,
  tolerance = 1 + name.length / 4,
): string | undefined {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let bestCost = Math.min(tolerance, name.length - 1) + 0.01;
  for (const candidate of known) {
    if (Math.abs(candidate.length - wanted.length) > bestCost) continue;
    const lower = candidate.toLowerCase();
    let cost = distance(wanted, lower);
    // Two swapped letters are one slip, and a likelier one than any other.
    if (cost === 2 && sortedLetters(lower) === sortedLetters(wanted)) cost = 0.9;
    if (cost < bestCost) [best, bestCost] = [candidate, cost];
  }
  return best;
}

export function didYouMean(name: string | undefined): string {
  return name === undefined ? '' : ` Did you mean '${name}'?`;
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(amount)} ${amount === 1 ? noun : plural}`;
}

/** `1,234,567` */
export function grouped(amount: number): string {
  return String(amount).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `a, b or c` */
export function listed(items: readonly string[], conjunction: 'and' | 'or'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** A user's text on one line, with nothing in it that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

/** Quotes a user's text for a message. */
export function quoted(text: string): string {
  return `'${printable(text.length > 60 ? `${text.slice(0, 57)}...` : text)}'`;
}

/** A byte as it is written in assembly: `'a'`, `'\n'`, `'\xc3'`. */
export function characterLiteral(byte: number): string {
  if (byte >= 0x20 && byte < 0x7f) return `'${String.fromCharCode(byte)}'`;
  return `'\\${{ 9: 't', 10: 'n', 13: 'r' }[byte] ?? `x${byte.toString(16).padStart(2, '0')}`}'`;
}

/** `1st`, `12th`, `22nd` */
export function ordinal(place: number): string {
  const isTeen = Math.floor(place / 10) % 10 === 1;
  return `${place}${(isTeen ? undefined : ['th', 'st', 'nd', 'rd'].at(place % 10)) ?? 'th'}`;
}

/** `once`, `3 times` */
export const times = (amount: number): string => (amount === 1 ? 'once' : count(amount, 'time'));
