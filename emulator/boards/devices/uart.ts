import type { ConsoleDisplay, ConsoleKeyboard } from './console';

// prettier-ignore
const enum At { Data, Enable, Identify, LineControl, ModemControl, LineStatus, ModemStatus, Scratch }

const [ON_RECEIVED, ON_EMPTY] = [1, 2];
const [USE_FIFO, CLEAR_TRANSMITTER] = [1, 4];
const DIVISOR_ACCESS = 0x80;
const TRANSMITTER_EMPTY = 0x60;
const ALL_LINES_UP = 0xb0;

/** A 16550 that sends at once and never loses a key: those that are typed wait before it. */
export class Uart {
  readonly state = {
    enable: 0,
    lineControl: 0,
    modemControl: 8,
    scratch: 0,
    divisor: 12,
    hasFifo: false,
    isEmptyPending: false,
    requestedAt: -1,
  };
  /** When the program last asked for the status. It is no part of the machine's state. */
  polledAt = -1;

  constructor(
    private readonly keyboard: ConsoleKeyboard,
    private readonly display: ConsoleDisplay,
  ) {}

  /** A key is there from the cycle after the one in which it was typed. */
  get nextArrival(): number {
    return this.keyboard.log.typedAt(this.keyboard.state.taken) + 1;
  }

  get interruptsForKeys(): boolean {
    return (this.state.enable & ON_RECEIVED) !== 0;
  }

  levelAt(now: number): boolean {
    return this.reasonAt(now) !== 1;
  }

  /** A key that arrives is such a change as `signal` is for, and no access tells of it. */
  lastRequestAt(now: number): number {
    const { nextArrival, state } = this;
    return nextArrival <= now && this.levelAt(now) ? Math.max(nextArrival, state.requestedAt) : state.requestedAt;
  }

  peek(offset: At, now: number): number {
    const { state } = this;
    const hasKey = this.nextArrival <= now;
    if (state.lineControl & DIVISOR_ACCESS && offset <= At.Enable) return (state.divisor >> (8 * offset)) & 0xff;
    switch (offset) {
      case At.Data:
        return hasKey ? this.keyboard.waitingAt(now, 1)[0] : 0;
      case At.Enable:
        return state.enable;
      case At.Identify:
        return this.reasonAt(now) | (state.hasFifo ? 0xc0 : 0);
      case At.LineControl:
        return state.lineControl;
      case At.ModemControl:
        return state.modemControl;
      case At.LineStatus:
        return TRANSMITTER_EMPTY | Number(hasKey);
      case At.ModemStatus:
        return ALL_LINES_UP;
      case At.Scratch:
        return state.scratch;
    }
  }

  load(offset: At, now: number): number {
    const { state } = this;
    const value = this.peek(offset, now);
    if (offset === At.Data && !(state.lineControl & DIVISOR_ACCESS))
      this.signal(now, () => (this.keyboard.state.taken += Number(this.nextArrival <= now)));
    else if (offset === At.Identify && (value & 0xf) === ON_EMPTY)
      this.signal(now, () => (state.isEmptyPending = false));
    else if (offset === At.LineStatus) this.polledAt = now;
    return value;
  }

  store(offset: At, byte: number, now: number, isByProgram: boolean): void {
    const { state } = this;
    if (state.lineControl & DIVISOR_ACCESS && offset <= At.Enable) {
      state.divisor = (state.divisor & (0xff00 >> (8 * offset))) | (byte << (8 * offset));
    } else if (offset === At.Data && isByProgram) {
      this.display.show(byte);
      this.signal(now, () => (state.isEmptyPending = true));
    } else if (offset === At.Enable && state.enable !== (byte & 0xf)) {
      this.signal(now, () => {
        if ((state.enable ^ byte) & ON_EMPTY) state.isEmptyPending = (byte & ON_EMPTY) !== 0;
        state.enable = byte & 0xf;
      });
    } else if (offset === At.Identify) {
      const hasFifo = (byte & USE_FIFO) !== 0;
      // Turning the queues on or off clears them.
      this.signal(now, () => (state.isEmptyPending ||= (byte & CLEAR_TRANSMITTER) !== 0 || hasFifo !== state.hasFifo));
      state.hasFifo = hasFifo;
    } else if (offset === At.LineControl) state.lineControl = byte;
    else if (offset === At.ModemControl) state.modemControl = byte & 0x1f;
    else if (offset === At.Scratch) state.scratch = byte;
  }

  /** After a change that bears on its reasons, it makes a request if it has any, also an old one. */
  private signal(now: number, change: () => void): void {
    const before = this.lastRequestAt(now);
    change();
    this.state.requestedAt = this.levelAt(now) ? now : before;
  }

  /** As the interrupt identification register has it. */
  private reasonAt(now: number): number {
    const { enable, isEmptyPending } = this.state;
    if (enable & ON_RECEIVED && this.nextArrival <= now) return 4;
    return enable & ON_EMPTY && isEmptyPending ? 2 : 1;
  }
}
