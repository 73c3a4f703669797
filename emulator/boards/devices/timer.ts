import { mergeBits } from '../../../base/isa/numbers';
import { highWord, lowWord, newCounter, setWord } from '../../../base/support/counter';

const MTIME_AT_RESET = 10;

/** A match more than 2^48 cycles away counts as never, which keeps every cycle count exact in a double. */
const FARTHEST_HIGH_WORD = 2 ** 16;

export interface TimerState {
  compareLow: number;
  compareHigh: number;
  compareWritten: boolean;
  /** The next cycle at whose end `mtime` equals `mtimecmp`. */
  nextMatch: number;
}

export interface TimerOptions {
  /** Whether its level stays low until `mtimecmp` is first written. */
  readonly waitsForFirstWrite: boolean;
  /** Otherwise it asks only when `mtime` equals `mtimecmp`. */
  readonly hasLevel: boolean;
}

export class Timer {
  readonly mtime = newCounter(MTIME_AT_RESET);
  readonly state: TimerState = {
    compareLow: 0,
    compareHigh: 0,
    compareWritten: false,
    nextMatch: Infinity,
  };

  constructor(private readonly options: TimerOptions) {}

  get isArmed(): boolean {
    return this.state.compareWritten || !this.options.waitsForFirstWrite;
  }

  time(half: 'low' | 'high', now: number): number {
    return (half === 'low' ? lowWord(this.mtime, now) : highWord(this.mtime, now)) | 0;
  }

  levelAt(cycle: number): boolean {
    if (!this.isArmed || !this.options.hasLevel) return false;
    const { mtime } = this;
    const { compareLow, compareHigh } = this.state;
    const high = highWord(mtime, cycle);
    return high > compareHigh || (high === compareHigh && lowWord(mtime, cycle) >= compareLow);
  }

  /** The write takes effect at the end of `cycle`, after that cycle's comparison. */
  writeTime(half: 'low' | 'high', value: number, mask: number, cycle: number): void {
    setWord(this.mtime, half, value, mask, cycle);
    this.scheduleAfter(cycle);
  }

  writeCompare(half: 'compareLow' | 'compareHigh', value: number, mask: number, cycle: number): void {
    const { state } = this;
    // A field named by a variable would cost each turn of a scheduler two look-ups.
    if (half === 'compareLow') state.compareLow = mergeBits(state.compareLow, value, mask) >>> 0;
    else state.compareHigh = mergeBits(state.compareHigh, value, mask) >>> 0;
    state.compareWritten = true;
    this.scheduleAfter(cycle);
  }

  scheduleAfter(cycle: number): void {
    const { mtime } = this;
    const { compareLow, compareHigh } = this.state;
    const first = cycle + 1;
    const low = compareLow - lowWord(mtime, first);
    const high = (compareHigh - highWord(mtime, first) - (low < 0 ? 1 : 0)) >>> 0;
    this.state.nextMatch = high < FARTHEST_HIGH_WORD ? first + high * 2 ** 32 + (low >>> 0) : Infinity;
  }
}
