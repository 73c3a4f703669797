import type { AddressRange } from '../../../base/board/address-range';
import type { Board } from '../../../base/board/board';
import { type CourseBoardSpec, PORTS } from '../../../base/board/course-board';
import type { Image } from '../../../base/board/image';
import { Interrupt } from '../../../base/isa/causes';
import { COURSE_ISA } from '../../../base/isa/isa';
import { Display } from '../devices/display';
import { KeyLog } from '../devices/key-log';
import { Keyboard, type KeyInput } from '../devices/keyboard';
import { PixelDisplay } from '../devices/pixel-display';
import { Timer } from '../devices/timer';
import { CourseLines } from './lines';
import { type PortRegister, Ports } from './ports';

/** The course's board: a timer, a keyboard, a text display and, from 2025 on, a pixel display. */
export class CourseBoard implements Board {
  readonly isa = COURSE_ISA;
  readonly spec: CourseBoardSpec;
  readonly timer: Timer;
  readonly keyboard: Keyboard;
  readonly display: Display;
  readonly screen?: PixelDisplay;
  readonly lines: CourseLines;
  readonly ports: Ports;
  readonly deviceRanges: AddressRange[];
  readonly records: readonly object[];
  nextEvent = Infinity;
  onKey?: (byte: number, cycle: number) => void;
  onOverwritten?: (byte: number, cycle: number) => void;
  private readonly input: KeyInput;
  /** Both in the order of `PORTS`. Going through eight of them is quicker than a map. */
  private readonly portWords: Int32Array;
  private readonly portRegisters: readonly PortRegister[];

  constructor(
    private readonly image: Image,
    { script = [], log = new KeyLog() }: Partial<KeyInput>,
  ) {
    if (image.board.name !== 'course') throw new Error(`This image is for the ${image.board.name} board`);
    const spec = (this.spec = image.board);
    const { edition } = spec;
    this.input = { script: script.toSorted((a, b) => a.cycle - b.cycle), log };
    const timer = (this.timer = new Timer({
      waitsForFirstWrite: edition.timerWaitsForFirstWrite,
      hasLevel: spec.timerMatch === 'reached',
    }));
    const keyboard = (this.keyboard = new Keyboard(spec.keyboardDelay, this.input));
    const display = (this.display = new Display(spec.displayDelay + edition.displayOverhead));
    const pixels = (this.screen = spec.pixels === undefined ? undefined : new PixelDisplay(spec.pixels));
    this.lines = new CourseLines(this, edition.latchedInterrupts);
    this.ports = new Ports(this, edition);

    this.portWords = Int32Array.from(PORTS, (port) => spec.ports[port] >> 2);
    this.portRegisters = PORTS.map((port) => this.ports.registers[port]);
    this.deviceRanges = PORTS.map((port) => ({ address: spec.ports[port], bytes: 4 }));
    // Pixels are plain memory. Their stores have to be seen only where a reset can blank the screen.
    if (pixels && image.resetAddresses.length > 0) this.deviceRanges.push(pixels.range);
    this.records = [
      timer.mtime,
      timer.state,
      keyboard.state,
      display.state,
      this.lines.latch.state,
      pixels?.blanked ?? {},
    ];
    this.reschedule();
  }

  twin(): this {
    const twin = new CourseBoard(this.image, this.input);
    twin.keyboard.isOpen = this.keyboard.isOpen;
    return twin as this;
  }

  registerAt(address: number): PortRegister | undefined {
    const { portWords } = this;
    for (let index = 0; index < portWords.length; index++)
      if (portWords[index] === address >> 2) return this.portRegisters[index];
    return undefined;
  }

  noteStore(address: number, size: number): void {
    this.screen?.noteStore(address);
    this.screen?.noteStore(address + size - 1);
  }

  time(half: 'low' | 'high', now: number): number {
    return this.timer.time(half, now);
  }

  type(keys: Uint8Array, now: number): void {
    this.keyboard.log.append(keys, now);
    this.reschedule();
  }

  forgetKeysAfter(cycle: number): void {
    this.keyboard.log.dropAfter(cycle);
    this.reschedule();
  }

  reset(now: number): void {
    for (const port of ['mtime', 'mtimeh', 'mtimecmp', 'mtimecmph', 'keyboard_ready'] as const)
      this.ports.registers[port].poke(0, -1, now);
    this.display.blank();
    this.screen?.blank();
    this.reschedule();
  }

  reschedule(): void {
    this.nextEvent = Math.min(this.timer.state.nextMatch, this.keyboard.nextArrival, this.display.state.turnsReadyAt);
  }

  advanceTo(now: number): void {
    while (this.nextEvent <= now) {
      const cycle = this.nextEvent;
      if (cycle === this.timer.state.nextMatch) {
        this.compareTimer(cycle);
      } else {
        if (cycle === this.display.state.turnsReadyAt) this.display.turnReady();
        else this.deliverKey(cycle);
        this.lines.latch.request(Interrupt.External, cycle);
      }
      this.reschedule();
    }
  }

  compareTimer(cycle: number): void {
    this.lines.latch.request(Interrupt.Timer, cycle);
    this.timer.scheduleAfter(cycle);
  }

  private deliverKey(cycle: number): void {
    const { keyboard } = this;
    if (keyboard.hasUnreadKey) this.onOverwritten?.(keyboard.state.dataPort & 0xff, cycle);
    keyboard.arrive();
    this.onKey?.(keyboard.state.dataPort, cycle);
  }
}
