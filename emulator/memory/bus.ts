import type { AddressRange } from '../../base/board/address-range';
import type { MemoryMap } from '../../base/board/board';
import type { DataMemory } from './data-memory';

const sizeMask = (size: number): number => -1 >>> (32 - 8 * size);

/** The data address space: memory with the board's device registers laid over it, at any size and alignment. */
export class Bus {
  /** Told as a load or store begins, at least of all that touch a watched range. */
  onAccess?: (address: number, size: number, isStore: boolean) => void;
  /** Told of each store that goes through the bus, once it is done. */
  onStore?: (address: number, size: number) => void;
  /** The program's loads and stores that have come this slow way. */
  accesses = 0;

  constructor(
    private readonly memory: DataMemory,
    private readonly map: MemoryMap,
    /** Besides the devices' ranges, every access to these goes through the bus. */
    private readonly special: readonly AddressRange[],
  ) {
    this.watch([]);
  }

  /** Replaces the watched ranges. */
  watch(ranges: readonly AddressRange[]): void {
    this.memory.guard([...ranges, ...this.special, ...this.map.deviceRanges]);
  }

  /** A load by the program. The result is zero-extended. */
  load(address: number, size: number, now: number): number {
    this.accesses++;
    this.onAccess?.(address, size, false);
    return this.read(address, size, now, true);
  }

  /** Looks without changing anything: it consumes no key. */
  peek(address: number, size: number, now: number): number {
    return this.read(address, size, now, false);
  }

  store(address: number, size: number, value: number, now: number): void {
    this.accesses++;
    this.onAccess?.(address, size, true);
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
      const size = offset + 4 <= bytes.length ? 4 : 1;
      const value = size === 4 ? view.getInt32(offset, true) : bytes[offset];
      // Zeros over zeros would only take up pages.
      if (value !== this.peek(address + offset, size, now)) this.poke(address + offset, size, value, now);
      offset += size;
    }
  }

  private read(address: number, size: number, now: number, byProgram: boolean): number {
    const shift = 8 * (address & 3);
    const first = address & ~3;
    // The upper word is looked at first, so that the side effect of loading the lower one cannot show in it.
    const crosses = shift + 8 * size > 32;
    const upper = crosses ? this.readWord((first + 4) | 0, now, false) << (32 - shift) : 0;
    const lower = this.readWord(first, now, byProgram) >>> shift;
    if (crosses && byProgram) this.readWord((first + 4) | 0, now, true);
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

  private readWord(address: number, now: number, byProgram: boolean): number {
    const register = this.map.registerAt(address);
    if (!register) return this.memory.readWord(address);
    return byProgram ? register.load(now) : register.peek(now);
  }

  private writeWord(address: number, value: number, mask: number, now: number, byProgram: boolean): void {
    const register = this.map.registerAt(address);
    if (!register) this.memory.writeWord(address, value, mask);
    else if (byProgram) register.store(value, mask, now);
    else register.poke(value, mask, now);
  }
}
