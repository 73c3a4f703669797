export interface Call {
  /** The address of the `jal` or `jalr`. */
  readonly site: number;
  readonly target: number;
}

/** A `jal` that is used as a plain jump in a loop would otherwise grow the stack for ever. */
const MAX_KEPT = 1 << 16;

/** How many calls a return may skip, as when a helper returns for its caller. */
const MAX_SKIPPED = 8;

/** The calls that have not returned, kept by watching jumps: assembly code has no frames that could be walked. */
export class CallStack {
  private entries = new Int32Array(16);
  private kept = 0;
  private forgotten = 0;

  get depth(): number {
    return this.forgotten + this.kept;
  }

  get bytes(): number {
    return this.entries.byteLength;
  }

  clone(): CallStack {
    const copy = new CallStack();
    if (2 * this.kept > copy.entries.length) copy.entries = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.kept)));
    for (let index = 0; index < 2 * this.kept; index++) copy.entries[index] = this.entries[index];
    copy.kept = this.kept;
    copy.forgotten = this.forgotten;
    return copy;
  }

  clear(): void {
    this.kept = this.forgotten = 0;
  }

  /** The call that led from `depth` to the next deeper one. */
  callAt(depth: number): Call | undefined {
    const index = depth - this.forgotten;
    if (index < 0 || index >= this.kept) return undefined;
    return { site: this.entries[2 * index], target: this.entries[2 * index + 1] };
  }

  enter(site: number, target: number): void {
    if (2 * this.kept === this.entries.length) this.makeRoom();
    this.entries[2 * this.kept] = site;
    this.entries[2 * this.kept + 1] = target;
    this.kept++;
  }

  /** An indirect jump that does not link is a return only if it leads to just after a call. */
  leave(target: number): void {
    const lowest = Math.max(0, this.kept - MAX_SKIPPED);
    for (let index = this.kept - 1; index >= lowest; index--) {
      // A compressed call has two bytes.
      const distance = (target - this.entries[2 * index]) | 0;
      if (distance === 4 || distance === 2) {
        this.kept = index;
        return;
      }
    }
  }

  private makeRoom(): void {
    if (this.kept < MAX_KEPT) {
      const larger = new Int32Array(2 * this.entries.length);
      larger.set(this.entries);
      this.entries = larger;
    } else {
      this.entries.copyWithin(0, MAX_KEPT);
      this.kept -= MAX_KEPT / 2;
      this.forgotten += MAX_KEPT / 2;
    }
  }
}
