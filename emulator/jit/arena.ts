import { MEMORY_LIMIT_MIB } from '../../base/support/memory-limit';
import type { Hart } from '../hart/hart';
import { type DataMemory, Page } from '../memory/data-memory';
import { FLAT_BYTES } from '../memory/flat-range';

/** Where things lie in the WebAssembly memory, in bytes. */
export const enum At {
  Registers = 0,
  /** Where to go on. An odd value stands for a `SideExit`. */
  Pc = 256,
  PreviousPc = 260,
  Accesses = 264,
  CallBytes = 268,
  IsUser = 272,
  Csrs = 0x1000,
  /** The return address and target of each call that compiled code has made and not yet returned from. A compressed one has bit 0 of its target set. */
  Calls = 0x8000,
  Readable = 0x10000,
  Writable = 0x410000,
  Shields = 0x810000,
  /** The two levels of the tables that lead from an address to its compiled code. */
  Cells = 0xc10000,
  Directories = 0x1410000,
  Pool = 0x3410000,
}

export const CALL_BYTES = 8;

export const OUTGROWN = 'the data has outgrown the memory that compiled code was given';

const WASM_PAGE = 0x10000;

/** The room for data outside the flat range. A browser on a small device may refuse the first. */
const LOOSE_MIB = [MEMORY_LIMIT_MIB, 128, 8];

function reserve([loose, ...smaller]: readonly number[]): WebAssembly.Memory {
  const pages = (At.Pool + FLAT_BYTES + loose * 2 ** 20) / WASM_PAGE;
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    if (smaller.length === 0) throw error;
    return reserve(smaller);
  }
}

/**
 * The state that compiled code shares with the rest of the machine. It has its full size from the start, since growing
 * would invalidate every view of it; the host only provides the pages that are touched.
 */
export class Arena {
  private static readonly byMemory = new WeakMap<DataMemory, Arena>();
  readonly memory: WebAssembly.Memory;
  readonly words: Int32Array;
  readonly halves: Uint16Array;
  /** The places in `halves` that lead to compiled code. */
  readonly linked: number[] = [];

  private constructor(data: DataMemory) {
    this.memory = reserve(LOOSE_MIB);
    const { buffer } = this.memory;
    this.words = new Int32Array(buffer, 0, At.Readable / 4);
    this.halves = new Uint16Array(buffer, 0, At.Pool / 2);
    // No jump leads to an odd address, so a return with no call noted never matches what lies below the first.
    this.words[(At.Calls - CALL_BYTES) / 4] = 1;
    const table = (at: At): Int32Array => new Int32Array(buffer, at, Page.Count);
    data.moveTo(new DataView(buffer, At.Pool), table(At.Readable), table(At.Writable), table(At.Shields));
  }

  /** Moves the data memory and the hart's registers into an arena. Throws if the host has none to give. */
  static holding(data: DataMemory, hart: Hart): Arena {
    const arena = this.byMemory.get(data) ?? new Arena(data);
    this.byMemory.set(data, arena);
    if (data.pool.buffer !== arena.memory.buffer) throw new RangeError(OUTGROWN);
    hart.registers = arena.copyOf(hart.registers, At.Registers);
    hart.ownRegisters = hart.registers.subarray(0, 32);
    hart.csrs.stored = arena.copyOf(hart.csrs.stored, At.Csrs);
    return arena;
  }

  private copyOf(words: Int32Array, at: At): Int32Array {
    this.words.set(words, at / 4);
    return this.words.subarray(at / 4, at / 4 + words.length);
  }
}
