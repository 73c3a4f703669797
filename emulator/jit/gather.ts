import { isCall, isDirectJump, isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import type { Source } from './source';

/** The instructions that become one function. It ends at calls and returns, so it is often one function of the program. */
export interface Region {
  readonly slots: number[];
  /** Where it has to have an entry, besides those that its shape calls for. */
  readonly roots: Set<number>;
  /** How often its code has been compiled before. */
  rebuilds: number;
}

/** After so many, new code gets a region of its own, so that V8's work on the old one is kept. */
const MOST_REBUILDS = 3;

/** After these the program goes on with the next instruction, sooner or later. */
const goesOnAfter = (op: Op): boolean => op < Op.Beq || (op > Op.Jalr && op <= Op.Atomic && op !== Op.Mret);

/** Forms one batch of regions from what has run. Those that touch are joined, as long as they stay small. */
export class Gathering {
  readonly regions = new Set<Region>();
  /** The older regions that these take the place of. */
  readonly replaced = new Set<Region>();
  size = 0;
  private readonly holders = new Map<number, Region>();

  /** `owners` has the compiled regions, by the slots of their entries. */
  constructor(
    private readonly source: Source,
    private readonly owners: ReadonlyMap<number, Region>,
    private readonly largest: number,
  ) {}

  add(seed: number, isRoot: boolean): void {
    const holder = this.holders.get(seed);
    if (isRoot) holder?.roots.add(seed);
    if (holder || !this.source.compilable(seed)) return;
    const region: Region = { slots: [], roots: new Set([seed]), rebuilds: 0 };
    this.regions.add(region);
    // Breadth first, so that a function which is too large is cut where few ways cross.
    const starts = [seed];
    for (const start of starts) if (region.slots.length < this.largest) this.follow(start, region, starts);
  }

  isFinal({ rebuilds, slots }: Region): boolean {
    return rebuilds >= MOST_REBUILDS || slots.length > this.largest / 2;
  }

  /** Gives an entry to each place that one of the regions calls or jumps to in another. */
  connect(): void {
    const { source, holders } = this;
    for (const region of this.regions) {
      for (const slot of region.slots) {
        const instruction = source.code.instructions[slot];
        if (!instruction || !isDirectJump(instruction)) continue;
        const target = source.targetOf(slot, instruction);
        const holder = holders.get(target);
        if (holder !== region || isCall(instruction)) holder?.roots.add(target);
      }
    }
  }

  /** Takes the instructions from `start` to the next jump, and notes where the program goes from there. */
  private follow(start: number, region: Region, starts: number[]): void {
    const { source } = this;
    for (let slot = start; slot >= 0; slot = source.after(slot)) {
      const instruction = source.compilable(slot);
      if (!instruction) {
        const op = source.code.instructions[slot]?.spec.op;
        if (op === undefined || !goesOnAfter(op)) return;
        if (source.compilable(source.after(slot))) return this.resume(source.after(slot), region, starts);
        continue;
      }
      if (!this.take(slot, region, starts)) return;
      if (!isDirectJump(instruction) && !isJump(instruction)) continue;
      if ((!isJump(instruction) || isCall(instruction)) && source.hasRun(source.after(slot)))
        starts.push(source.after(slot));
      if (isDirectJump(instruction) && !isCall(instruction) && source.hasRun(source.targetOf(slot, instruction)))
        starts.push(source.targetOf(slot, instruction));
      return;
    }
  }

  private resume(slot: number, region: Region, starts: number[]): void {
    (this.holders.get(slot) ?? region).roots.add(slot);
    starts.push(slot);
  }

  /** Gives whether the instruction is new to the region. */
  private take(slot: number, region: Region, starts: number[]): boolean {
    const holder = this.holders.get(slot);
    if (holder === region) return false;
    const owner = this.owners.get(slot);
    const other = holder ?? (owner && !this.replaced.has(owner) ? owner : undefined);
    const fits = region.slots.length + (other?.slots.length ?? 0) < this.largest;
    if (holder) {
      if (fits) this.join(holder, region);
      else holder.roots.add(slot);
      return false;
    }
    if (other && (!fits || this.isFinal(other))) return false;
    if (other) {
      this.replaced.add(other);
      region.rebuilds = Math.max(region.rebuilds, other.rebuilds + 1);
      for (const root of other.roots) this.resume(root, region, starts);
    }
    this.holders.set(slot, region);
    region.slots.push(slot);
    this.size++;
    return true;
  }

  private join(from: Region, to: Region): void {
    this.regions.delete(from);
    for (const slot of from.slots) this.holders.set(slot, to);
    to.slots.push(...from.slots);
    for (const root of from.roots) to.roots.add(root);
    to.rebuilds = Math.max(to.rebuilds, from.rebuilds);
  }
}
