import { lastAtMost } from '../../base/support/search';

const CHUNK_ENTRIES = 1 << 14;

/** About 4 million traps with their returns, in 92 MB. Beyond that, the oldest are forgotten. */
const MAX_CHUNKS = 512;

export const KERNEL_LANE = 0;

interface Chunk {
  readonly cycles: Float64Array;
  readonly lanes: Uint16Array;
  readonly causes: Int8Array;
}

/** Who ran from which cycle on: the kernel after a trap, a process after an `mret`. */
export class SwitchLog {
  length = 0;
  private readonly chunks: Chunk[] = [];

  cycleAt(index: number): number {
    return this.chunks[Math.floor(index / CHUNK_ENTRIES)].cycles[index % CHUNK_ENTRIES];
  }

  laneAt(index: number): number {
    return this.chunks[Math.floor(index / CHUNK_ENTRIES)].lanes[index % CHUNK_ENTRIES];
  }

  /** The `mcause` of the trap with which the entry begins, or 0. */
  causeAt(index: number): number {
    const packed = this.chunks[Math.floor(index / CHUNK_ENTRIES)].causes[index % CHUNK_ENTRIES];
    return packed < 0 ? 0x80000000 | -packed : packed;
  }

  /** The entry that holds at a cycle, or -1 before the first. */
  indexAt(cycle: number): number {
    return lastAtMost(this.length, (index) => this.cycleAt(index), cycle);
  }

  /** What is known already, because the run is being repeated, is left out. */
  append(cycle: number, lane: number, cause: number): void {
    if (this.length > 0 && cycle <= this.cycleAt(this.length - 1)) return;
    if (this.length === MAX_CHUNKS * CHUNK_ENTRIES) {
      this.chunks.shift();
      this.length -= CHUNK_ENTRIES;
    }
    const chunk = (this.chunks[Math.floor(this.length / CHUNK_ENTRIES)] ??= {
      cycles: new Float64Array(CHUNK_ENTRIES),
      lanes: new Uint16Array(CHUNK_ENTRIES),
      causes: new Int8Array(CHUNK_ENTRIES),
    });
    const index = this.length++ % CHUNK_ENTRIES;
    chunk.cycles[index] = cycle;
    chunk.lanes[index] = lane;
    chunk.causes[index] = cause < 0 ? -(cause & 0x7f) : cause;
  }

  dropAfter(cycle: number): void {
    this.length = this.indexAt(cycle) + 1;
  }
}
