import type { CodeSegment } from '../../base/board/image';
import { decode, type Instruction, isDirectJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { CodeMemory, type InstructionTest, operandOf, operationOf } from './code-memory';

interface Placement {
  readonly address: number;
  readonly bytes: number;
  readonly firstSlot: number;
  readonly words: CodeSegment['words'];
}

const PART_BITS = 6;
const RECENT_BITS = 10;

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

/** Programs in a memory of their own. They never change, and each part is predecoded when it is first asked for. */
export class FixedCode extends CodeMemory {
  readonly plainOperations: Int32Array;
  readonly operations: Int32Array;
  readonly watchedOperations: Int32Array;
  readonly operands: Int32Array;
  readonly addresses: Int32Array;
  readonly view = {};
  private readonly placements: Placement[] = [];
  /** Decoded ones, by a hash of their addresses: programs tend to differ only in the high bits of those. */
  private readonly recentSlots = new Int32Array(1 << RECENT_BITS).fill(-1);
  /** By slot, shifted by `PART_BITS`. */
  private readonly isDecoded: Uint8Array;

  constructor(segments: readonly CodeSegment[], resetAddresses: Iterable<number>) {
    super();
    let slots = 0;
    for (const { address, words } of joinAdjacent(segments)) {
      this.placements.push({ address: address | 0, bytes: 4 * words.length, firstSlot: slots, words });
      slots += words.length + 1;
    }
    // Each jump may need one more slot, for its target.
    const table = (): Int32Array => new Int32Array(2 * slots);
    [this.operands, this.addresses] = [table(), table()];
    [this.plainOperations, this.operations, this.watchedOperations] = [0, 1, 2].map(() =>
      table().fill(Op.Missing, 0, slots),
    );
    this.words.length = this.instructions.length = slots;
    this.isDecoded = new Uint8Array((slots >> PART_BITS) + 1);
    for (const slot of [...resetAddresses].map((address) => this.slotAt(address)))
      if (slot >= 0) this.operations[slot] = this.watchedOperations[slot] = Op.ResetLabel;
  }

  slotAt(address: number): number {
    const hash = Math.imul(address, 0x9e3779b1 | 0) >>> (32 - RECENT_BITS);
    const recent = this.recentSlots[hash];
    return recent >= 0 && this.addresses[recent] === address ? recent : this.findSlot(address, hash);
  }

  knownSlotAt(address: number): number {
    const { placements } = this;
    for (let index = 0; index < placements.length; index++) {
      const placement = placements[index];
      const offset = (address - placement.address) | 0;
      if (offset < 0 || offset >= placement.bytes) continue;
      if (offset & 3) return -1;
      // The interpreter stops at a slot that is not decoded, and asks for its address.
      this.addresses[placement.firstSlot + (offset >> 2)] = address;
      return placement.firstSlot + (offset >> 2);
    }
    return -1;
  }

  override addressesWhere(test: InstructionTest): number[] {
    this.isDecoded.forEach((isDone, part) => isDone || this.decodePart(part));
    return super.addressesWhere(test);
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

  private findSlot(address: number, hash: number): number {
    const slot = this.knownSlotAt(address);
    if (slot < 0) return slot;
    if (this.isDecoded[slot >> PART_BITS] === 0) this.decodePart(slot >> PART_BITS);
    return (this.recentSlots[hash] = slot);
  }

  private decodePart(part: number): void {
    this.isDecoded[part] = 1;
    for (const { address, firstSlot, words } of this.placements) {
      const end = Math.min((part + 1) << PART_BITS, firstSlot + words.length);
      for (let slot = Math.max(part << PART_BITS, firstSlot); slot < end; slot++)
        this.decodeSlot(slot, (address + 4 * (slot - firstSlot)) | 0, words[slot - firstSlot]);
    }
  }

  private decodeSlot(slot: number, address: number, word: number): void {
    const instruction = decode(word);
    this.put(slot, instruction ? operationOf(instruction) : Op.Illegal, address);
    this.addresses[slot + 1] = address + 4;
    this.words[slot] = word;
    this.instructions[slot] = instruction;
    if (!instruction) return;
    this.operands[slot] = isDirectJump(instruction)
      ? this.slotForJump(address, instruction.imm)
      : operandOf(instruction, address);
  }

  private slotForJump(from: number, distance: number): number {
    const target = distance === 0 ? -1 : this.knownSlotAt((from + distance) | 0);
    if (target >= 0) return target;
    this.put(this.words.push(0) - 1, distance === 0 ? Op.Spin : Op.Missing, from + distance);
    return this.instructions.push(undefined) - 1;
  }

  private put(slot: number, operation: number, address: number): void {
    this.plainOperations[slot] = this.operations[slot] = this.watchedOperations[slot] = operation;
    this.addresses[slot] = address;
  }
}
