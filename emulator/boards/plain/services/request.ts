import type { PlainBoardSpec } from '../../../../base/board/plain/board';
import type { Caller, Fault, Remark } from '../../../../base/board/plain/program-host';
import type { ServiceName } from '../../../../base/board/plain/services';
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

  string(index: number): number[] {
    const bytes: number[] = [];
    for (const start = this.argument(index); ;) {
      this.permit(index, bytes.length, false);
      const byte = this.caller.loadByte(start + bytes.length);
      if (byte === 0) return bytes;
      bytes.push(byte);
    }
  }

  print(text: string | readonly number[]): void {
    for (const byte of typeof text === 'string' ? new TextEncoder().encode(text) : text) this.board.display.show(byte);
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
