import { Op } from '../../../base/isa/instructions';
import { mulhu } from '../../hart/multiply';

const WORDS = 2 ** 32;
const SIGN = 2 ** 31;

/**
 * The values that a word can have at one place in a loop, over many rounds: `low` plus 0 to `span`, which may wrap.
 * Two ranges with the same `source` differ by the same amount in every round.
 */
export interface Range {
  readonly low: number;
  readonly span: number;
  readonly source: object;
}

export const rangeFrom = (low: number, span: number): Range => ({
  low: low >>> 0,
  span: Math.min(span, WORDS - 1),
  source: {},
});

export const exactly = (value: number): Range => rangeFrom(value, 0);
export const anyWord = (): Range => rangeFrom(0, WORDS);
export const wraps = ({ low, span }: Range): boolean => low + span >= WORDS;

const moved = ({ low, span, source }: Range, by: number): Range => ({ low: (low + by) >>> 0, span, source });

/** As unsigned numbers. */
const boundsOf = (range: Range): [number, number] =>
  wraps(range) ? [0, WORDS - 1] : [range.low, range.low + range.span];

function sum(a: Range, b: Range): Range {
  if (b.span === 0) return moved(a, b.low);
  return a.span === 0 ? moved(b, a.low) : rangeFrom(a.low + b.low, a.span + b.span);
}

function difference(a: Range, b: Range): Range {
  return a.source === b.source ? exactly(a.low - b.low) : sum(a, rangeFrom(-b.low - b.span, b.span));
}

export function product({ low, span }: Range, factor: number): Range {
  return rangeFrom(Math.imul(factor < 0 ? low + span : low, factor), span * Math.abs(factor));
}

/** For a function that never falls as its argument rises. */
function through(range: Range, isSigned: boolean, rising: (value: number) => number): Range {
  const bias = isSigned ? SIGN : 0;
  const [least, most] = boundsOf(moved(range, bias)).map((bound) => rising(bound - bias));
  return rangeFrom(least, most - least);
}

/** Nothing if that is not the same in all rounds. */
function isLess(first: Range, second: Range, isSigned: boolean): boolean | undefined {
  const [a, b] = isSigned ? [moved(first, SIGN), moved(second, SIGN)] : [first, second];
  if (a.source === b.source && !wraps(a) && !wraps(b)) return a.low < b.low;
  const [[leastA, mostA], [leastB, mostB]] = [boundsOf(a), boundsOf(b)];
  return mostA < leastB ? true : leastA >= mostB ? false : undefined;
}

/** The words with all the bits that can change cleared, and with all of them set. */
function bitsOf(range: Range): [number, number] {
  const [least, most] = boundsOf(range);
  const changing = least === most ? 0 : -1 >>> Math.clz32(least ^ most);
  return [least & ~changing, least | changing];
}

function bitwise(op: 'and' | 'or' | 'xor', a: Range, b: Range): Range {
  const neutral = op === 'and' ? WORDS - 1 : 0;
  if (b.span === 0 && b.low === neutral) return a;
  if (a.span === 0 && a.low === neutral) return b;
  const [[sureA, mayA], [sureB, mayB]] = [bitsOf(a), bitsOf(b)];
  const changing = (sureA ^ mayA) | (sureB ^ mayB);
  const sure = op === 'and' ? sureA & sureB : op === 'or' ? sureA | sureB : (sureA ^ sureB) & ~changing;
  const may = op === 'and' ? mayA & mayB : op === 'or' ? mayA | mayB : sure | changing;
  return rangeFrom(sure, (may ^ sure) >>> 0);
}

function remainder(a: Range, divisor: number): Range {
  const [least, most] = boundsOf(a).map((bound) => Math.floor(bound / divisor));
  return least === most ? moved(a, -least * divisor) : rangeFrom(0, divisor - 1);
}

// prettier-ignore
function withConstant(op: Op, a: Range, b: number): Range {
  switch (op) {
    case Op.Sll: case Op.Slli: return product(a, 1 << b);
    case Op.Srl: case Op.Srli: return through(a, false, (value) => value >>> b);
    case Op.Sra: case Op.Srai: return through(a, true, (value) => value >> b);
    case Op.Mul: return product(a, b | 0);
    case Op.Mulhu: return through(a, false, (value) => mulhu(value | 0, b | 0) >>> 0);
    case Op.Divu: return b === 0 ? anyWord() : through(a, false, (value) => Math.floor(value / b));
    case Op.Div: return (b | 0) <= 0 ? anyWord() : through(a, true, (value) => Math.trunc(value / b));
    case Op.Remu: return b === 0 ? a : remainder(a, b);
    default: return anyWord();
  }
}

const truth = (answer: boolean | undefined): Range =>
  answer === undefined ? rangeFrom(0, 1) : exactly(Number(answer));

/** It holds every result that the arithmetic instruction can have. */
// prettier-ignore
export function resultOf(op: Op, a: Range, b: Range): Range {
  switch (op) {
    case Op.Add: case Op.Addi: return sum(a, b);
    case Op.Sub: return difference(a, b);
    case Op.Slt: case Op.Slti: return truth(isLess(a, b, true));
    case Op.Sltu: case Op.Sltiu: return truth(isLess(a, b, false));
    case Op.And: case Op.Andi: return bitwise('and', a, b);
    case Op.Or: case Op.Ori: return bitwise('or', a, b);
    case Op.Xor: case Op.Xori: return bitwise('xor', a, b);
    default:
      if (b.span === 0) return withConstant(op, a, b.low);
      return a.span === 0 && (op === Op.Mul || op === Op.Mulhu) ? withConstant(op, b, a.low) : anyWord();
  }
}

/** Whether a branch goes the same way in all rounds. */
export function isDecided(op: Op, a: Range, b: Range): boolean {
  if (op !== Op.Beq && op !== Op.Bne) return isLess(a, b, op === Op.Blt || op === Op.Bge) !== undefined;
  const gap = difference(a, b);
  return gap.span === 0 || boundsOf(gap)[0] > 0;
}
