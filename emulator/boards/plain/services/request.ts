import type { PlainBoardSpec } from '../../../../base/board/plain/board';
import type { Caller, Fault, Remark } from '../../../../base/board/plain/program-host';
import type { ServiceName } from '../../../../base/board/plain/services';
import { utf8Of } from '../../../../base/support/bytes';
import type { ConsoleDisplay, ConsoleKeyboard } from '../../devices/console';
import type { FileLog } from '../files';
import type { ServiceState } from './state';

/** The board, as its services see it. */
export interface Resources {
  readonly spec: PlainBoardSpec;
  readonly keyboard: ConsoleKeyboard;
  readonly display: ConsoleDisplay;
  readonly files: FileLog;
  readonly state: ServiceState;
  onSleep?: (milliseconds: number) => void;
  remark(remark: Remark): void;
  permits(address: number, isStore: boolean): boolean;
  time(half: 'low' | 'high', now: number): number;
}

/** Ends a service before it has changed anything. */
export class Unserved extends Error {
  constructor(readonly outcome: Fault | 'waiting') {
    super();
  }
}

/** One call of a service. Arguments are counted from 0. */
export class Request {
  constructor(
    readonly name: ServiceName,
    readonly caller: Caller,
    readonly board: Resources,
  ) {}

  argument(index: number): number {
    return this.caller.registers[this.registerOf(index)];
  }

  /** An argument that has to pass a test. */
  checked(index: number, isGood: (value: number) => boolean): number {
    return isGood(this.argument(index)) ? this.argument(index) : this.refuse(index);
  }

  refuse(index: number): never {
    throw new Unserved({ kind: 'argument', service: this.name, register: this.registerOf(index) });
  }

  /** The address in an argument, once it is sure that so many bytes from there can be accessed. */
  buffer(index: number, bytes: number, isStore: boolean): number {
    const start = this.argument(index);
    for (let offset = 0; offset < bytes; offset += 4096 - ((start + offset) & 4095))
      this.permit(index, offset, isStore);
    return start;
  }

  string(index: number): Uint8Array {
    let bytes = new Uint8Array(64);
    for (let start = this.argument(index), length = 0; ; length++) {
      if (length === 0 || ((start + length) & 4095) === 0) this.permit(index, length, false);
      const byte = this.caller.loadByte(start + length);
      if (byte === 0) return bytes.subarray(0, length);
      if (length === bytes.length) {
        const full = bytes;
        (bytes = new Uint8Array(2 * length)).set(full);
      }
      bytes[length] = byte;
    }
  }

  print(text: string | Iterable<number>): void {
    for (const byte of typeof text === 'string' ? utf8Of(text) : text) this.board.display.show(byte);
  }

  put(address: number, bytes: readonly number[] | Uint8Array): void {
    bytes.forEach((byte, offset) => this.caller.storeByte(address + offset, byte));
  }

  line(skipped = 0): number[] {
    return this.board.keyboard.lineAt(this.caller.cycle, skipped) ?? wait();
  }

  private registerOf(index: number): number {
    return this.board.spec.dialect.firstArgument + index;
  }

  private permit(index: number, offset: number, isStore: boolean): void {
    const address = (this.argument(index) + offset) | 0;
    if (!this.board.permits(address, isStore))
      throw new Unserved({ kind: 'stray', address, register: this.registerOf(index), isStore });
  }
}

export function wait(): never {
  throw new Unserved('waiting');
}
