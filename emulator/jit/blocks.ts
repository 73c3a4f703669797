import { type Instruction, isCall, isDirectJump, isJump } from '../../base/isa/encoding';
import { cyclesOf, Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import type { Region } from './gather';
import type { Source } from './source';
import type { Label } from './wasm';

/** What a block and a loop have in common. */
abstract class Part {
  /** The innermost loop around it. */
  loop: Loop | undefined = undefined;
  label: Label = -1;
  /** The registers that are in their locals on every way into it, as bits. */
  cached = -1;
}

/** Instructions that run one after the other. */
export class Block extends Part {
  readonly slots: number[] = [];
  readonly instructions: Instruction[] = [];
  cycles = 0;
  /** Where its branch or jump leads, and where it goes on otherwise or after its call, if that is in the region. */
  taken: Block | undefined = undefined;
  next: Block | undefined = undefined;
  /** Set if its call or return is a plain jump, into a copy of the callee or back from there. */
  inlinedTarget: number | undefined = undefined;
  /** A block of such a copy is not where the program can come in. */
  isCopy = false;
  predecessors = 0;
  /** Its number as an entry, from 1 on. It has 0 if it is reached only from within. */
  entry = 0;
  /** Set if it looks at the budget: the most cycles from its start to the next that does. */
  reach = 0;
  /** For putting blocks in order. */
  mark = 0;

  get last(): Instruction {
    return this.instructions[this.instructions.length - 1];
  }

  get endsInCall(): boolean {
    return isCall(this.last) && this.inlinedTarget === undefined;
  }
}

/** Every cycle of blocks goes through the head of a loop. Within it, all other jumps lead forward. */
export class Loop extends Part {
  readonly parts: (Block | Loop)[] = [];
  again: Label = -1;
  /** Whether it can be entered elsewhere than at its head. */
  hasSideEntries = false;

  constructor(readonly head: Block) {
    super();
  }
}

/** Keeps the counter's constants within 32 bits. */
const LONGEST_BLOCK = 128;

/** In instructions: the largest function that is copied to where it is called, and what a region may grow by. */
const [LARGEST_INLINED, MOST_INLINED] = [48, 400];

const isReturn = ({ spec, rd, rs1, imm }: Instruction): boolean =>
  spec.op === Op.Jalr && rd === 0 && rs1 === Register.Ra && imm === 0;

/** Cuts instructions into blocks. Gives them by their first slots, those of the roots first. */
function cut(own: ReadonlySet<number>, roots: readonly number[], source: Source): Map<number, Block> {
  const starts = new Map<number, Block>();
  const blockAt = (slot: number): Block | undefined => {
    if (own.has(slot) && !starts.has(slot)) starts.set(slot, new Block());
    return starts.get(slot);
  };
  const { instructions } = source.code;
  roots.forEach(blockAt);
  for (const slot of own) {
    const instruction = instructions[slot] as Instruction;
    if (isDirectJump(instruction) && !isCall(instruction)) blockAt(source.targetOf(slot, instruction));
  }
  for (const [start, block] of starts) {
    for (let slot = start; ;) {
      const instruction = instructions[slot] as Instruction;
      block.slots.push(slot);
      block.instructions.push(instruction);
      block.cycles += cyclesOf(instruction.spec);
      const endsBlock = isDirectJump(instruction) || isJump(instruction);
      if (isDirectJump(instruction) && !isCall(instruction)) block.taken = blockAt(source.targetOf(slot, instruction));
      if (isJump(instruction) && !isCall(instruction)) break;
      slot = source.after(slot);
      if (!endsBlock && own.has(slot) && !starts.has(slot) && block.slots.length < LONGEST_BLOCK) continue;
      block.next = blockAt(slot);
      break;
    }
  }
  return starts;
}

/** All slots of the function that starts at one, if it is small and calls nothing. */
function leafAt(start: number, source: Source): Set<number> | undefined {
  const slots = new Set([start]);
  for (const slot of slots) {
    const instruction = source.compilable(slot);
    if (!instruction || slots.size > LARGEST_INLINED || isCall(instruction)) return undefined;
    if (instruction.spec.op === Op.Jalr && !isReturn(instruction)) return undefined;
    const following = [
      isJump(instruction) ? -1 : source.after(slot),
      isDirectJump(instruction) ? source.targetOf(slot, instruction) : -1,
    ];
    for (const next of following) if (next >= 0 && source.code.instructions[next]) slots.add(next);
  }
  return slots;
}

/** Gives how many instructions it has copied. */
function inlineCall(caller: Block, source: Source): number {
  const [{ last, next }, slot] = [caller, caller.slots[caller.slots.length - 1]];
  const start = last.spec.op === Op.Jal && last.rd === Register.Ra && next ? source.targetOf(slot, last) : -1;
  const leaf = source.hasRun(start) ? leafAt(start, source) : undefined;
  if (!leaf) return 0;
  const { addresses } = source.code;
  const copies = cut(leaf, [start], source);
  for (const copy of copies.values()) {
    copy.isCopy = true;
    if (isReturn(copy.last)) [copy.taken, copy.inlinedTarget] = [next, (addresses[slot] + last.size) | 0];
  }
  [caller.taken, caller.next, caller.inlinedTarget] = [copies.get(start), undefined, addresses[start]];
  return leaf.size;
}

/** Gives those of the roots, by address. All others can be reached from these. */
export function blocksOf({ slots, roots }: Region, source: Source): Block[] {
  const { addresses } = source.code;
  const sorted = [...roots].sort((a, b) => (addresses[a] >>> 0) - (addresses[b] >>> 0));
  const starts = cut(new Set(slots), sorted, source);
  let copied = 0;
  for (const block of starts.values())
    if (copied < MOST_INLINED && block.endsInCall) copied += inlineCall(block, source);
  return sorted.flatMap((slot) => starts.get(slot) ?? []);
}
