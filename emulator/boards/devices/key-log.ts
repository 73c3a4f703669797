import { lastAtMost } from '../../../base/support/search';

interface Burst {
  /** The cycles that had passed when it was typed. */
  readonly cycle: number;
  /** The index of its first key among all keys. */
  readonly first: number;
  readonly bytes: Uint8Array;
}

/** Every key that was ever queued, and when. Keys stay after they have arrived, so that a run can be repeated. */
export class KeyLog {
  private readonly bursts: Burst[] = [];

  get length(): number {
    const last = this.bursts.at(-1);
    return last ? last.first + last.bytes.length : 0;
  }

  append(bytes: Uint8Array, cycle: number): void {
    if (bytes.length > 0) this.bursts.push({ cycle, first: this.length, bytes });
  }

  takeFrom(other: KeyLog): void {
    this.bursts.length = 0;
    for (const burst of other.bursts) this.bursts.push(burst);
  }

  dropAfter(cycle: number): void {
    this.bursts.length = lastAtMost(this.bursts.length, (burst) => this.bursts[burst].cycle, cycle) + 1;
  }

  /** How many keys had been typed by a cycle. After going back, the log also has those that are yet to be. */
  lengthAt(cycle: number): number {
    const last = this.bursts[lastAtMost(this.bursts.length, (burst) => this.bursts[burst].cycle, cycle)] as
      Burst | undefined;
    return last ? last.first + last.bytes.length : 0;
  }

  /** Up to `most` keys from the index `first` on, of those typed by a cycle. */
  slice(first: number, most: number, cycle: number): number[] {
    return Array.from({ length: Math.min(most, this.lengthAt(cycle) - first) }, (_, index) =>
      this.byteAt(first + index),
    );
  }

  byteAt(index: number): number {
    const { bytes, first } = this.burstOf(index);
    return bytes[index - first];
  }

  typedAt(index: number): number {
    return index < this.length ? this.burstOf(index).cycle : Infinity;
  }

  private burstOf(index: number): Burst {
    return this.bursts[lastAtMost(this.bursts.length, (burst) => this.bursts[burst].first, index)];
  }
}
