import { constant, nowhere, OPTIMISED_OUT, type Storage, Unavailable } from './storage';

/** What the stack machine of a location computes with. */
export interface Item {
  /** It fits its type. */
  readonly value: bigint;
  /** Absent for a plain word, which is signed. */
  readonly type?: ItemType;
}

export interface ItemType {
  readonly size: number;
  readonly isSigned: boolean;
}

const WORD: ItemType = { size: 4, isSigned: true };

export const NOT_UNDERSTOOD = 'kept in a way that the debugger cannot read';

export function known<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Unavailable(OPTIMISED_OUT);
  return value;
}

const fitted = (value: bigint, { size, isSigned }: ItemType = WORD): bigint =>
  isSigned ? BigInt.asIntN(8 * size, value) : BigInt.asUintN(8 * size, value);

export const itemOf = (value: bigint | number, type?: ItemType): Item => ({ value: fitted(BigInt(value), type), type });

const unsignedIn = ({ value, type = WORD }: Item): bigint => BigInt.asUintN(8 * type.size, value);

/** A plain word counts as unsigned when it is given a type. */
export const convertedItem = (item: Item, type?: ItemType): Item =>
  itemOf(item.type ? item.value : unsignedIn(item), type);

/** What a longer variable has beyond the item is not known. */
export function storageOfItem({ value, type = WORD }: Item): Storage {
  return { byteAt: (offset) => (offset >= 0 && offset < type.size ? constant(value) : nowhere()).byteAt(offset) };
}

const divisor = (number: bigint): bigint => known(number === 0n ? undefined : number);

/** Any longer shift has the same result. */
const distance = (item: Item): bigint => (unsignedIn(item) > 128n ? 128n : unsignedIn(item));

const ARITHMETIC: Partial<Record<number, (a: Item, b: Item) => bigint>> = {
  0x1a: (a, b) => a.value & b.value,
  0x1b: (a, b) => a.value / divisor(b.value),
  0x1c: (a, b) => a.value - b.value,
  0x1d: (a, b) => (a.type ? a.value % divisor(b.value) : unsignedIn(a) % divisor(unsignedIn(b))),
  0x1e: (a, b) => a.value * b.value,
  0x21: (a, b) => a.value | b.value,
  0x22: (a, b) => a.value + b.value,
  0x24: (a, b) => a.value << distance(b),
  0x25: (a, b) => unsignedIn(a) >> distance(b),
  0x26: (a, b) => fitted(a.value, { size: (a.type ?? WORD).size, isSigned: true }) >> distance(b),
  0x27: (a, b) => a.value ^ b.value,
};

const COMPARISONS: Partial<Record<number, (a: bigint, b: bigint) => boolean>> = {
  0x29: (a, b) => a === b,
  0x2a: (a, b) => a >= b,
  0x2b: (a, b) => a > b,
  0x2c: (a, b) => a <= b,
  0x2d: (a, b) => a < b,
  0x2e: (a, b) => a !== b,
};

/** What a code makes of the two items on top, if it is one that takes two. */
export function binaryFor(code: number): ((a: Item, b: Item) => Item) | undefined {
  const [calculate, compare] = [ARITHMETIC[code], COMPARISONS[code]];
  if (calculate) return (a, b) => itemOf(calculate(a, b), a.type ?? b.type);
  return compare && ((a, b): Item => itemOf(Number(compare(a.value, b.value))));
}
