import type { InterruptLines } from '../../../base/board/board';
import { Cause, Interrupt } from '../../../base/isa/causes';
import { InterruptLatch } from '../devices/interrupt-latch';
import type { CourseDevices } from './devices';

/** The timer drives MTIP, and the keyboard and the display share MEIP. The edition says which of the two are latched. */
export class CourseLines implements InterruptLines {
  readonly latch: InterruptLatch;

  constructor(
    private readonly devices: CourseDevices,
    latched: number,
  ) {
    this.latch = new InterruptLatch(latched);
  }

  pendingAt(cycle: number): number {
    let pending = this.latch.state.bits | this.levelsAt(cycle);
    if (this.devices.nextEvent <= cycle) {
      const { timer, keyboard, display } = this.devices;
      if (timer.state.nextMatch <= cycle) pending |= Interrupt.Timer & this.latch.mask;
      if (Math.min(keyboard.nextArrival, display.state.turnsReadyAt) <= cycle) pending |= Interrupt.External;
    }
    return pending;
  }

  possibleFrom(now: number): number {
    const { timer, keyboard, display } = this.devices;
    const timed = timer.state.nextMatch < Infinity ? Interrupt.Timer : 0;
    const external = keyboard.mayGetKey || !display.isReady ? Interrupt.External : 0;
    return this.pendingAt(now) | timed | external;
  }

  read(now: number): number {
    return this.latch.read(now) | this.levelsAt(now);
  }

  readLatched(now: number): number {
    return this.latch.read(now);
  }

  write(value: number, now: number): void {
    this.latch.write(value, now);
  }

  acknowledge(cause: Cause): void {
    if (cause === Cause.Timer) this.latch.set(Interrupt.Timer);
  }

  private levelsAt(cycle: number): number {
    const { timer, keyboard, display } = this.devices;
    const timed = timer.levelAt(cycle) ? Interrupt.Timer : 0;
    if (this.latch.mask & Interrupt.External) return timed;
    const keyJustCame = cycle > 0 && keyboard.state.lastArrival === cycle;
    return display.isReady || keyJustCame ? timed | Interrupt.External : timed;
  }
}
