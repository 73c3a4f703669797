import { type Instruction } from '../../base/isa/encoding';
import { cyclesOf, Op } from '../../base/isa/instructions';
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
    const { spec, rd } = this.last;
    return rd !== 0 && (spec.op === Op.Jal || spec.op === Op.Jalr);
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

/** Gives those of the roots, by address. */
export function blocksOf({ slots, roots }: Region, source: Source): Block[] {
  const own = new Set(slots);
  const starts = new Map<number, Block>();
  const blockAt = (slot: number): Block | undefined => {
    if (own.has(slot) && !starts.has(slot)) starts.set(slot, new Block());
    return starts.get(slot);
  };
  const { addresses, instructions } = source.code;
  const first = [...roots]
    .sort((a, b) => (addresses[a] >>> 0) - (addresses[b] >>> 0))
    .flatMap((slot) => blockAt(slot) ?? []);
  for (const slot of slots) {
    const instruction = instructions[slot] as Instruction;
    if (instruction.spec.op >= Op.Beq && instruction.spec.op <= Op.Jal && instruction.rd === 0)
      blockAt(source.targetOf(slot, instruction));
  }
  for (const [start, block] of starts) {
    for (let slot = start; ;) {
      const instruction = instructions[slot] as Instruction;
      const { op } = instruction.spec;
      block.slots.push(slot);
      block.instructions.push(instruction);
      block.cycles += cyclesOf(instruction.spec);
      const isJump = op >= Op.Beq && op <= Op.Jalr;
      if (isJump && op !== Op.Jalr && instruction.rd === 0) block.taken = blockAt(source.targetOf(slot, instruction));
      if (isJump && op >= Op.Jal && instruction.rd === 0) break;
      slot = source.after(slot);
      if (!isJump && own.has(slot) && !starts.has(slot) && block.slots.length < LONGEST_BLOCK) continue;
      block.next = blockAt(slot);
      break;
    }
  }
  return first;
}
