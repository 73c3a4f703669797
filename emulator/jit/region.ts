import { accessesCsr, type Instruction, isCall, isDirectJump, isJump } from '../../base/isa/encoding';
import { accessesMemory, cyclesOf, Op } from '../../base/isa/instructions';
import { isPlainCsrAccess } from '../hart/csr-file';
import type { CodeMemory } from '../memory/code-memory';

/** Compiling one takes a few milliseconds, during which nothing can pause the run. */
const LONGEST_REGION = 768;

/** Instructions that run one after the other. Indexes count from the region's start, and `end` is past the last. */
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
  readonly address: number;
  /** With gaps where the interpreter has to act. */
  readonly instructions: readonly (Instruction | undefined)[];
  readonly blocks: readonly Block[];
  /** By index, what it takes to finish the block. */
  readonly cyclesLeft: Int32Array;
  readonly accessesLeft: Int32Array;
}

/** The first slot of each region. Long programs are cut where the fewest jumps cross, which is between functions. */
export function regionStarts({ instructions, plainOperations }: CodeMemory): number[] {
  const crossings = new Int32Array(instructions.length + 1);
  instructions.forEach((instruction, slot) => {
    if (!instruction || !isDirectJump(instruction) || isCall(instruction)) return;
    const target = Math.max(0, Math.min(instructions.length - 1, slot + (instruction.imm >> 2)));
    crossings[Math.min(slot, target) + 1]++;
    crossings[Math.max(slot, target) + 1]--;
  });
  const starts = [0];
  let [start, cut, fewest, crossing] = [0, 0, Infinity, 0];
  for (let slot = 1; slot < instructions.length; slot++) {
    crossing += crossings[slot];
    const cost = 2 * crossing + Number(instructions[slot - 1]?.spec.op !== Op.Jalr);
    if (slot - start >= LONGEST_REGION / 2 && cost <= fewest) [cut, fewest] = [slot, cost];
    const beginsProgram = plainOperations[slot - 1] === Op.Missing && plainOperations[slot] !== Op.Missing;
    if (!beginsProgram && slot - start < LONGEST_REGION) continue;
    [start, fewest] = [beginsProgram ? slot : cut, Infinity];
    starts.push(start);
  }
  return starts;
}

/** Jumps to themselves, which end a run or skip time, are left to the interpreter with traps and breakpoints. */
export function compilable(code: CodeMemory, operations: Int32Array, slot: number): Instruction | undefined {
  const instruction = code.instructions[slot];
  if (!instruction || operations[slot] !== code.plainOperations[slot]) return undefined;
  if (accessesCsr(instruction)) return isPlainCsrAccess(instruction) ? instruction : undefined;
  if (instruction.spec.op > Op.Nothing) return undefined;
  return isDirectJump(instruction) && instruction.imm === 0 ? undefined : instruction;
}

function findBlocks(instructions: Region['instructions']): Block[] {
  const [starts, entries] = [new Set<number>(), new Set([0])];
  const loopEnds = new Map<number, number>();
  instructions.forEach((instruction, index) => {
    if (!instruction || isJump(instruction)) entries.add(index + 1);
    if (!instruction || !isDirectJump(instruction)) return;
    const target = index + instruction.imm / 4;
    starts.add(index + 1).add(target);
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

export function planRegion(address: number, instructions: Region['instructions']): Region {
  const blocks = findBlocks(instructions);
  const [cyclesLeft, accessesLeft] = [new Int32Array(instructions.length), new Int32Array(instructions.length)];
  for (const { first, end } of blocks) {
    for (let [index, cycles, accesses] = [end - 1, 0, 0]; index >= first; index--) {
      const { spec } = instructions[index] as Instruction;
      cyclesLeft[index] = cycles += cyclesOf(spec);
      accessesLeft[index] = accesses += Number(accessesMemory(spec));
    }
  }
  return { address, instructions, blocks, cyclesLeft, accessesLeft };
}
