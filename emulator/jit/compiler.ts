import { type Instruction, isCall } from '../../base/isa/encoding';
import { accessesMemory } from '../../base/isa/instructions';
import { IS_ENTRY } from '../hart/interpreter';
import type { CodeOptions } from './context';
import { Gathering, type Region } from './gather';
import type { Linker } from './linker';
import { isBrief, planOf } from './plan';
import { FOLLOWS_CALL, writeRegion } from './region-writer';
import { Caution, type Source } from './source';

/** So often an instruction has to fail before it is compiled with more caution. */
const MOST_FAILURES = 64;

/** Keeps the regions of one `Source`, and the places that wait to become one. */
export class Compiler {
  directory = -1;
  private isFlat = false;
  /** By slot: whether it has to be an entry. */
  private readonly seeds = new Map<number, boolean>();
  private readonly owners = new Map<number, Region>();
  private readonly regions = new Map<
    Region,
    { readonly entries: number[]; readonly slots: number[]; readonly operations: number[] }
  >();
  private readonly failures = new Map<number, number>();
  private readonly outdated = new Set<Region>();

  constructor(
    readonly source: Source,
    private readonly largestRegion: number,
  ) {}

  get hasWork(): boolean {
    return this.seeds.size > 0 || this.outdated.size > 0;
  }

  get regionCount(): number {
    return this.regions.size;
  }

  /** `isRoot` says that something else than compiled code of its own function leads there. */
  noteHot(slot: number, isRoot: boolean): void {
    if (!this.source.compilable(slot) || this.owners.has(slot)) this.source.heat[slot] = 1;
    else this.seeds.set(slot, isRoot || this.seeds.get(slot) === true);
  }

  /** Compiled code has given up at one of these instructions. For a device it is the only one, and no caution can help. */
  noteFailure(slots: readonly number[], isDevice: boolean): void {
    const { cautions, code } = this.source;
    const count = (this.failures.get(slots[0]) ?? 0) + 1;
    this.failures.set(slots[0], count % MOST_FAILURES);
    if (count < MOST_FAILURES) return;
    const changed = slots.filter((slot) => {
      const [before, instruction]: [Caution, Instruction | undefined] = [cautions[slot], code.instructions[slot]];
      // Only a load has anything to gain from the step between.
      const next =
        before === Caution.Flat && instruction?.spec.format === 'load' && this.isFlat ? Caution.Paged : Caution.Single;
      if (instruction && accessesMemory(instruction.spec))
        cautions[slot] = isDevice ? Caution.Interpreted : Math.max(before, next);
      return cautions[slot] !== before;
    });
    if (changed.length > 0)
      for (const [region, compiled] of this.regions) if (compiled.slots.includes(changed[0])) this.outdated.add(region);
  }

  /** Drops the regions in which a breakpoint has been set. */
  dropMisfits(linker: Linker): void {
    const { operations } = this.source;
    for (const [region, compiled] of this.regions)
      if (compiled.slots.some((slot, index) => operations[slot] !== compiled.operations[index]))
        this.drop(region, linker);
  }

  compile(linker: Linker, options: CodeOptions, mostInstructions: number): void {
    const { source, seeds } = this;
    const { addresses } = source.code;
    this.isFlat = options.flat !== undefined;
    if (this.directory < 0) this.directory = linker.newDirectory();
    for (const region of this.outdated) {
      this.drop(region, linker);
      for (const root of region.roots) seeds.set(root, true);
    }
    const gathering = new Gathering(source, this.owners, this.largestRegion);
    for (const slot of [...seeds.keys()].sort((a, b) => (addresses[a] >>> 0) - (addresses[b] >>> 0))) {
      if (gathering.size > mostInstructions) break;
      if (!this.owners.has(slot)) gathering.add(slot, seeds.get(slot) === true);
      seeds.delete(slot);
    }
    gathering.connect();
    for (const region of gathering.replaced) this.drop(region, linker);
    const regions = [...gathering.regions].filter(({ slots }) => slots.length > 0);
    if (regions.length === 0) return;
    const [plans, first] = [
      regions.map((region) => planOf(region, source, gathering.isFinal(region))),
      linker.nextIndex,
    ];
    const setting = { ...options, source, linker, directory: this.directory };
    linker.add(plans.map((plan, number) => writeRegion(plan, setting, first + number)));
    regions.forEach((region, number) => {
      const entries = plans[number].entries.filter(({ isCopy }) => !isCopy);
      const slots = region.slots.concat(
        ...plans[number].blocks.filter(({ isCopy }) => isCopy).map((block) => block.slots),
      );
      this.regions.set(region, {
        entries: entries.map((block) => block.slots[0]),
        slots,
        operations: slots.map((slot) => source.operations[slot]),
      });
      entries.forEach((block) => {
        const {
          slots: [slot],
          entry,
        } = block;
        const mayReturnHere =
          options.followsCalls && [2, 4].some((size) => isCall(source.code.instructionAt(addresses[slot] - size)));
        linker.link(this.directory, addresses[slot], first + number, entry | (mayReturnHere ? FOLLOWS_CALL : 0));
        this.owners.set(slot, region);
        if (source.takesColdCode || !isBrief(block, source)) source.heat[slot] = IS_ENTRY;
      });
    });
  }

  private drop(region: Region, linker: Linker): void {
    for (const slot of this.regions.get(region)?.entries ?? []) {
      if (this.owners.get(slot) !== region) continue;
      linker.link(this.directory, this.source.code.addresses[slot], 0, 0);
      this.owners.delete(slot);
      this.source.heat[slot] = 1;
    }
    this.regions.delete(region);
    this.outdated.delete(region);
  }
}
