import { writeSync } from 'node:fs';
import { UserError } from '../base/support/user-error';

const MAX_KEPT_MIB = 64;
/** With so many bytes waiting, the machine is asked to stop. */
const FULL_BYTES = 1 << 16;
/** One call of a service cannot be stopped, so with this many they are passed on in the middle of it. */
const MOST_PENDING_BYTES = 1 << 18;
const RETRY_MS = 2;

/** Holds the whole process until the reader has taken the bytes. */
function writeAtOnce(bytes: Buffer): void {
  if (process.stdout.isTTY) return void process.stdout.write(bytes);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(process.stdout.fd, bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

/** Collects the display's bytes, and passes them to stdout unless they are kept for the JSON result. */
export class DisplayStream {
  private readonly pending = Buffer.allocUnsafe(MOST_PENDING_BYTES);
  private pendingBytes = 0;
  private readonly kept: Buffer[] = [];
  private keptBytes = 0;
  private lineIsOpen = false;

  /** After `onFull`, the owner should stop the machine and `flush`. */
  constructor(
    private readonly keep: boolean,
    private readonly onFull: () => void,
  ) {}

  readonly receive = (byte: number): void => {
    this.pending[this.pendingBytes++] = byte;
    if (this.pendingBytes === FULL_BYTES) this.onFull();
    if (this.pendingBytes < MOST_PENDING_BYTES) return;
    const bytes = this.take();
    if (bytes) writeAtOnce(bytes);
  };

  get text(): string {
    return Buffer.concat(this.kept).toString('utf8');
  }

  /** Waits for a slow reader, so that output never piles up. */
  async flush(): Promise<void> {
    const bytes = this.take();
    if (bytes) await new Promise((resolve) => process.stdout.write(bytes, resolve));
  }

  /** On a terminal, what follows the guest's output should start its own line. */
  endLine(): void {
    if (this.lineIsOpen && process.stdout.isTTY && process.stderr.isTTY) process.stderr.write('\n');
    this.lineIsOpen = false;
  }

  /** Empties what is pending, and gives what has to go to stdout. */
  private take(): Buffer | undefined {
    if (this.pendingBytes === 0) return undefined;
    const bytes = Buffer.from(this.pending.subarray(0, this.pendingBytes));
    this.pendingBytes = 0;
    if (!this.keep) {
      this.lineIsOpen = bytes.at(-1) !== 10;
      return bytes;
    }
    this.kept.push(bytes);
    this.keptBytes += bytes.length;
    if (this.keptBytes > MAX_KEPT_MIB * 2 ** 20)
      throw new UserError(
        `The display has shown more than the ${MAX_KEPT_MIB} MiB that --json can hold. Set --max-cycles.`,
      );
    return undefined;
  }
}
