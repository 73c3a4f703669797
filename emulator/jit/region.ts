import { accessesCsr, type Instruction, isCall, isDirectJump, isJump } from '../../base/isa/encoding';
import { accessesMemory, cyclesOf, Op } from '../../base/isa/instructions';
import { isPlainCsrAccess } from '../hart/csr-file';
import type { CodeMemory } from '../memory/code-memory';

/** Instructions that run one after the other. They are given by their indexes in the region, and `end` is past the last. */
export interface Block {
  readonly first: number;
  end: number;
  /** Whether a run can begin here, or an indirect jump lead here. */
  readonly isEntry: boolean;
  /** If a loop begins here, where it ends. Loops nest, and never overlap. */
  loopEnd?: number;
}

/** A stretch of code that becomes one function. */
export interface Region {
  /** Ascending. */
  readonly addresses: readonly number[];
  readonly indexAt: ReadonlyMap<number, number>;
  /** With gaps where the interpreter has to act. */
  readonly instructions: readonly (Instruction | undefined)[];
  readonly blocks: readonly Block[];
  /** By index, what it takes to finish the block. */
  readonly cyclesLeft: Int32Array;
  readonly accessesLeft: Int32Array;
}

/** Jumps to themselves, which end a run or skip time, are left to the interpreter with traps and breakpoints. */
export function compilable(code: CodeMemory, operations: Int32Array, slot: number): Instruction | undefined {
  const instruction = code.instructions[slot];
  if (!instruction || operations[slot] !== code.plainOperations[slot]) return undefined;
  if (accessesCsr(instruction)) return isPlainCsrAccess(instruction) ? instruction : undefined;
  if (instruction.spec.op > Op.Nothing) return undefined;
  return isDirectJump(instruction) && instruction.imm === 0 ? undefined : instruction;
}

function findBlocks({
  instructions,
  addresses,
  indexAt,
}: Pick<Region, 'instructions' | 'addresses' | 'indexAt'>): Block[] {
  const [starts, entries] = [new Set<number>(), new Set([0])];
  const loopEnds = new Map<number, number>();
  instructions.forEach((instruction, index) => {
    const next = instruction && indexAt.get((addresses[index] + instruction.size) | 0);
    if (next !== index + 1 || isJump(instruction)) entries.add(index + 1).add(next ?? 0);
    if (!instruction || !isDirectJump(instruction)) return;
    starts.add(index + 1);
    const target = indexAt.get((addresses[index] + instruction.imm) | 0);
    if (target === undefined) return;
    starts.add(target);
    if (target < index || isCall(instruction)) entries.add(target);
    if (target < index && !isCall(instruction)) loopEnds.set(target, index + 1);
  });
  const blocks: Block[] = [];
  instructions.forEach((instruction, first) => {
    if (!instruction) return;
    if (starts.has(first) || entries.has(first))
      blocks.push({ first, end: first, isEntry: entries.has(first), loopEnd: loopEnds.get(first) });
    blocks[blocks.length - 1].end++;
  });
  nestLoops(blocks);
  return blocks;
}

/** WebAssembly's loops cannot overlap, so each is extended to hold those that begin within it. */
function nestLoops(blocks: readonly Block[]): void {
  blocks.forEach((outer, position) => {
    if (outer.loopEnd === undefined) return;
    for (const inner of blocks.slice(position + 1))
      if (inner.first < outer.loopEnd) outer.loopEnd = Math.max(outer.loopEnd, inner.loopEnd ?? 0);
  });
}

export function planRegion(addresses: readonly number[], instructions: Region['instructions']): Region {
  const indexAt = new Map(addresses.map((address, index) => [address, index]));
  const blocks = findBlocks({ instructions, addresses, indexAt });
  const [cyclesLeft, accessesLeft] = [new Int32Array(instructions.length), new Int32Array(instructions.length)];
  for (const { first, end } of blocks) {
    for (let [index, cycles, accesses] = [end - 1, 0, 0]; index >= first; index--) {
      const { spec } = instructions[index] as Instruction;
      cyclesLeft[index] = cycles += cyclesOf(spec);
      accessesLeft[index] = accesses += Number(accessesMemory(spec));
    }
  }
  return { addresses, indexAt, instructions, blocks, cyclesLeft, accessesLeft };
}
