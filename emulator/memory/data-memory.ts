import { mergeBits } from '../isa/numbers';

export const enum Page {
  Bits = 12,
  Size = 4096,
  OffsetMask = 4095,
  Count = 1 << 20,
}

export const MEMORY_LIMIT_MIB = 512;

/** Untouched pages all read from this one. Offset 0 is kept free, to mean "no direct access". */
const ZERO_PAGE = Page.Size;

export class MemoryLimitError extends Error {}

/**
 * 4 GiB of data memory, of which only the written pages exist, packed in one pool.
 * The interpreter goes straight to the pool where `readable` or `writable` gives a page's offset in it.
 */
export class DataMemory {
  pool = new DataView(new ArrayBuffer(16 * Page.Size));
  readonly readable = new Int32Array(Page.Count);
  readonly writable = new Int32Array(Page.Count);
  private readonly offsets = new Map<number, number>();
  private readonly guarded = new Set<number>();

  get pagesInUse(): number {
    return this.offsets.size;
  }

  /** Sends every access to the page of this address the slow way, through the bus. */
  guard(address: number): void {
    const page = address >>> Page.Bits;
    this.guarded.add(page);
    this.readable[page] = this.writable[page] = 0;
  }

  /** `address` is a multiple of 4. */
  readWord(address: number): number {
    const page = address >>> Page.Bits;
    const offset = this.offsets.get(page) ?? ZERO_PAGE;
    if (!this.guarded.has(page)) this.readable[page] = offset;
    return this.pool.getInt32(offset + (address & Page.OffsetMask), true);
  }

  /** `address` is a multiple of 4. */
  writeWord(address: number, value: number, mask: number): void {
    const page = address >>> Page.Bits;
    const offset = this.offsets.get(page) ?? this.allocate(page);
    if (!this.guarded.has(page)) this.readable[page] = this.writable[page] = offset;
    const place = offset + (address & Page.OffsetMask);
    this.pool.setInt32(place, mergeBits(this.pool.getInt32(place, true), value, mask), true);
  }

  private allocate(page: number): number {
    const offset = ZERO_PAGE + (this.offsets.size + 1) * Page.Size;
    if (offset >= MEMORY_LIMIT_MIB * 2 ** 20) throw new MemoryLimitError();
    if (offset === this.pool.byteLength) {
      const larger = new Uint8Array(2 * offset);
      larger.set(new Uint8Array(this.pool.buffer));
      this.pool = new DataView(larger.buffer);
    }
    this.offsets.set(page, offset);
    return offset;
  }
}
