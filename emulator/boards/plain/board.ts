import { type AddressRange, isWithin } from '../../../base/board/address-range';
import type { Board, InterruptLines } from '../../../base/board/board';
import { CYCLES_PER_MILLISECOND, PLAIN_LAYOUT, type PlainBoardSpec } from '../../../base/board/plain-board';
import type { ProgramHost } from '../../../base/board/program-host';
import { COURSE_ISA } from '../../../base/isa/isa';
import { Register } from '../../../base/isa/registers';
import { ConsoleDisplay, ConsoleKeyboard } from '../devices/console';
import { KeyLog } from '../devices/key-log';
import { type Resources, serve } from './services';

const PAGE = 4096;

const NO_LINES: InterruptLines = {
  pendingAt: () => 0,
  possibleFrom: () => 0,
  read: () => 0,
  readLatched: () => 0,
  write: () => undefined,
  acknowledge: () => undefined,
};

function wholePages({ address, bytes }: AddressRange): AddressRange {
  const before = address % PAGE;
  return { address: address - before, bytes: bytes && PAGE * Math.ceil((before + bytes) / PAGE) };
}

/** The board for a user program with no kernel: memory, a console, and services in place of devices. */
export class PlainBoard implements Board, Resources {
  readonly isa = COURSE_ISA;
  readonly lines = NO_LINES;
  readonly keyboard: ConsoleKeyboard;
  readonly display = new ConsoleDisplay();
  readonly deviceRanges = [];
  readonly nextEvent = Infinity;
  readonly state: Resources['state'];
  readonly records: readonly object[];
  onSleep?: (milliseconds: number) => void;
  private readonly readOnly: readonly AddressRange[];
  private readonly writable: readonly AddressRange[];

  readonly host: ProgramHost = {
    serve: (caller) => serve(caller, this),
    exitCodeAt: (address, registers) => {
      if (address === PLAIN_LAYOUT.returnAddress) return registers[Register.A0];
      return this.spec.code.some((range) => ((range.address + range.bytes) | 0) === address) ? 0 : undefined;
    },
  };

  constructor(
    readonly spec: PlainBoardSpec,
    log = new KeyLog(),
  ) {
    const { dataFrom, dataTo, stackFrom, stackTo } = PLAIN_LAYOUT;
    this.keyboard = new ConsoleKeyboard(log);
    this.state = {
      heapEnd: spec.heapStart,
      heapTop: spec.heapStart,
      slept: 0,
      loneKey: undefined,
      generators: new Map(),
      exitCode: undefined,
    };
    this.records = [this.state, this.keyboard.state, this.display.state];
    this.readOnly = spec.code.map(wholePages);
    this.writable = [
      { address: dataFrom, bytes: dataTo - dataFrom },
      { address: stackFrom, bytes: stackTo - stackFrom },
      ...spec.data.map(wholePages),
    ];
  }

  get exitCode(): number | undefined {
    return this.state.exitCode;
  }

  permits(address: number, isStore: boolean): boolean {
    const heap = wholePages({ address: this.spec.heapStart, bytes: this.state.heapTop - this.spec.heapStart });
    return (
      isWithin(address, this.writable) || isWithin(address, [heap]) || (!isStore && isWithin(address, this.readOnly))
    );
  }

  time(half: 'low' | 'high', now: number): number {
    const milliseconds = Math.floor(now / CYCLES_PER_MILLISECOND) + this.state.slept;
    return (half === 'low' ? milliseconds : milliseconds / 2 ** 32) | 0;
  }

  type(keys: Uint8Array, now: number): void {
    this.keyboard.log.append(keys, now);
  }

  /** Waiting takes no cycle, so the answer to a read was typed in its very cycle. Back there, it can be given anew. */
  forgetKeysAfter(cycle: number, isPast: boolean): void {
    this.keyboard.log.dropAfter(isPast && cycle > 0 ? cycle - 1 : cycle);
  }

  twin(): this {
    const twin = new PlainBoard(this.spec, this.keyboard.log);
    twin.keyboard.isOpen = this.keyboard.isOpen;
    return twin as this;
  }

  // It has no devices and no reset.
  readonly registerAt = (): undefined => undefined;
  readonly noteStore = this.registerAt;
  readonly advanceTo = this.registerAt;
  readonly reschedule = this.registerAt;
  readonly reset = this.registerAt;
}
