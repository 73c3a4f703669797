import type { KeyQueue, TextOutput } from '../../../base/board/board';
import type { KeyLog } from './key-log';

/** A display that shows each byte at once. */
export class ConsoleDisplay implements TextOutput {
  readonly state = { shown: 0, blanked: 0 };
  onByte?: (byte: number) => void;

  show(byte: number): void {
    this.state.shown++;
    this.onByte?.(byte);
  }

  flush(): void {
    // Nothing is ever on its way.
  }
}

/** A keyboard whose keys wait until the program takes them. */
export class ConsoleKeyboard implements KeyQueue {
  readonly state = { taken: 0 };
  isOpen = false;

  constructor(readonly log: KeyLog) {}

  queuedAt(now: number): number {
    return this.log.lengthAt(now) - this.state.taken;
  }

  /** Whether a script has keys for later cycles. */
  hasMoreToCome(now: number): boolean {
    return this.log.length > this.log.lengthAt(now);
  }

  waitingAt(now: number, most: number): number[] {
    return this.log.slice(this.state.taken, most, now);
  }

  /** The waiting keys from `skipped` on, up to and with the next newline. Without one, nothing until the input has ended. */
  lineAt(now: number, skipped = 0): number[] | undefined {
    const line: number[] = [];
    for (let index = this.state.taken + skipped, end = this.log.lengthAt(now); index < end; index++)
      if (line[line.push(this.log.byteAt(index)) - 1] === 10) return line;
    return this.isOpen ? undefined : line;
  }
}
