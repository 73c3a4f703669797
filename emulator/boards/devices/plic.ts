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

/** The interrupt controller, with one source connected. */
export class Plic {
  /** `words` is by offset, and is never changed in place. */
  readonly state: { words: ReadonlyMap<number, number>; isClaimed: boolean } = { words: new Map(), isClaimed: false };

  constructor(
    private readonly source: number,
    private readonly levelAt: (now: number) => boolean,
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

  asksAt(now: number): boolean {
    return this.levelAt(now) && this.isOpen;
  }

  peek(offset: number, now: number): number {
    if (offset === PLIC_REGISTERS.pending) return this.levelAt(now) && !this.state.isClaimed ? 1 << this.source : 0;
    if (offset === PLIC_REGISTERS.claim) return this.asksAt(now) ? this.source : 0;
    return this.wordAt(offset);
  }

  load(offset: number, now: number): number {
    const value = this.peek(offset, now);
    if (offset === PLIC_REGISTERS.claim && value !== 0) this.state.isClaimed = true;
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
