import { decompress as unzstd } from 'fzstd';
import { inflate } from '#host/inflate';
import { UserError } from '../../base/support/user-error';
import { printable } from '../../base/support/wording';
import { damaged, Reader } from './reader';

export interface StoredSection {
  readonly name: string;
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly isCompressed: boolean;
}

const MAX_UNPACKED_MIB = 256;
const [ZLIB, ZSTD] = [1, 2];

/** The standard header gives the method and the size. That of GNU's older `.zdebug` has "ZLIB" and a big-endian size. */
function headerOf({ bytes, isCompressed }: StoredSection): { method: number; size: number } {
  const header = new Reader(new Reader(bytes).take(12));
  if (isCompressed) return { method: header.u32(), size: header.u32() };
  return { method: ZLIB, size: header.bytes.subarray(4).reduce((size, byte) => size * 256 + byte, 0) };
}

function unpack(section: StoredSection): Uint8Array {
  const { method, size } = headerOf(section);
  const name = printable(section.name);
  if (method !== ZLIB && method !== ZSTD)
    throw new UserError(`The ELF file's ${name} is compressed by a method other than zlib and zstd.`);
  if (size > MAX_UNPACKED_MIB * 2 ** 20)
    throw new UserError(`The ELF file's ${name} unpacks to more than the limit of ${MAX_UNPACKED_MIB} MiB.`);
  const packed = section.bytes.subarray(12);
  try {
    return method === ZLIB ? inflate(packed, size) : unzstd(packed, new Uint8Array(size));
  } catch {
    return damaged(`its compressed ${name} cannot be unpacked`);
  }
}

/** An ELF file's sections by name. A compressed one is unpacked when it is first asked for. */
export class DebugSections {
  private readonly stored: ReadonlyMap<string, StoredSection>;
  private readonly unpacked = new Map<string, Uint8Array>();

  constructor(sections: readonly StoredSection[]) {
    this.stored = new Map(sections.map((section) => [section.name.replace(/^\.zdebug/, '.debug'), section]));
  }

  storedBytesOf(name: string): number {
    return this.stored.get(name)?.bytes.length ?? 0;
  }

  addressOf(name: string): number {
    return this.stored.get(name)?.address ?? 0;
  }

  /** Empty if there is none. */
  get(name: string): Uint8Array {
    const section = this.stored.get(name);
    if (!section || (!section.isCompressed && section.name === name)) return section?.bytes ?? new Uint8Array();
    const bytes = this.unpacked.get(name) ?? unpack(section);
    this.unpacked.set(name, bytes);
    return bytes;
  }
}
