import type { MachineConfig, Port } from '../../board/course-board';
import { Interrupt } from '../../isa/causes';
import { mergeBits } from '../../isa/numbers';
import { highWord, lowWord } from '../../support/counter';
import { Display } from '../devices/display';
import { InterruptLatch } from '../devices/interrupt-latch';
import { Keyboard, type KeyInput } from '../devices/keyboard';
import { PixelDisplay } from '../devices/pixel-display';
import { Timer } from '../devices/timer';

/**
 * The timer, keyboard and display, their ports and their interrupt requests.
 * Nothing ticks: each device knows the cycle of its next event, and the machine calls `advanceTo` once that has come.
 */
export class Devices {
  readonly timer: Timer;
  readonly keyboard: Keyboard;
  readonly display: Display;
  readonly latch: InterruptLatch;
  readonly pixels?: PixelDisplay;
  /** The next cycle at whose end something happens. */
  nextEvent = Infinity;

  /** When the program last did these. Only hints use them, so they are no part of the machine's state. */
  readonly activity = { polledAt: -1, timerWrittenAt: -1 };
  onKey?: (byte: number, cycle: number) => void;
  onOverwritten?: (byte: number, cycle: number) => void;
  onDropped?: (byte: number) => void;

  constructor(config: MachineConfig, input: KeyInput) {
    this.timer = new Timer(config);
    this.keyboard = new Keyboard(config.keyboardDelay, input);
    this.display = new Display(config);
    if (config.pixels !== undefined) this.pixels = new PixelDisplay(config.pixels);
    this.latch = new InterruptLatch(config.edition.latchedInterrupts);
    this.reschedule();
  }

  reschedule(): void {
    this.nextEvent = Math.min(this.timer.state.nextMatch, this.keyboard.nextArrival, this.display.state.turnsReadyAt);
  }

  /** At a reset label. */
  reset(now: number): void {
    for (const port of ['mtime', 'mtimeh', 'mtimecmp', 'mtimecmph', 'keyboard_ready'] as const)
      this.poke(port, 0, -1, now);
    this.display.blank();
    this.pixels?.blank();
    this.reschedule();
  }

  advanceTo(now: number): void {
    while (this.nextEvent <= now) {
      const cycle = this.nextEvent;
      if (cycle === this.timer.state.nextMatch) {
        this.compareTimer(cycle);
      } else {
        if (cycle === this.display.state.turnsReadyAt) this.display.turnReady();
        else this.deliverKey(cycle);
        this.latch.request(Interrupt.External, cycle);
      }
      this.reschedule();
    }
  }

  /** The requests that are levels, once `cycle` cycles have passed. */
  levelsAt(cycle: number): number {
    const timer = this.timer.levelAt(cycle) ? Interrupt.Timer : 0;
    if (this.latch.mask & Interrupt.External) return timer;
    const keyJustCame = cycle > 0 && this.keyboard.state.lastArrival === cycle;
    return this.display.isReady || keyJustCame ? timer | Interrupt.External : timer;
  }

  /** `cycle` may be one ahead of the devices: a load or store is decided by what is pending in its second cycle. */
  pendingAt(cycle: number): number {
    let pending = this.latch.state.bits | this.levelsAt(cycle);
    if (this.nextEvent <= cycle) {
      if (this.timer.state.nextMatch <= cycle) pending |= Interrupt.Timer & this.latch.mask;
      if (Math.min(this.keyboard.nextArrival, this.display.state.turnsReadyAt) <= cycle) pending |= Interrupt.External;
    }
    return pending;
  }

  /** The interrupts that are pending now or can become so without the program's help. */
  possibleFrom(now: number): number {
    const timer = this.timer.state.nextMatch < Infinity ? Interrupt.Timer : 0;
    const external = this.keyboard.mayGetKey || !this.display.isReady ? Interrupt.External : 0;
    return this.pendingAt(now) | timer | external;
  }

  peek(port: Port, now: number): number {
    switch (port) {
      case 'mtime':
        return lowWord(this.timer.mtime, now) | 0;
      case 'mtimeh':
        return highWord(this.timer.mtime, now) | 0;
      case 'mtimecmp':
        return this.timer.state.compareLow | 0;
      case 'mtimecmph':
        return this.timer.state.compareHigh | 0;
      case 'keyboard_ready':
        return this.keyboard.state.readyPort;
      case 'keyboard_data':
        return this.keyboard.state.dataPort;
      case 'display_ready':
        return this.display.state.readyPort;
      case 'display_data':
        return this.display.state.dataPort;
    }
  }

  /** Changes the bits of `mask` as of the end of `cycle`. It prints nothing. */
  poke(port: Port, value: number, mask: number, cycle: number): void {
    const merged = mergeBits(this.peek(port, cycle), value, mask);
    if (port === 'mtime' || port === 'mtimeh') {
      this.timer.writeTime(port === 'mtime' ? 'low' : 'high', value, mask, cycle);
    } else if (port === 'mtimecmp' || port === 'mtimecmph') {
      this.timer.writeCompare(port === 'mtimecmp' ? 'compareLow' : 'compareHigh', value, mask, cycle);
    } else if (port === 'keyboard_ready') {
      this.keyboard.setReadyPort(merged, cycle);
    } else if (port === 'keyboard_data') {
      this.keyboard.state.dataPort = merged;
    } else {
      this.display.state[port === 'display_ready' ? 'readyPort' : 'dataPort'] = merged;
    }
    this.reschedule();
  }

  /** A load that begins once `now` cycles have passed. */
  load(port: Port, now: number): number {
    if (port === 'keyboard_data') this.poke('keyboard_ready', 0, -1, now + 1);
    else if (port === 'keyboard_ready' || port === 'display_ready') this.activity.polledAt = now;
    return this.peek(port, now);
  }

  /** A store that begins once `now` cycles have passed. */
  store(port: Port, value: number, mask: number, now: number): void {
    if (port === 'display_data' && !this.display.isReady) return this.onDropped?.(value & 0xff);
    if (port.startsWith('mtime')) this.activity.timerWrittenAt = now;
    // The comparison at the end of the store's first cycle still sees the old values.
    if (this.timer.state.nextMatch === now + 1) this.compareTimer(now + 1);
    this.poke(port, value, mask, now + 1);
    if (port === 'display_data' && mask & 0xff) {
      this.display.take(now + 1);
      this.reschedule();
    }
  }

  private deliverKey(cycle: number): void {
    const { keyboard } = this;
    if (keyboard.hasUnreadKey) this.onOverwritten?.(keyboard.state.dataPort & 0xff, cycle);
    keyboard.arrive();
    this.onKey?.(keyboard.state.dataPort, cycle);
  }

  private compareTimer(cycle: number): void {
    this.latch.request(Interrupt.Timer, cycle);
    this.timer.scheduleAfter(cycle);
  }
}
