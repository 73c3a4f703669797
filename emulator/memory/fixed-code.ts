import type { CodeSegment } from '../../base/board/image';
import { decode, type Instruction, isDirectJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { CodeMemory, operandOf, operationOf } from './code-memory';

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

/** Programs in a memory of their own. They never change, so they are predecoded once. */
export class FixedCode extends CodeMemory {
  readonly plainOperations: Int32Array;
  readonly operations: Int32Array;
  readonly watchedOperations: Int32Array;
  readonly operands: Int32Array;
  readonly addresses: Int32Array;
  readonly view = {};
  private readonly placements: Placement[] = [];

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

  protected slotsAt(address: number): number[] {
    return [this.slotAt(address)].filter((slot) => slot >= 0);
  }
}
