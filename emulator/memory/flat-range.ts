/** So much of the address space lies in one piece in the pool, once code is compiled. */
export const FLAT_BYTES = 128 * 2 ** 20;

/** The part of that piece in which any load is a plain one. It only ever shrinks, so that code is seldom compiled again for it. */
export class FlatRange {
  /** Where the piece begins. Addresses are unsigned here. */
  base = 0;
  start = 0;
  bytes = 0;
  changes = 0;
  private anchor = 0;

  /** For a memory that is empty. */
  placeAround(anchor: number): void {
    this.anchor = anchor >>> 0;
    this.base = this.start = this.anchor - (this.anchor % FLAT_BYTES);
    this.bytes = FLAT_BYTES;
    this.changes++;
  }

  holds(address: number): boolean {
    return address >= this.start && address < this.start + this.bytes;
  }

  /** Keeps the side on which the anchor lies. With no bytes, it is an edge that no load may cross. */
  exclude(address: number, bytes: number): void {
    const end = this.start + this.bytes;
    if (address >= end || address + bytes <= this.start) return;
    const [from, to] = address > this.anchor ? [this.start, address] : [address + bytes, end];
    [this.start, this.bytes] = [from, Math.max(0, to - from)];
    this.changes++;
  }
}
