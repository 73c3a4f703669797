/** After a stall of the host, the machine makes up for this much time at most. */
const LONGEST_CATCH_UP_MS = 100;

/** Turns host time into an allowance of cycles. */
export class Pacer {
  /** The machine may run up to this cycle. Fractions add up at low speeds. */
  private horizon = 0;
  private lastTime = 0;

  start(cycle: number, now: number): void {
    this.horizon = cycle + 1;
    this.lastTime = now;
  }

  /** `speed` is in cycles per second. */
  limit(cycle: number, now: number, speed: number): number {
    const elapsed = now - this.lastTime;
    this.lastTime = now;
    if (speed === Infinity) {
      this.horizon = cycle;
      return Infinity;
    }
    const mostAhead = Math.max(2, (speed * LONGEST_CATCH_UP_MS) / 1000);
    this.horizon = Math.min(Math.max(this.horizon, cycle - 2) + (speed * elapsed) / 1000, cycle + mostAhead);
    return Math.floor(this.horizon);
  }
}
