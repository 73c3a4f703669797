import type { AddressRange } from '../../base/board/address-range';
import { hexWord, mergeBits } from '../../base/isa/numbers';
import { MEMORY_LIMIT_MIB } from '../../base/support/memory-limit';
import { UserError } from '../../base/support/user-error';
import { FLAT_BYTES, FlatRange } from './flat-range';

export const enum Page {
  Bits = 12,
  Size = 4096,
  OffsetMask = 4095,
  Count = 1 << 20,
}

/** From here on the pool takes its full size, and is not copied again. The host provides only what is touched. */
const LARGEST_DOUBLED = 32 * 2 ** 20;

/** Untouched pages all read from this one. Offset 0 is kept free, to mean "no direct access". */
const ZERO_PAGE = Page.Size;

const FLAT_OFFSET = ZERO_PAGE + Page.Size;

/** A shield has the offset of its first byte in its low half, and that of its end in the high one. */
export const isShielded = (shield: number, offset: number, size: number): boolean =>
  offset + size > (shield & 0xffff) && offset < shield >> 16;

/** The written pages, by number. It is never changed, and shares unchanged pages with earlier images. */
export type MemoryImage = ReadonlyMap<number, Uint8Array>;

/** In a run it becomes a stop reason. Initial memory and the debugger's edits can cause it too. */
export class MemoryLimitError extends UserError {}

/**
 * 4 GiB of data memory, of which only the written pages exist, packed in one pool.
 * The interpreter goes straight to the pool where `readable` or `writable` gives a page's offset in it.
 * An entry of `writable` is negated if the page has a shield: bytes, such as code, that are not to be written so.
 */
export class DataMemory {
  pool: DataView = new DataView(new ArrayBuffer(16 * Page.Size));
  readable: Int32Array = new Int32Array(Page.Count);
  writable: Int32Array = new Int32Array(Page.Count);
  shields: Int32Array = new Int32Array(Page.Count);
  readonly flat = new FlatRange();
  /** Whether a page may be accessed directly. Call `forgetAccess` when that is taken back. */
  permits?: (address: number, isStore: boolean) => boolean;
  /** The bits of an address that must be 0 for a direct access of more than a byte. */
  alignmentMask = 0;
  /** Told when a word that lies among code has changed, or with no address when any may have. */
  onCodeChange?: (address?: number) => void;
  /** Told when the pool has been copied to a larger one. */
  onGrown?: () => void;
  private readonly codePages = new Set<number>();
  /** A word whose stores are looked at for good. */
  private shieldedWord?: number;
  private hasMoved = false;
  /** Those of the pool that do not lie in the flat range. */
  private loosePages = 0;
  /** The pages that have an entry in one of the tables. */
  private readonly direct = new Set<number>();
  private readonly offsets = new Map<number, number>();
  private readonly guarded = new Set<number>();

  /** The memory equals this image but for the `changed` pages. Only those are writable directly. */
  private image: MemoryImage = new Map();
  private readonly changed = new Set<number>();

  get pagesInUse(): number {
    return this.offsets.size;
  }

  /** Why no further page can be had, once one has been refused. */
  get shortage(): string {
    const mebibytes = Math.round((this.pagesInUse * Page.Size) / 2 ** 20);
    return mebibytes < MEMORY_LIMIT_MIB
      ? `this computer has no room for more than the ${mebibytes} MiB that have been written`
      : `the program has reached the limit of ${MEMORY_LIMIT_MIB} MiB of written memory`;
  }

  get pagesChanged(): number {
    return this.changed.size;
  }

  /** Where the flat range begins in the pool. */
  get flatOffset(): number {
    return FLAT_OFFSET + this.flat.start - this.flat.base;
  }

  get isMostlyFlat(): boolean {
    const outside = [...this.offsets.keys()].filter((page) => !this.flat.holds(page * Page.Size)).length;
    return this.flat.bytes >= Page.Size && outside <= this.offsets.size / 4;
  }

  /** Whether an access there goes through the bus every time, and not just the first. */
  needsBus(address: number, isStore: boolean): boolean {
    const page = address >>> Page.Bits;
    return !this.isDirect(page, isStore) || (isStore && isShielded(this.shields[page], address & Page.OffsetMask, 1));
  }

  /** In ascending order. */
  pageAddresses(): number[] {
    return [...this.offsets.keys()].sort((a, b) => a - b).map((page) => page * Page.Size);
  }

  /** The range lies within one page. */
  isZero(address: number, bytes: number): boolean {
    const start = address & Page.OffsetMask;
    return this.bytesOf(address >>> Page.Bits)
      .subarray(start, start + bytes)
      .every((byte) => byte === 0);
  }

  /** From now on, accesses to the pages of just these ranges go the slow way, through the bus. */
  guard(ranges: readonly AddressRange[]): void {
    this.guarded.clear();
    for (const { address, bytes } of ranges) {
      for (let offset = -(address & Page.OffsetMask); offset < bytes; offset += Page.Size) {
        const page = (address + offset) >>> Page.Bits;
        this.guarded.add(page);
        this.flat.exclude(page * Page.Size, Page.Size);
        this.readable[page] = this.writable[page] = 0;
      }
    }
  }

  /** Goes on in zeroed storage that compiled code can reach. The tables fill again as pages are accessed. */
  moveTo(pool: DataView, readable: Int32Array, writable: Int32Array, shields: Int32Array): void {
    const pages = [...this.offsets.keys()].map((page) => [page, this.bytesOf(page)] as const);
    for (const page of this.shieldedPages) shields[page] = this.shields[page];
    [this.pool, this.readable, this.writable, this.shields] = [pool, readable, writable, shields];
    [this.hasMoved, this.loosePages] = [true, 0];
    this.offsets.clear();
    for (const [page, bytes] of pages) new Uint8Array(pool.buffer, pool.byteOffset + this.allocate(page)).set(bytes);
  }

  forgetAccess(): void {
    for (const page of this.direct) this.readable[page] = this.writable[page] = 0;
    this.direct.clear();
  }

  /** From now on, stores to these bytes of one page are looked at, and those between them and other such. */
  protectCode(address: number, bytes: number): void {
    this.codePages.add(address >>> Page.Bits);
    this.shield(address, bytes);
  }

  /** Sends the stores to one word through the bus, and leaves the rest of its page fast. */
  protectWord(address: number): void {
    this.shield((this.shieldedWord = address & ~3), 4);
  }

  forgetCode(): void {
    for (const page of this.codePages) this.shields[page] = this.writable[page] = 0;
    this.codePages.clear();
    if (this.shieldedWord !== undefined) this.protectWord(this.shieldedWord);
  }

  /** Makes it empty again. */
  reset(): void {
    for (const page of this.offsets.keys()) this.bytesOf(page).fill(0);
    this.forgetAccess();
    for (const page of this.shieldedPages) this.shields[page] = 0;
    for (const collection of [this.offsets, this.codePages, this.changed, this.guarded]) collection.clear();
    [this.shieldedWord, this.loosePages] = [undefined, 0];
    this.image = new Map();
  }

  save(): MemoryImage {
    if (this.changed.size === 0) return this.image;
    const image = new Map(this.image);
    for (const page of this.changed) image.set(page, this.bytesOf(page).slice());
    this.settleOn(image);
    return image;
  }

  restore(image: MemoryImage): void {
    let touchesCode = false;
    for (const page of image.keys()) if (!this.offsets.has(page)) this.allocate(page);
    for (const page of this.offsets.keys()) {
      const content = image.get(page);
      if (content === this.image.get(page) && !this.changed.has(page)) continue;
      touchesCode ||= this.codePages.has(page);
      if (content) this.bytesOf(page).set(content);
      else this.bytesOf(page).fill(0);
    }
    this.settleOn(image);
    if (this.permits) this.forgetAccess();
    if (touchesCode) this.onCodeChange?.();
  }

  /** `address` is a multiple of 4. */
  readWord(address: number): number {
    const page = address >>> Page.Bits;
    const offset = this.offsets.get(page) ?? ZERO_PAGE;
    if (this.readable[page] === 0 && this.isDirect(page, false)) {
      this.readable[page] = offset;
      this.direct.add(page);
    }
    return this.pool.getInt32(offset + (address & Page.OffsetMask), true);
  }

  /** `address` is a multiple of 4. */
  writeWord(address: number, value: number, mask: number): void {
    const page = address >>> Page.Bits;
    const offset = this.offsets.get(page) ?? this.allocate(page);
    this.changed.add(page);
    const shield = this.shields[page];
    if (this.writable[page] === 0 && this.isDirect(page, true)) {
      // What can be written can be read.
      [this.readable[page], this.writable[page]] = [offset, shield === 0 ? offset : -offset];
      this.direct.add(page);
    }
    const place = offset + (address & Page.OffsetMask);
    const old = this.pool.getInt32(place, true);
    this.pool.setInt32(place, mergeBits(old, value, mask), true);
    if (isShielded(shield, address & Page.OffsetMask, 4) && (old ^ value) & mask) this.onCodeChange?.(address);
  }

  /** The bytes lie within one page. Gives whether that is plain memory, with no device and no code that has run. */
  writePlainBytes(address: number, bytes: Uint8Array): boolean {
    const page = address >>> Page.Bits;
    if (!this.isDirect(page, true) || this.codePages.has(page)) return false;
    // Zeros over zeros would only take up pages.
    if (!this.offsets.has(page) && bytes.every((byte) => byte === 0)) return true;
    if (!this.offsets.has(page)) this.allocate(page);
    this.changed.add(page);
    this.bytesOf(page).set(bytes, address & Page.OffsetMask);
    return true;
  }

  private get shieldedPages(): number[] {
    return [...this.codePages, ...(this.shieldedWord === undefined ? [] : [this.shieldedWord >>> Page.Bits])];
  }

  private shield(address: number, bytes: number): void {
    const [page, offset] = [address >>> Page.Bits, address & Page.OffsetMask];
    const old = this.shields[page];
    this.shields[page] =
      Math.min(offset, old === 0 ? offset : old & 0xffff) | (Math.max(offset + bytes, old >> 16) << 16);
    this.writable[page] = -Math.abs(this.writable[page]);
  }

  private isDirect(page: number, isStore: boolean): boolean {
    return !this.guarded.has(page) && (this.permits?.(page << Page.Bits, isStore) ?? true);
  }

  private bytesOf(page: number): Uint8Array {
    return new Uint8Array(this.pool.buffer, this.pool.byteOffset + (this.offsets.get(page) ?? ZERO_PAGE), Page.Size);
  }

  private settleOn(image: MemoryImage): void {
    for (const page of this.changed) this.writable[page] = 0;
    this.changed.clear();
    this.image = image;
  }

  /** Gives whether the host has the room. */
  private grow(): boolean {
    const { buffer, byteOffset, byteLength: size } = this.pool;
    const fullSize = (this.hasMoved ? FLAT_BYTES : 0) + MEMORY_LIMIT_MIB * 2 ** 20;
    try {
      const larger = new Uint8Array(size < LARGEST_DOUBLED ? 2 * size : fullSize);
      larger.set(new Uint8Array(buffer, byteOffset, size));
      this.pool = new DataView(larger.buffer);
      this.onGrown?.();
      return true;
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  }

  private allocate(page: number): number {
    const within = page * Page.Size - this.flat.base;
    const isFlat = this.hasMoved && within >= 0 && within < FLAT_BYTES;
    const offset = FLAT_OFFSET + (isFlat ? within : (this.hasMoved ? FLAT_BYTES : 0) + this.loosePages * Page.Size);
    if (
      FLAT_OFFSET + this.offsets.size * Page.Size >= MEMORY_LIMIT_MIB * 2 ** 20 ||
      (offset === this.pool.byteLength && !this.grow())
    )
      throw new MemoryLimitError(`The data at ${hexWord(page * Page.Size)} needs another page, and ${this.shortage}.`);
    this.offsets.set(page, offset);
    if (!isFlat) this.loosePages++;
    this.readable[page] = 0;
    return offset;
  }
}
