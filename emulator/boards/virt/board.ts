import { isWithin } from '../../../base/board/address-range';
import type { Board, DeviceRegister, InterruptLines } from '../../../base/board/board';
import { CYCLES_PER_TICK, isInRam, UART_SOURCE, VIRT_MAP } from '../../../base/board/virt-board';
import { Interrupt } from '../../../base/isa/causes';
import { standardIsa } from '../../../base/isa/isa';
import { Clint, CLINT_REGISTERS } from '../devices/clint';
import { ConsoleDisplay, ConsoleKeyboard } from '../devices/console';
import { KeyLog } from '../devices/key-log';
import { Plic } from '../devices/plic';
import { Uart } from '../devices/uart';
import { deviceRegisterAt } from './registers';
import { Semihosting } from './semihosting';

const RANGES = Object.values(VIRT_MAP);

/** QEMU's virt board with one hart: the UART asks through the PLIC, and the CLINT has the other two lines. */
export class VirtBoard implements Board {
  readonly isa = standardIsa();
  readonly keyboard: ConsoleKeyboard;
  readonly display = new ConsoleDisplay();
  readonly uart: Uart;
  readonly clint = new Clint(CYCLES_PER_TICK);
  readonly plic: Plic;
  readonly semihost: Semihosting;
  /** Only memory is ever accessed directly. */
  readonly deviceRanges = [];
  readonly state: { now: number; exitCode: number | undefined } = { now: 0, exitCode: undefined };
  readonly records: readonly object[];
  nextEvent = Infinity;
  onVirtio?: () => void;
  /** Told of each store of the program to a device, and of each claim, once that has had its effect. */
  onDeviceAccess?: (address: number) => void;
  private readonly registers = new Map<number, DeviceRegister | undefined>();

  readonly lines: InterruptLines = {
    pendingAt: (cycle) =>
      (this.clint.state.software ? Interrupt.Software : 0) |
      (this.clint.state.dueAt <= cycle ? Interrupt.Timer : 0) |
      (this.plic.asksAt(cycle) ? Interrupt.External : 0),
    possibleFrom: (now) => {
      const { uart, keyboard, plic } = this;
      // No key gets to the UART while one is there.
      const mayGetKey = uart.nextArrival > now && (keyboard.isOpen || uart.nextArrival < Infinity);
      const external =
        mayGetKey && (uart.interruptsForKeys || uart.levelAt(now)) && plic.isOpen ? Interrupt.External : 0;
      return this.lines.pendingAt(now) | (this.clint.state.dueAt < Infinity ? Interrupt.Timer : 0) | external;
    },
    read: (now) => this.lines.pendingAt(now),
    // Each bit follows its device.
    readLatched: () => 0,
    write: () => undefined,
    acknowledge: () => undefined,
  };

  constructor(log = new KeyLog()) {
    this.keyboard = new ConsoleKeyboard(log);
    this.uart = new Uart(this.keyboard, this.display);
    this.plic = new Plic(UART_SOURCE, this.uart);
    this.semihost = new Semihosting(this.keyboard, this.display, this.state);
    const parts = [this, this.keyboard, this.display, this.uart, this.clint, this.plic, this.semihost];
    this.records = parts.map(({ state }) => state);
    this.reschedule();
  }

  get exitCode(): number | undefined {
    return this.state.exitCode;
  }

  permits(address: number): boolean {
    return isInRam(address) || isWithin(address, RANGES);
  }

  registerAt(address: number): DeviceRegister | undefined {
    if (isInRam(address) || !this.permits(address)) return undefined;
    if (!this.registers.has(address >> 2)) this.registers.set(address >> 2, deviceRegisterAt(address & ~3, this));
    return this.registers.get(address >> 2);
  }

  advanceTo(now: number): void {
    this.state.now = now;
    if (this.nextEvent <= now) this.reschedule();
  }

  reschedule(): void {
    const ahead = (cycle: number): number => (cycle > this.state.now ? cycle : Infinity);
    this.nextEvent = Math.min(ahead(this.clint.state.dueAt), ahead(this.uart.nextArrival));
  }

  time(half: 'low' | 'high', now: number): number {
    return this.clint.read(half === 'low' ? CLINT_REGISTERS.mtime : CLINT_REGISTERS.mtimeh, now);
  }

  type(keys: Uint8Array, now: number): void {
    this.keyboard.log.append(keys, now);
    this.reschedule();
  }

  forgetKeysAfter(cycle: number): void {
    this.keyboard.log.dropAfter(cycle);
    this.reschedule();
  }

  twin(log = this.keyboard.log): this {
    const twin = new VirtBoard(log);
    twin.keyboard.isOpen = this.keyboard.isOpen;
    return twin as this;
  }

  noteStore(address: number): void {
    if (!isInRam(address)) this.onDeviceAccess?.(address);
  }

  // It has no reset label.
  readonly reset = (): void => undefined;
}
