import { UserError } from '../../base/support/user-error';
import { grouped } from '../../base/support/wording';

const MIB = 2 ** 20;

export const FILE_MIB = 1;
export const ARCHIVE_MIB = 512;
export const MAX_ARCHIVE_NESTING = 4;

interface Amounts {
  /** Bytes that come out of archives. */
  unpacked: number;
  /** Of those, the ones that stay in memory. */
  kept: number;
  entries: number;
}

/** An archive in a class's archive gets only a part of that one's, so that it cannot starve the others. */
const LIMITS: readonly Amounts[] = [
  { unpacked: Infinity, kept: 1024 * MIB, entries: Infinity },
  { unpacked: 1024 * MIB, kept: 128 * MIB, entries: 200_000 },
  { unpacked: 128 * MIB, kept: 16 * MIB, entries: 20_000 },
];

/** What may still be read: in all, of one archive or folder, and of one archive within that. Deeper ones share the last. */
export class Allowance {
  private readonly left: Amounts;

  constructor(
    /** Whether files are read that a program may open. */
    readonly keepsData: boolean,
    private readonly level = 0,
    private readonly outer?: Allowance,
  ) {
    this.left = { ...LIMITS[level] };
  }

  get bytes(): number {
    return Math.min(this.left.unpacked, this.outer?.bytes ?? Infinity);
  }

  inner(): Allowance {
    return this.level + 1 < LIMITS.length ? new Allowance(this.keepsData, this.level + 1, this) : this;
  }

  spend(kind: keyof Amounts, amount: number): void {
    const limit = LIMITS[this.level][kind];
    if (amount > this.left[kind])
      throw new UserError(
        kind === 'entries'
          ? `It holds more than ${grouped(limit)} files.`
          : `It unpacks to more than the limit of ${grouped(limit / MIB)} MiB.`,
      );
    this.outer?.spend(kind, amount);
    this.left[kind] -= amount;
  }
}

export function refuseLarge(name: string, bytes: number, limitMiB: number): void {
  if (bytes > limitMiB * MIB) throw new UserError(`${name} is larger than the limit of ${limitMiB} MiB.`);
}
