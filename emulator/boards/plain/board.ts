import { type AddressRange, isWithin } from '../../../base/board/address-range';
import type { Board, DeviceRegister, InterruptLines, Screen } from '../../../base/board/board';
import { unitsOf } from '../../../base/board/plain/bitmap';
import { CYCLES_PER_MILLISECOND, PLAIN_LAYOUT, type PlainBoardSpec, TOOL_RANGE } from '../../../base/board/plain/board';
import type { ProgramHost, Remark } from '../../../base/board/plain/program-host';
import { COURSE_ISA } from '../../../base/isa/isa';
import { Register } from '../../../base/isa/registers';
import { ConsoleDisplay, ConsoleKeyboard } from '../devices/console';
import { KeyLog } from '../devices/key-log';
import { FileLog } from './files';
import { serve } from './services';
import type { Resources } from './services/request';
import { type ServiceState, stateAtStart } from './services/state';
import { ToolRegisters } from './tool-registers';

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

/** The board for a user program with no kernel: memory, a console, files, and services in place of most devices. */
export class PlainBoard implements Board, Resources {
  readonly isa = COURSE_ISA;
  readonly lines = NO_LINES;
  readonly keyboard: ConsoleKeyboard;
  readonly display = new ConsoleDisplay();
  readonly tools?: ToolRegisters;
  readonly deviceRanges: readonly AddressRange[];
  readonly screen?: Screen;
  readonly nextEvent = Infinity;
  readonly state: ServiceState;
  readonly records: readonly object[];
  onSleep?: (milliseconds: number) => void;
  onRemark?: (remark: Remark) => void;
  private readonly readOnly: readonly AddressRange[];
  private readonly writable: readonly AddressRange[];

  readonly host: ProgramHost;

  constructor(
    readonly spec: PlainBoardSpec,
    log = new KeyLog(),
    readonly files = new FileLog(spec.folder),
  ) {
    const { bytesBeforeData, dataTo, stackFrom, stackTo, returnAddress } = PLAIN_LAYOUT;
    const { dialect, layout, bitmap, code } = spec;
    this.host = {
      allowsMisaligned: dialect.allowsMisaligned,
      serve: (caller) => serve(caller, this),
      exitCodeAt(address, registers) {
        if (address === returnAddress) return registers[Register.A0];
        return code.some((range) => ((range.address + range.bytes) | 0) === address) ? 0 : undefined;
      },
    };
    this.keyboard = new ConsoleKeyboard(log);
    this.state = stateAtStart(spec.heapStart);
    this.screen = bitmap && { address: bitmap.base, ...unitsOf(bitmap), aspect: bitmap.width / bitmap.height };
    // A bitmap may lie over the registers, as RARS offers.
    if (dialect.hasToolRegisters && bitmap?.base !== TOOL_RANGE.address)
      this.tools = new ToolRegisters(this.keyboard, this.display, (remark) => this.remark(remark));
    this.deviceRanges = this.tools ? [TOOL_RANGE] : [];
    this.records = [this.state, this.keyboard.state, this.display.state, this.tools?.state ?? {}];
    this.readOnly = code.map(wholePages);
    const dataFrom = layout.data - bytesBeforeData;
    this.writable = [
      { address: dataFrom, bytes: dataTo - dataFrom },
      { address: stackFrom, bytes: stackTo - stackFrom },
      ...spec.data.map(wholePages),
      ...this.deviceRanges,
      ...(this.screen
        ? [wholePages({ address: this.screen.address, bytes: 4 * this.screen.columns * this.screen.rows })]
        : []),
    ];
  }

  get exitCode(): number | undefined {
    return this.state.exitCode;
  }

  permits(address: number, isStore: boolean): boolean {
    if (this.spec.isOpen) return true;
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
    const twin = new PlainBoard(this.spec, this.keyboard.log, this.files);
    twin.keyboard.isOpen = this.keyboard.isOpen;
    return twin as this;
  }

  registerAt(address: number): DeviceRegister | undefined {
    return this.tools?.at(address);
  }

  remark(remark: Remark): void {
    this.onRemark?.(remark);
  }

  saveFiles(): void {
    this.files.save(this.state.written);
  }

  // It has no events and no reset.
  readonly noteStore = (): void => undefined;
  readonly advanceTo = this.noteStore;
  readonly reschedule = this.noteStore;
  readonly reset = this.noteStore;
}
