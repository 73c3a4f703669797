import { fstatSync, statSync } from 'node:fs';

import type { Machine } from '../emulator/machine/machine';
import { isPlain } from '../emulator/machine/machines';

const CTRL_C = 3;
const CTRL_D = 4;
const CARRIAGE_RETURN = 13;
const LINE_FEED = 10;

/** Reading pauses while this many keys wait, so that an endless pipe cannot fill the memory. */
const QUEUE_TARGET = 1 << 16;

/** Input that is already in a pipe should be queued at reset, but a pipe that stays silent must not hold up the run. */
const PIPE_GRACE_MS = 25;

/** Opening a stream just to learn this would be a tenth of a short run. */
export function isStdinNull(): boolean {
  if (process.platform === 'win32') return false;
  const stdin = fstatSync(0);
  return stdin.isCharacterDevice() && stdin.rdev === statSync('/dev/null', { throwIfNoEntry: false })?.rdev;
}

/** Feeds stdin to the machine's keyboard: key by key on a terminal, as it comes otherwise. */
export class StdinKeyboard {
  private readonly stdin = process.stdin;
  /** A program that reads through services leaves echoing and editing a line to the terminal. */
  private readonly isRaw: boolean;
  private wake?: () => void;

  constructor(
    private readonly machine: Machine,
    private readonly onInterrupt: () => void,
  ) {
    machine.board.keyboard.isOpen = true;
    this.isRaw = this.stdin.isTTY && (!isPlain(machine) || machine.board.spec.pollsKeys);
    if (this.isRaw) this.stdin.setRawMode(true);
    this.stdin.on('data', (bytes: Buffer) => this.receive(bytes));
    this.stdin.on('end', () => this.endInput());
    this.stdin.on('error', () => this.endInput());
  }

  get isOpen(): boolean {
    return this.machine.board.keyboard.isOpen;
  }

  get isTerminal(): boolean {
    return this.stdin.isTTY;
  }

  private get queued(): number {
    return this.machine.board.keyboard.queuedAt(this.machine.hart.cycle);
  }

  async readWhatIsThere(): Promise<void> {
    if (this.stdin.isTTY) return;
    for (let heard = true; heard && this.isOpen && !this.stdin.isPaused();)
      heard = await this.waitForInput(PIPE_GRACE_MS);
  }

  /** Resolves to whether anything came in time. */
  waitForInput(milliseconds: number): Promise<boolean> {
    return new Promise((resolve) => {
      // After a timer has fired, input that came meanwhile is still to be delivered.
      const timer = setTimeout(() => setImmediate(resolve, false), milliseconds);
      this.wake = (): void => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }

  /** A program that waits may need more than the usual amount, for a long line. */
  topUp(isWaiting: boolean): void {
    if (isWaiting || this.queued < QUEUE_TARGET) this.stdin.resume();
  }

  close(): void {
    if (this.isRaw) this.stdin.setRawMode(false);
    this.stdin.destroy();
  }

  private receive(bytes: Buffer): void {
    if (!this.isRaw) {
      this.machine.type(bytes);
      if (this.queued >= QUEUE_TARGET) this.stdin.pause();
    } else if (bytes.includes(CTRL_C)) {
      this.onInterrupt();
    } else if (this.isOpen) {
      const end = bytes.indexOf(CTRL_D);
      const keys = end < 0 ? bytes : bytes.subarray(0, end);
      this.machine.type(keys.map((byte) => (byte === CARRIAGE_RETURN ? LINE_FEED : byte)));
      if (end >= 0) this.endInput();
    }
    this.wake?.();
  }

  private endInput(): void {
    this.machine.board.keyboard.isOpen = false;
    this.wake?.();
  }
}
