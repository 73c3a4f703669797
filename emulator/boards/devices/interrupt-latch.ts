import { Interrupt } from '../../../base/isa/causes';

export interface LatchState {
  bits: number;
  /** The cycle at whose end the latest requests were made. */
  freshCycle: number;
  freshBits: number;
  /** The fresh requests that were not latched already. */
  hiddenBits: number;
}

/**
 * The bits of `mip` that stay set until software clears them.
 * A request is pending at once, but during the next cycle `mip` does not show it yet and a write cannot clear it.
 */
export class InterruptLatch {
  readonly state: LatchState = { bits: 0, freshCycle: -1, freshBits: 0, hiddenBits: 0 };
  /** When each bit was last written as 0. Only hints use these, so they are no part of the machine's state. */
  timerClearedAt = -1;
  externalClearedAt = -1;

  constructor(readonly mask: number) {}

  request(bit: number, cycle: number): void {
    const { state } = this;
    if (state.freshCycle !== cycle) {
      state.freshCycle = cycle;
      state.freshBits = state.hiddenBits = 0;
    }
    state.freshBits |= bit & this.mask;
    state.hiddenBits |= bit & this.mask & ~state.bits;
    state.bits |= bit & this.mask;
  }

  /** Sets a bit with no delay. */
  set(bit: number): void {
    this.state.bits |= bit & this.mask;
    this.state.hiddenBits &= ~bit;
  }

  read(now: number): number {
    const { bits, freshCycle, hiddenBits } = this.state;
    return now === freshCycle ? bits & ~hiddenBits : bits;
  }

  write(value: number, now: number): void {
    const { state } = this;
    const fresh = now === state.freshCycle ? state.freshBits : 0;
    state.bits = (value & this.mask) | fresh;
    state.hiddenBits = fresh & ~value;
    if (~value & Interrupt.Timer) this.timerClearedAt = now;
    if (~value & Interrupt.External) this.externalClearedAt = now;
  }
}
