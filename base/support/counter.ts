import { mergeBits } from '../isa/numbers';

/**
 * A 64-bit counter that follows a clock without being ticked: it held `high:low` when the clock read `since`.
 * It is plain data so that the state of its owner can be copied.
 */
export interface Counter {
  low: number;
  high: number;
  since: number;
  running: boolean;
}

export function newCounter(low: number): Counter {
  return { low, high: 0, since: 0, running: true };
}

function unwrappedLow(counter: Counter, now: number): number {
  return counter.running ? counter.low + (now - counter.since) : counter.low;
}

export function lowWord(counter: Counter, now: number): number {
  return unwrappedLow(counter, now) >>> 0;
}

export function highWord(counter: Counter, now: number): number {
  const low = unwrappedLow(counter, now);
  return low >= 0 && low < 2 ** 32 ? counter.high : (counter.high + Math.floor(low / 2 ** 32)) >>> 0;
}

function rebase(counter: Counter, now: number): void {
  counter.high = highWord(counter, now);
  counter.low = lowWord(counter, now);
  counter.since = now;
}

export function setWord(counter: Counter, half: 'low' | 'high', value: number, mask: number, now: number): void {
  rebase(counter, now);
  counter[half] = mergeBits(counter[half], value, mask) >>> 0;
}

export function setRunning(counter: Counter, running: boolean, now: number): void {
  rebase(counter, now);
  counter.running = running;
}
