import type { CodeSegment } from '../../base/board/image';
import { decode, type Instruction, isCall, isDirectJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { CodeMemory, operandOf, operationOf } from './code-memory';

/** Compiling a region takes a few milliseconds, during which nothing can pause the run. */
const LONGEST_REGION = 768;

interface Placement {
  readonly address: number;
  readonly bytes: number;
  readonly firstSlot: number;
}

/** Programs that follow each other without a gap run into each other. */
function joinAdjacent(segments: readonly CodeSegment[]): CodeSegment[] {
  const joined: CodeSegment[] = [];
  for (const segment of [...segments].sort((a, b) => a.address - b.address)) {
    const last = joined.at(-1);
    if (last && last.address + 4 * last.words.length === segment.address) {
      joined[joined.length - 1] = { address: last.address, words: [...last.words, ...segment.words] };
    } else if (segment.words.length > 0) {
      joined.push(segment);
    }
  }
  return joined;
}

/** The first slot of each region. Long programs are cut where the fewest jumps cross, which is between functions. */
function regionStarts({ instructions, plainOperations }: CodeMemory): number[] {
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

/** Programs in a memory of their own. They never change, so they are predecoded once. */
export class FixedCode extends CodeMemory {
  readonly plainOperations: Int32Array;
  readonly operations: Int32Array;
  readonly watchedOperations: Int32Array;
  readonly operands: Int32Array;
  readonly addresses: Int32Array;
  readonly regions: Int32Array;
  private readonly placements: Placement[] = [];
  private readonly regionStarts: number[];

  constructor(segments: readonly CodeSegment[], resetAddresses: Iterable<number>) {
    super();
    const operations: number[] = [];
    const operands: number[] = [];
    const addresses: number[] = [];
    const addSlot = (operation: number, address: number, word = 0): number => {
      addresses.push(address);
      operands.push(0);
      this.words.push(word);
      this.instructions.push(decode(word));
      return operations.push(operation) - 1;
    };

    for (const { address, words } of joinAdjacent(segments)) {
      this.placements.push({ address: address | 0, bytes: 4 * words.length, firstSlot: operations.length });
      words.forEach((word, index) => addSlot(Op.Illegal, address + 4 * index, word));
      addSlot(Op.Missing, address + 4 * words.length);
    }
    this.instructions.forEach((instruction, slot) => {
      if (!instruction) return;
      const { imm } = instruction;
      const address = addresses[slot];
      operations[slot] = operationOf(instruction);
      if (isDirectJump(instruction)) {
        const target = imm === 0 ? addSlot(Op.Spin, address) : this.slotAt(address + imm);
        operands[slot] = target < 0 ? addSlot(Op.Missing, address + imm) : target;
      } else {
        operands[slot] = operandOf(instruction, address);
      }
    });

    this.plainOperations = Int32Array.from(operations);
    this.operations = this.plainOperations.slice();
    for (const address of resetAddresses)
      if (this.slotAt(address) >= 0) this.operations[this.slotAt(address)] = Op.ResetLabel;
    this.watchedOperations = this.operations.slice();
    this.operands = Int32Array.from(operands);
    this.addresses = Int32Array.from(addresses);
    this.regions = new Int32Array(operations.length);
    this.regionStarts = [...regionStarts(this), operations.length];
    this.regionStarts.forEach((start, region) => this.regions.fill(region, start, this.regionStarts[region + 1]));
  }

  slotAt(address: number): number {
    const { placements } = this;
    for (let index = 0; index < placements.length; index++) {
      const placement = placements[index];
      const offset = (address - placement.address) | 0;
      if (offset >= 0 && offset < placement.bytes) return offset & 3 ? -1 : placement.firstSlot + (offset >> 2);
    }
    return -1;
  }

  knownSlotAt(address: number): number {
    return this.slotAt(address);
  }

  wordAt(address: number): number | undefined {
    return this.words[this.slotAt(address)];
  }

  instructionAt(address: number): Instruction | undefined {
    return this.instructions[this.slotAt(address)];
  }

  slotsOf(region: number): number[] {
    const [first, end] = this.regionStarts.slice(region, region + 2);
    return Array.from({ length: end - first }, (_, index) => first + index).filter((slot) => this.instructions[slot]);
  }

  protected slotsAt(address: number): number[] {
    return [this.slotAt(address)].filter((slot) => slot >= 0);
  }
}
