import { isCall, isDirectJump, isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { type Block, blocksOf, Loop } from './blocks';
import type { Region } from './gather';
import { inOrder } from './order';
import type { Source } from './source';

/** A region as nested loops of blocks. */
export interface Plan {
  readonly parts: readonly (Block | Loop)[];
  /** By their number, less one. */
  readonly entries: readonly Block[];
  readonly blocks: readonly Block[];
}

/** What is left of the budget when compiled code gives up is for the interpreter, so it should be little. */
const LONGEST_REACH = 48;

const ENTRY_SPACING = 32;
const TIGHT_LOOP_PARTS = 16;

const blocksIn = (parts: readonly (Block | Loop)[]): Block[] =>
  parts.flatMap((part) => (part instanceof Loop ? blocksIn(part.parts) : part));

function isWithin(block: Block, loop: Loop): boolean {
  for (let around = block.loop; around; around = around.loop) if (around === loop) return true;
  return false;
}

/** What a jump comes to first: its target, or the outermost loop around that which it enters. */
export function partEntered(from: Block, to: Block): Block | Loop {
  let part: Block | Loop = to;
  while (part.loop && !isWithin(from, part.loop)) part = part.loop;
  return part;
}

/** A region that `isFinal` is not going to be compiled again, so later code beside it needs ways back into it. */
export function planOf(region: Region, source: Source, isFinal: boolean): Plan {
  const roots = blocksOf(region, source);
  const parts = inOrder(roots);
  const blocks = blocksIn(parts);
  const entries: Block[] = [];
  const enter = (block: Block): void => {
    block.entry ||= entries.push(block);
    for (let { loop } = block; loop; { loop } = loop) loop.hasSideEntries ||= loop.head !== block;
  };
  const follow = (from: Block, to: Block): void => {
    to.predecessors++;
    const part = partEntered(from, to);
    if (from.endsInCall || (part instanceof Loop && part.head !== to)) enter(to);
  };
  roots.forEach(enter);
  let sinceEntry = 0;
  for (const block of blocks) {
    const isInTightLoop = block.loop !== undefined && block.loop.parts.length < TIGHT_LOOP_PARTS;
    if (isFinal && sinceEntry > ENTRY_SPACING && !block.isCopy && !isInTightLoop) enter(block);
    sinceEntry = block.slots.length + (block.entry === 0 ? sinceEntry : 0);
    if (block.loop?.head === block && !block.isCopy) enter(block);
    if (block.taken) follow(block, block.taken);
    if (block.next) follow(block, block.next);
  }
  const ahead = new Map<Block | undefined, number>();
  for (const block of blocks.toReversed()) {
    const reach = block.cycles + Math.max(ahead.get(block.taken) ?? 0, ahead.get(block.next) ?? 0);
    if (block.entry !== 0 || block.loop?.head === block || reach > LONGEST_REACH) block.reach = reach;
    else ahead.set(block, reach);
  }
  return { parts, entries, blocks };
}

/** Going into compiled code and back takes as long as interpreting this many cycles. */
const LONGEST_BRIEF = 10;

/** Whether every way from a block soon comes to an instruction that is not compiled, as between two accesses to a device. */
export function isBrief(block: Block, source: Source, room = LONGEST_BRIEF): boolean {
  const { last, slots, cycles, taken, next } = block;
  if (cycles > room || isCall(last) || last.spec.op === Op.Jalr) return false;
  const slot = slots[slots.length - 1];
  const endsSoon = (to: Block | undefined, target: number): boolean =>
    to ? isBrief(to, source, room - cycles) : !source.compilable(target) || !source.hasRun(target);
  return (
    (!isDirectJump(last) || endsSoon(taken, source.targetOf(slot, last))) &&
    (isJump(last) || endsSoon(next, source.after(slot)))
  );
}
