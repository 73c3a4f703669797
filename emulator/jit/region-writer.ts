import { At } from './arena';
import { BlockWriter, type CodeOptions, DISPATCH, EXIT } from './block-writer';
import { Local, PARAMETERS } from './locals';
import type { Block, Region } from './region';
import { FunctionWriter, Wasm } from './wasm';

/** A loop is written again for each way into its middle. Once the code has grown this much, no more are opened. */
const MAX_GROWTH = 4;

const before = (block: Block): string => `before ${block.first}`;
const again = (block: Block): string => `again ${block.first}`;

/**
 * Writes a region as one function. A forward jump leaves a `block` that ends just before its target, a backward jump
 * continues a `loop`, and any other goes through a table of the region's entries.
 */
class RegionWriter {
  private readonly out = new FunctionWriter();
  private readonly blockAt: ReadonlyMap<number, Block>;
  /** For each open run of blocks, innermost last: its end, and those of them that something leads to. */
  private readonly scopes: { end: number; reached: Set<Block> }[] = [];
  private written = 0;

  constructor(
    private readonly region: Region,
    private readonly options: CodeOptions,
  ) {
    this.blockAt = new Map(region.blocks.map((block) => [block.first, block]));
  }

  write(): Uint8Array {
    const { out, region } = this;
    const instructions = region.instructions.filter((instruction) => instruction !== undefined);
    const changed = new Set(instructions.map(({ rd }) => rd));
    const used = new Set(instructions.flatMap(({ rd, rs1, rs2 }) => [rd, rs1, rs2]));
    changed.delete(0);
    used.delete(0);
    const state = [
      ...[...changed].map((register) => [At.Registers + 4 * register, Local.Registers + register]),
      [At.Pc, Local.Pc],
      [At.PreviousPc, Local.PreviousPc],
      [At.Accesses, Local.Accesses],
      [At.CallBytes, Local.CallBytes],
    ];

    for (const register of used)
      out
        .constant(0)
        .access(Wasm.Load, At.Registers + 4 * register)
        .set(Local.Registers + register);
    out.open(Wasm.Block, EXIT).open(Wasm.Loop, DISPATCH);
    this.writeBlocks(region.blocks, region.instructions.length, false);
    out.close().close();
    for (const [at, local] of state) out.constant(0).get(local).access(Wasm.Store, at);
    return out.get(Local.Left).toModule(PARAMETERS, Local.Count);
  }

  private writeDispatch(): void {
    const { out, region } = this;
    const { addresses, indexAt } = region;
    const [first, last] = [addresses[0], addresses[addresses.length - 1]];
    const shift = this.options.isa.isStandard ? 1 : 2;
    const labels = Array.from({ length: ((last - first) >>> shift) + 1 }, (_, step) => {
      const block = this.blockAt.get(indexAt.get((first + (step << shift)) | 0) ?? -1);
      return block?.isEntry ? before(block) : EXIT;
    });
    // Rotating turns a misaligned address into an index beyond the table.
    out.get(Local.Pc).by(Wasm.Sub, first).by(Wasm.Rotr, shift).branchTable(labels, EXIT);
  }

  private writeBlocks(blocks: readonly Block[], end: number, isLoop: boolean): void {
    const { out } = this;
    const reached = new Set(isLoop ? [blocks[0]] : blocks.filter(({ isEntry }) => isEntry));
    this.scopes.push({ end, reached });
    for (const block of blocks.toReversed()) out.open(Wasm.Block, before(block));
    if (!isLoop) this.writeDispatch();
    blocks.forEach((block, position) => {
      out.close();
      if (!reached.has(block)) return;
      const { first, loopEnd } = block;
      if (loopEnd && !(isLoop && position === 0) && this.written < MAX_GROWTH * this.region.instructions.length) {
        out.open(Wasm.Loop, again(block));
        const body = blocks.filter((inner) => inner.first >= first && inner.first < loopEnd);
        this.writeBlocks(body, loopEnd, true);
        out.close();
      } else {
        this.written += block.end - first;
        new BlockWriter(out, this.region, block, this.options, (target, conditional) =>
          this.jump(block, target, conditional),
        ).write();
      }
    });
    this.scopes.pop();
  }

  private directLabel(from: Block, target: Block): string | undefined {
    if (target.first <= from.first) return this.out.isOpen(again(target)) ? again(target) : undefined;
    this.scopes.findLast(({ end }) => target.first < end)?.reached.add(target);
    return before(target);
  }

  private jump(from: Block, address: number, conditional: boolean): void {
    const { out } = this;
    const target = this.blockAt.get(this.region.indexAt.get(address | 0) ?? -1);
    const label = target && this.directLabel(from, target);
    if (label) return void out.branch(label, conditional ? Wasm.BrIf : Wasm.Br);
    if (conditional) out.open(Wasm.If);
    out
      .constant(address)
      .set(Local.Pc)
      .branch(target ? DISPATCH : EXIT);
    if (conditional) out.close();
  }
}

/** The module's `run(pc, cycles, isUser)` gives the cycles that are left, and leaves all else in the arena. */
export function writeRegion(region: Region, options: CodeOptions): Uint8Array {
  return new RegionWriter(region, options).write();
}
