import { lastAtMost } from '../../base/support/search';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';

const TESTS: Record<string, (hit: number, wanted: number) => boolean> = {
  '==': (hit, wanted) => hit === wanted,
  '=': (hit, wanted) => hit === wanted,
  '>=': (hit, wanted) => hit >= wanted,
  '>': (hit, wanted) => hit > wanted,
  '<=': (hit, wanted) => hit <= wanted,
  '<': (hit, wanted) => hit < wanted,
  '%': (hit, wanted) => hit % wanted === 0,
};

const MAX_REMEMBERED = 1 << 20;

/**
 * Numbers a breakpoint's hits outward from the moment it was set, in both directions. Hits are remembered by cycle,
 * so each keeps its number however often the run passes it.
 */
export class HitCounter {
  private readonly test: (hit: number) => boolean;
  /** Distances in cycles from `setAt`, ascending. */
  private readonly later: number[] = [];
  private readonly earlier: number[] = [];
  private beyondMemory = 0;

  constructor(
    condition: string,
    private setAt: number,
  ) {
    const [, operator = '==', number] = /^\s*(==?|[<>]=?|%)?\s*(\d+)\s*$/.exec(condition) ?? [];
    if (!number || (operator === '%' && Number(number) === 0)) {
      throw new UserError(
        `${quoted(condition)} is no hit count. Write 5 for the fifth hit, >=5 for all from it, or %5 for every fifth.`,
      );
    }
    this.test = (hit): boolean => TESTS[operator](hit, Number(number));
  }

  /** Counts a hit, and gives whether it is one to stop at. */
  accepts(cycle: number): boolean {
    const hits = cycle >= this.setAt ? this.later : this.earlier;
    const distance = Math.abs(cycle - this.setAt);
    const index = lastAtMost(hits.length, (at) => hits[at], distance);
    if (hits[index] === distance) return this.test(index + 1);
    if (index + 1 >= MAX_REMEMBERED) return this.test(MAX_REMEMBERED + ++this.beyondMemory);
    hits.splice(index + 1, 0, distance);
    return this.test(index + 2);
  }

  /** The run is about to take another course from here. */
  dropAfter(cycle: number): void {
    if (cycle < this.setAt) {
      this.earlier.length = 0;
      this.setAt = cycle + 1;
    }
    this.later.length = lastAtMost(this.later.length, (at) => this.later[at], cycle - this.setAt) + 1;
  }
}
