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
  first: number,
  end: number,
  options: CodeOptions,
): { region: Region; module: object } {
  const instructions = Array.from({ length: end - first }, (_, index) => compilable(code, operations, first + index));
  const words = instructions.map((instruction, index) => instruction && code.words[first + index]);
  const key = `${JSON.stringify(options)} ${code.addresses[first]} ${words.join()}`;
  let compiled = modules.get(key);
  if (!compiled) {
    const region = planRegion(code.addresses[first], instructions);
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
  private readonly words: Int32Array;

  constructor(
    code: CodeMemory,
    operations: Int32Array,
    private readonly first: number,
    end: number,
    options: CodeOptions,
    arena: Arena,
  ) {
    const { region, module } = compile(code, operations, first, end, options);
    this.run = new WebAssembly.Instance(module, { env: { memory: arena.memory } }).exports.run as typeof this.run;
    this.cyclesLeft = region.cyclesLeft;
    this.waits = new Int8Array(end - first).fill(-1);
    for (const block of region.blocks) if (block.isEntry) this.waits[block.first] = 0;
    this.operations = operations.slice(first, end);
    this.words = arena.words;
  }

  /** Whether its breakpoints are still those of `operations`. */
  fits(operations: Int32Array): boolean {
    return this.operations.every((operation, index) => operation === operations[this.first + index]);
  }

  cyclesToNextBlock(slot: number): number {
    return this.cyclesLeft[slot - this.first] || 1;
  }

  /** Runs whole blocks from `slot` that end within `budget`. Gives whether it got anywhere. */
  enter(hart: Hart, slot: number, budget: number): boolean {
    const { waits, words } = this;
    const index = slot - this.first;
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
      hart.calls?.enter((words[at >> 2] - 4) | 0, words[(at >> 2) + 1]);
    return true;
  }
}
