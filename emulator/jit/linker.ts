import { Mode } from '../../base/isa/causes';
import type { Hart } from '../hart/hart';
import { Page } from '../memory/data-memory';
import { type Arena, At, CALL_BYTES } from './arena';
import { moduleOf } from './module';
import { FunctionWriter, Wasm } from './wasm';

/** Of a region's function, which gives the counter back. */
export const enum Parameter {
  Entry,
  /** The cycles that are left, shifted by `COUNTER_SHIFT`, plus the accesses that have been made. */
  Counter,
  /** How many more calls may be made on the host's stack. */
  Room,
  Count,
}

export const COUNTER_SHIFT = 22;
export const LONGEST_RUN = 1 << COUNTER_SHIFT;

const MOST_NESTED_CALLS = 400;

/** A cell holds the index of a region's function and the number of its entry, in a half each. There is one for each halfword of a page of code. */
const CELL_PAGE_BITS = Page.Bits + 1;
const CELL_PAGES = (At.Directories - At.Cells) >> CELL_PAGE_BITS;

/** A directory has the number of the page of cells for each page of the address space. The first of those stays empty. */
const DIRECTORY_BYTES = 2 * Page.Count;
const DIRECTORIES = (At.Pool - At.Directories) / DIRECTORY_BYTES;

/** A table keeps all modules alive that have ever used it. Each batch takes a small part of these. */
const [MOST_MODULES, MOST_FUNCTIONS] = [512, 16_384];

/** Where compiled code has given up within a region. It has left the machine as it was before the instruction at `slot`. */
export interface SideExit {
  readonly slot: number;
  /** The address of the instruction before, unless this is the first of its block. */
  readonly previousPc: number | undefined;
  /** What the block has used up to here. */
  readonly cycles: number;
  readonly accesses: number;
  /** The instructions that can fail and lead here. There are none if the budget is what has run out. */
  readonly guarded: number[];
}

/** With an address's directory on the stack, pushes the place of its cell, counted from `At.Cells`. */
export function pushCell(out: FunctionWriter, addressLocal: number): FunctionWriter {
  out.get(addressLocal).by(Wasm.ShrU, Page.Bits).by(Wasm.Shl, 1).op(Wasm.Add);
  out.access(Wasm.Load16U, At.Directories).by(Wasm.Shl, CELL_PAGE_BITS);
  return out.get(addressLocal).by(Wasm.And, Page.OffsetMask).by(Wasm.Shl, 1).op(Wasm.Add);
}

/** `run(directory, cycles)` goes from region to region, and gives the cycles that are left. An empty cell leads to a function that does nothing. */
function dispatcher(): object {
  const nothing = new FunctionWriter(Parameter.Count).get(Parameter.Counter);
  const out = new FunctionWriter(2);
  const [directory, cycles, pc, cell] = [0, 1, out.newLocal(), out.newLocal()];
  const counter = out.newWideLocal();
  out.get(cycles).op(Wasm.WidenU).constant(COUNTER_SHIFT, Wasm.WideConst).op(Wasm.WideShl).set(counter);
  const [done, again] = [out.open(Wasm.Block), out.open(Wasm.Loop)];
  out.load(At.Pc).tee(pc).by(Wasm.And, 1).branch(done, Wasm.BrIf);
  pushCell(out.get(directory), pc).access(Wasm.Load, At.Cells).tee(cell).op(Wasm.Eqz).branch(done, Wasm.BrIf);
  out.get(cell).by(Wasm.ShrU, 16).get(counter).constant(MOST_NESTED_CALLS).get(cell).by(Wasm.And, 0xffff);
  out.callThroughTable(Wasm.CallIndirect).set(counter).branch(again).close().close();
  out
    .constant(0)
    .get(counter)
    .op(Wasm.Narrow)
    .by(Wasm.And, LONGEST_RUN - 1)
    .access(Wasm.Store, At.Accesses);
  out.get(counter).constant(COUNTER_SHIFT, Wasm.WideConst).op(Wasm.WideShrU).op(Wasm.Narrow);
  return new WebAssembly.Module(moduleOf([nothing], 0, out));
}

let dispatcherModule: object | undefined;

/** Ties compiled regions to each other and to one machine. A new one on an arena takes the place of the last. */
export class Linker {
  readonly sideExits: SideExit[] = [];
  /** That of the next function. */
  nextIndex = 1;
  private readonly imports: { env: { memory: WebAssembly.Memory; table: WebAssembly.Table } };
  private readonly dispatch: (directory: number, cycles: number) => number;
  private directories = 0;
  private cellPages = 1;
  private modules = 0;

  constructor(private readonly arena: Arena) {
    for (const place of arena.linked.splice(0)) arena.halves[place] = 0;
    this.imports = { env: { memory: arena.memory, table: new WebAssembly.Table({ initial: 32, element: 'anyfunc' }) } };
    const { exports } = new WebAssembly.Instance((dispatcherModule ??= dispatcher()), this.imports);
    this.dispatch = exports.run as typeof this.dispatch;
  }

  /** Whether it is time to start over. */
  get isFull(): boolean {
    return (
      this.directories === DIRECTORIES ||
      this.cellPages > CELL_PAGES / 2 ||
      this.modules > MOST_MODULES ||
      this.nextIndex > MOST_FUNCTIONS
    );
  }

  newDirectory(): number {
    return DIRECTORY_BYTES * this.directories++;
  }

  /** Its place in the arena. */
  cellOf(directory: number, address: number): number {
    const place = (At.Directories + directory) / 2 + (address >>> Page.Bits);
    if (this.arena.halves[place] === 0) {
      if (this.cellPages === CELL_PAGES) throw new RangeError('The code lies in too many pages');
      this.put(place, this.cellPages++);
    }
    return At.Cells + (this.arena.halves[place] << CELL_PAGE_BITS) + 2 * (address & Page.OffsetMask);
  }

  /** An index of 0 takes the link away. */
  link(directory: number, address: number, index: number, entry: number): void {
    const place = this.cellOf(directory, address) / 2;
    this.put(place, index);
    this.put(place + 1, entry);
  }

  /** They get the indexes from `nextIndex` on. */
  add(regions: readonly FunctionWriter[]): void {
    const { table } = this.imports.env;
    if (this.nextIndex + regions.length > table.length) table.grow(table.length + regions.length);
    new WebAssembly.Instance(new WebAssembly.Module(moduleOf(regions, this.nextIndex)), this.imports);
    this.nextIndex += regions.length;
    this.modules++;
  }

  /** Runs from `pc` for less than `budget` cycles. Without a side exit, it has come to code that is not compiled. */
  run(hart: Hart, directory: number, budget: number, addresses: Int32Array): SideExit | undefined {
    const { words } = this.arena;
    words[At.Pc >> 2] = hart.pc;
    words[At.PreviousPc >> 2] = hart.previousPc;
    words[At.IsUser >> 2] = hart.mode === Mode.User ? 1 : 0;
    words[At.CallBytes >> 2] = 0;
    let cycles = budget - this.dispatch(directory, budget);
    let accesses = words[At.Accesses >> 2];
    hart.pc = words[At.Pc >> 2];
    hart.previousPc = words[At.PreviousPc >> 2];
    const exit = hart.pc & 1 ? this.sideExits[hart.pc >> 1] : undefined;
    if (exit) {
      hart.pc = addresses[exit.slot];
      hart.previousPc = exit.previousPc ?? hart.previousPc;
      cycles += exit.cycles;
      accesses += exit.accesses;
    }
    hart.cycle += cycles;
    hart.instructions += cycles - accesses;
    for (let at = At.Calls, end = at + words[At.CallBytes >> 2]; at < end; at += CALL_BYTES)
      hart.calls?.enter((words[at >> 2] - (words[(at >> 2) + 1] & 1 ? 2 : 4)) | 0, words[(at >> 2) + 1] & ~1);
    return exit;
  }

  private put(place: number, half: number): void {
    this.arena.halves[place] = half;
    this.arena.linked.push(place);
  }
}
