import { UserError } from '../base/support/user-error';

const MAX_KEPT_MIB = 64;

/** Collects the display's bytes, and passes them to stdout unless they are kept for the JSON result. */
export class DisplayStream {
  private pending: number[] = [];
  private readonly kept: Buffer[] = [];
  private keptBytes = 0;
  private lineIsOpen = false;

  constructor(private readonly keep: boolean) {}

  readonly receive = (byte: number): void => {
    this.pending.push(byte);
  };

  get text(): string {
    return Buffer.concat(this.kept).toString('utf8');
  }

  /** Waits for a slow reader, so that output never piles up. */
  async flush(): Promise<void> {
    if (this.pending.length === 0) return;
    const bytes = Buffer.from(this.pending);
    this.pending = [];
    if (this.keep) {
      this.kept.push(bytes);
      this.keptBytes += bytes.length;
      if (this.keptBytes > MAX_KEPT_MIB * 2 ** 20) {
        throw new UserError(
          `The display has shown more than the ${MAX_KEPT_MIB} MiB that --json can hold. Set --max-cycles.`,
        );
      }
    } else {
      this.lineIsOpen = bytes.at(-1) !== 10;
      await new Promise((resolve) => process.stdout.write(bytes, resolve));
    }
  }

  /** On a terminal, what follows the guest's output should start its own line. */
  endLine(): void {
    if (this.lineIsOpen && process.stdout.isTTY && process.stderr.isTTY) process.stderr.write('\n');
    this.lineIsOpen = false;
  }
}
