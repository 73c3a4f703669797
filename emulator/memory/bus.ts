import { type AddressRange, isWithin } from '../../base/board/address-range';
import type { MemoryMap } from '../../base/board/board';
import { type DataMemory, Page } from './data-memory';

const sizeMask = (size: number): number => -1 >>> (32 - 8 * size);

interface Noticed {
  readonly ranges: readonly AddressRange[];
  readonly pages: readonly number[];
  readonly tell: (address: number, size: number) => void;
}

/** The data address space: memory with the board's device registers laid over it, at any size and alignment. */
export class Bus {
  /** Told as a load or store begins, at least of all that touch a watched range. */
  onAccess?: (address: number, size: number, isStore: boolean) => void;
  /** Told of each store that goes through the bus, once it is done. */
  onStore?: (address: number, size: number) => void;
  /** The program's loads and stores that have come this slow way. */
  accesses = 0;
  private watched: readonly AddressRange[] = [];
  private noticed?: Noticed;

  constructor(
    private readonly memory: DataMemory,
    private readonly map: MemoryMap,
  ) {
    this.watch([]);
  }

  /** Replaces the watched ranges. */
  watch(ranges: readonly AddressRange[]): void {
    this.watched = ranges;
    this.memory.guard([...ranges, ...(this.noticed?.ranges ?? []), ...this.map.deviceRanges]);
  }

  isWatched(address: number, size: number): boolean {
    return this.watched.some(
      (range) => (address - range.address) >>> 0 < range.bytes || (range.address - address) >>> 0 < size,
    );
  }

  /** Tells of the first load or store to the page of each range, if it begins in the range. */
  notice(ranges: readonly AddressRange[], tell: (address: number, size: number) => void): void {
    this.noticed = { ranges, pages: ranges.map(({ address }) => address >> Page.Bits), tell };
    this.watch(this.watched);
  }

  /** A load by the program. The result is zero-extended. */
  load(address: number, size: number, now: number): number {
    this.begin(address, size, false);
    return this.read(address, size, now, true);
  }

  /** Looks without changing anything: it consumes no key. */
  peek(address: number, size: number, now: number): number {
    return this.read(address, size, now, false);
  }

  store(address: number, size: number, value: number, now: number): void {
    this.begin(address, size, true);
    this.write(address, size, value, now, true);
    this.map.noteStore(address, size);
    this.onStore?.(address, size);
  }

  /** Sets a value from outside the program: it takes effect at once and prints nothing. */
  poke(address: number, size: number, value: number, now: number): void {
    this.write(address, size, value, now, false);
  }

  pokeBytes(address: number, bytes: Uint8Array, now: number): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let offset = 0; offset < bytes.length;) {
      const part = bytes.subarray(offset, offset + Page.Size - ((address + offset) & Page.OffsetMask));
      if (this.memory.writePlainBytes(address + offset, part)) {
        offset += part.length;
        continue;
      }
      const size = offset + 4 <= bytes.length ? 4 : 1;
      const value = size === 4 ? view.getInt32(offset, true) : bytes[offset];
      // Zeros over zeros would only take up pages.
      if (value !== this.peek(address + offset, size, now)) this.poke(address + offset, size, value, now);
      offset += size;
    }
  }

  private begin(address: number, size: number, isStore: boolean): void {
    this.accesses++;
    this.onAccess?.(address, size, isStore);
    if (this.noticed?.pages.includes(address >> Page.Bits)) this.tellOnce(this.noticed, address, size);
  }

  /** A program that only keeps data near a range must not stay slow for that. */
  private tellOnce({ ranges, tell }: Noticed, address: number, size: number): void {
    if (isWithin(address, ranges)) tell(address, size);
    this.notice(
      ranges.filter((range) => range.address >> Page.Bits !== address >> Page.Bits),
      tell,
    );
  }

  private read(address: number, size: number, now: number, byProgram: boolean): number {
    const shift = 8 * (address & 3);
    const first = address & ~3;
    // The upper word is looked at first, so that the side effect of loading the lower one cannot show in it.
    const crosses = shift + 8 * size > 32;
    const upper = crosses ? this.readWord((first + 4) | 0, now, 0) << (32 - shift) : 0;
    const lower = this.readWord(first, now, byProgram ? sizeMask(size) << shift : 0) >>> shift;
    if (crosses && byProgram) this.readWord((first + 4) | 0, now, sizeMask(size) >>> (32 - shift));
    return (upper | lower) & sizeMask(size);
  }

  private write(address: number, size: number, value: number, now: number, byProgram: boolean): void {
    const shift = 8 * (address & 3);
    const first = address & ~3;
    const mask = sizeMask(size);
    this.writeWord(first, value << shift, mask << shift, now, byProgram);
    if (shift + 8 * size > 32)
      this.writeWord((first + 4) | 0, value >>> (32 - shift), mask >>> (32 - shift), now, byProgram);
  }

  /** `loaded` has the bits that the program loads, and none for a look from outside. */
  private readWord(address: number, now: number, loaded: number): number {
    const register = this.map.registerAt(address);
    if (!register) return this.memory.readWord(address);
    return loaded ? register.load(now, loaded) : register.peek(now);
  }

  private writeWord(address: number, value: number, mask: number, now: number, byProgram: boolean): void {
    const register = this.map.registerAt(address);
    if (!register) this.memory.writeWord(address, value, mask);
    else if (byProgram) register.store(value, mask, now);
    else register.poke(value, mask, now);
  }
}
