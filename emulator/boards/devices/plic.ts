import { mergeBits } from '../../../base/isa/numbers';

export const PLIC_REGISTERS = { pending: 0x1000, enable: 0x2000, threshold: 0x200000, claim: 0x200004 } as const;

const SOURCES = 96;
const HIGHEST_PRIORITY = 7;

/** The second context is for supervisor mode. Its registers hold what is written, and it has no line yet. */
const CONTEXTS = [0, 1];

/** The bits that a register keeps, by its offset. */
const WRITABLE = new Map<number, number>([
  ...Array.from({ length: SOURCES - 1 }, (_, index): [number, number] => [4 * (index + 1), HIGHEST_PRIORITY]),
  ...CONTEXTS.flatMap((context): [number, number][] => [
    ...[0, 4, 8].map((word): [number, number] => [PLIC_REGISTERS.enable + 0x80 * context + word, -1]),
    [PLIC_REGISTERS.threshold + 0x1000 * context, HIGHEST_PRIORITY],
  ]),
]);

/** A device's interrupt line. */
export interface Line {
  /** The last cycle, up to `now`, in which the device has asked for an interrupt, or -1. */
  lastRequestAt(now: number): number;
}

/**
 * The interrupt controller, with one source connected. As in QEMU, a request stays until a claim uses it up, even if
 * its reason has gone. A reason that stays makes no new one.
 */
export class Plic {
  /** `words` is by offset, and is never changed in place. */
  readonly state: { words: ReadonlyMap<number, number>; isClaimed: boolean; claimedAt: number } = {
    words: new Map(),
    isClaimed: false,
    claimedAt: -1,
  };

  constructor(
    private readonly source: number,
    private readonly line: Line,
  ) {}

  get isEnabled(): boolean {
    return (this.wordAt(PLIC_REGISTERS.enable) & (1 << this.source)) !== 0;
  }

  get isAboveThreshold(): boolean {
    return this.wordAt(4 * this.source) > this.wordAt(PLIC_REGISTERS.threshold);
  }

  /** Whether a request would reach the processor. */
  get isOpen(): boolean {
    return !this.state.isClaimed && this.isEnabled && this.isAboveThreshold;
  }

  /** Whether there is a request that no claim has used up. */
  isPendingAt(now: number): boolean {
    return this.line.lastRequestAt(now) > this.state.claimedAt;
  }

  asksAt(now: number): boolean {
    return this.isPendingAt(now) && this.isOpen;
  }

  peek(offset: number, now: number): number {
    if (offset === PLIC_REGISTERS.pending) return this.isPendingAt(now) ? 1 << this.source : 0;
    if (offset === PLIC_REGISTERS.claim) return this.asksAt(now) ? this.source : 0;
    return this.wordAt(offset);
  }

  load(offset: number, now: number): number {
    const value = this.peek(offset, now);
    if (offset === PLIC_REGISTERS.claim && value !== 0) [this.state.isClaimed, this.state.claimedAt] = [true, now];
    return value;
  }

  write(offset: number, value: number, mask: number): void {
    const { state } = this;
    const writable = WRITABLE.get(offset);
    if (offset === PLIC_REGISTERS.claim && value === this.source) state.isClaimed = false;
    else if (writable)
      state.words = new Map(state.words).set(offset, mergeBits(this.wordAt(offset), value, mask & writable));
  }

  private wordAt(offset: number): number {
    return this.state.words.get(offset) ?? 0;
  }
}
