import { Mode } from '../../base/isa/causes';
import type { Hart } from '../hart/hart';
import type { CodeMemory } from '../memory/code-memory';
import { type Arena, At, CALL_BYTES } from './arena';
import type { CodeOptions } from './block-writer';
import { compilable, planRegion, type Region } from './region';
import { writeRegion } from './region-writer';

/** The same code runs on many machines: a kernel in each of its checks, and a program in its replays. */
const modules = new Map<string, { region: Region; module: object }>();
const MAX_MODULES_KEPT = 256;

/** An entry whose first instruction needs the bus, as in a polling loop, is passed over this often. */
const ENTRIES_SKIPPED = 30;

function compile(
  code: CodeMemory,
  operations: Int32Array,
  slots: readonly number[],
  options: CodeOptions,
): { region: Region; module: object } {
  const instructions = slots.map((slot) => compilable(code, operations, slot));
  const addresses = slots.map((slot) => code.addresses[slot]);
  const words = instructions.map((instruction, index) => instruction && code.words[slots[index]]);
  const key = `${options.followsCalls} ${options.checksAlignment} ${options.isa.isStandard} ${addresses.join()} ${words.join()}`;
  let compiled = modules.get(key);
  if (!compiled) {
    const region = planRegion(addresses, instructions);
    compiled = { region, module: new WebAssembly.Module(writeRegion(region, options)) };
    if (modules.size >= MAX_MODULES_KEPT) modules.clear();
    modules.set(key, compiled);
  }
  return compiled;
}

/** A region's function, bound to one machine. */
export class CompiledRegion {
  private readonly run: (pc: number, cycles: number, isUser: number) => number;
  private readonly cyclesLeft: Int32Array;
  /** By index: 0 at an entry, -1 elsewhere, and above 0 at an entry that is still to be passed over so often. */
  private readonly waits: Int8Array;
  private readonly operations: Int32Array;
  /** By slot, counted from the lowest: its index, or -1 if it has come since. */
  private readonly indexes: Int16Array;
  private readonly lowest: number;
  private readonly words: Int32Array;

  constructor(
    code: CodeMemory,
    operations: Int32Array,
    readonly slots: readonly number[],
    options: CodeOptions,
    arena: Arena,
  ) {
    const { region, module } = compile(code, operations, slots, options);
    this.run = new WebAssembly.Instance(module, { env: { memory: arena.memory } }).exports.run as typeof this.run;
    this.cyclesLeft = region.cyclesLeft;
    this.waits = new Int8Array(slots.length).fill(-1);
    for (const block of region.blocks) if (block.isEntry) this.waits[block.first] = 0;
    this.operations = Int32Array.from(slots, (slot) => operations[slot]);
    this.lowest = Math.min(...slots);
    this.indexes = new Int16Array(Math.max(...slots) + 1 - this.lowest).fill(-1);
    slots.forEach((slot, index) => (this.indexes[slot - this.lowest] = index));
    this.words = arena.words;
  }

  /** Whether its breakpoints are still those of `operations`. */
  fits(operations: Int32Array): boolean {
    return this.operations.every((operation, index) => operation === operations[this.slots[index]]);
  }

  /** -1 for a slot that it does not hold. */
  indexOf(slot: number): number {
    const offset = slot - this.lowest;
    return offset >= 0 && offset < this.indexes.length ? this.indexes[offset] : -1;
  }

  cyclesToNextBlock(index: number): number {
    return this.cyclesLeft[index] || 1;
  }

  /** Runs whole blocks from `index` that end within `budget`. Gives whether it got anywhere. */
  enter(hart: Hart, index: number, budget: number): boolean {
    const { waits, words } = this;
    if (waits[index] !== 0 || this.cyclesLeft[index] > budget) {
      if (waits[index] > 0) waits[index]--;
      return false;
    }
    const cycles = budget - this.run(hart.pc, budget, hart.mode === Mode.User ? 1 : 0);
    if (cycles === 0) {
      waits[index] = ENTRIES_SKIPPED;
      return false;
    }
    hart.cycle += cycles;
    hart.instructions += cycles - words[At.Accesses >> 2];
    hart.pc = words[At.Pc >> 2];
    hart.previousPc = words[At.PreviousPc >> 2];
    for (let at = At.Calls, end = at + words[At.CallBytes >> 2]; at < end; at += CALL_BYTES)
      hart.calls?.enter((words[at >> 2] - (words[(at >> 2) + 1] & 1 ? 2 : 4)) | 0, words[(at >> 2) + 1] & ~1);
    return true;
  }
}
