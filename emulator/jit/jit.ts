import { Op } from '../../base/isa/instructions';
import type { Hart } from '../hart/hart';
import { Exit, interpret } from '../hart/interpreter';
import type { CodeMemory } from '../memory/code-memory';
import type { DataMemory } from '../memory/data-memory';
import { Arena } from './arena';
import { CompiledRegion } from './compiled-region';

export const ENGINES = ['auto', 'interpreter', 'jit'] as const;
export type Engine = (typeof ENGINES)[number];

/** Interpreting this many cycles takes about as long as compiling a region. */
const HOT_CYCLES = 300_000;

/** Code that is not compiled runs this long at a time, which counts for the region that it began in. */
const SAMPLE_CYCLES = 2003;

const SHORT_SAMPLE_CYCLES = 23;
const LATECOMER_WEIGHT = 4;

/** The compiled regions for one table of operations. */
interface Variant {
  readonly regions: (CompiledRegion | undefined)[];
  readonly heat: number[];
}

/** Runs a machine's plain instructions: hot regions as WebAssembly, and the rest on the interpreter. */
export class Jit {
  /** Why the host cannot compile, once that has been tried. */
  failure?: unknown;
  private isOn: boolean;
  private readonly hotCycles: number;
  private unwatched: Variant = { regions: [], heat: [] };
  private watched: Variant = { regions: [], heat: [] };
  private generation = 0;
  private breakpointChanges = 0;
  private followsCalls = false;
  private arena?: Arena;

  constructor(
    private readonly hart: Hart,
    private readonly code: CodeMemory,
    private readonly memory: DataMemory,
    engine: Engine,
  ) {
    this.isOn = engine !== 'interpreter';
    this.hotCycles = engine === 'jit' ? 0 : HOT_CYCLES;
  }

  get compiledRegions(): number {
    return [...this.unwatched.regions, ...this.watched.regions].filter(Boolean).length;
  }

  /** Has the very effect of `interpret`. */
  run(operations: Int32Array, firstSlot: number, budget: number): Exit {
    const { hart, code, memory } = this;
    if (!this.isOn) return interpret(hart, code, operations, memory, firstSlot, budget);
    if (this.breakpointChanges !== code.breakpointChanges || this.followsCalls !== (hart.calls !== undefined))
      this.dropOutdated();
    const end = hart.cycle + budget;
    for (let slot = firstSlot, left = budget; ;) {
      if (this.generation !== code.generation) this.dropAll();
      const { regions, heat } = operations === code.operations ? this.unwatched : this.watched;
      const number = code.regions[slot];
      while (heat.length <= number) regions[heat.push(0) - 1] = undefined;
      let index = regions[number]?.indexOf(slot) ?? -1;
      if (index < 0 && heat[number] >= this.hotCycles && code.instructions[slot]) {
        [regions[number], heat[number]] = [this.compile(operations, number), 0];
        index = regions[number]?.indexOf(slot) ?? -1;
      }
      const region = index < 0 ? undefined : regions[number];
      if (!region?.enter(hart, index, left)) {
        const start = hart.cycle;
        const cycles = Math.min(
          left,
          region ? region.cyclesToNextBlock(index) : regions[number] ? SHORT_SAMPLE_CYCLES : SAMPLE_CYCLES,
        );
        const exit = interpret(hart, code, operations, memory, slot, cycles);
        // Code that has joined a compiled region since keeps interrupting that, so it counts for more.
        if (!region) heat[number] += (hart.cycle - start) * (regions[number] ? LATECOMER_WEIGHT : 1);
        if (exit !== Exit.Done) return exit;
      }
      left = (end - hart.cycle) | 0;
      if (left <= 0) return Exit.Done;
      slot = code.slotAt(hart.pc);
      if (slot < 0 || operations[slot] === Op.ResetLabel) return Exit.Done;
    }
  }

  private dropAll(): void {
    this.unwatched = { regions: [], heat: [] };
    this.watched = { regions: [], heat: [] };
    this.generation = this.code.generation;
  }

  private dropOutdated(): void {
    const { code, hart } = this;
    const followsCalls = hart.calls !== undefined;
    for (const variant of [this.unwatched, this.watched]) {
      const operations = variant === this.watched ? code.watchedOperations : code.operations;
      variant.regions.forEach((region, number) => {
        if (!region || (followsCalls === this.followsCalls && region.fits(operations))) return;
        variant.regions[number] = undefined;
        variant.heat[number] = 0;
      });
    }
    this.followsCalls = followsCalls;
    this.breakpointChanges = code.breakpointChanges;
  }

  private compile(operations: Int32Array, number: number): CompiledRegion | undefined {
    if (!this.isOn) return undefined;
    try {
      this.arena ??= Arena.holding(this.memory, this.hart);
      const options = {
        followsCalls: this.followsCalls,
        checksAlignment: this.memory.alignmentMask !== 0,
        isa: this.hart.isa,
      };
      return new CompiledRegion(this.code, operations, this.code.slotsOf(number), options, this.arena);
    } catch (error) {
      this.failure = error;
      this.isOn = false;
      return undefined;
    }
  }
}
