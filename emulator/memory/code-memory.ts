import type { CodeSegment } from '../../base/board/image';
import { decode, type Instruction, isDirectJump, upperValue } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';

/** Writes to x0 go to a register that nothing reads. */
export const DISCARD_REGISTER = 32;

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

/**
 * The programs, predecoded into slots. Code never changes on this machine, so that is done once.
 *
 * A slot's operation is `op | rd << 8 | rs1 << 16 | rs2 << 24`. Its operand is the immediate, the finished result of
 * `lui` and `auipc`, or the slot that a branch or `jal` leads to. Slots for `Op.Missing` and `Op.Spin` stand at the
 * end of each program and at targets that need them, so that the interpreter checks for neither.
 */
export class CodeMemory {
  readonly plainOperations: Int32Array;
  /** The same with `Op.ResetLabel` where the machine has to reset. */
  readonly operations: Int32Array;
  /** Those with `Op.Breakpoint` where a run has to stop, or to tell of a probe. */
  readonly watchedOperations: Int32Array;
  readonly operands: Int32Array;
  readonly addresses: Int32Array;
  readonly words: number[] = [];
  readonly instructions: (Instruction | undefined)[] = [];
  breakpointChanges = 0;
  private readonly placements: Placement[] = [];
  /** Slots. */
  private breakpoints = new Set<number>();
  private readonly probes = new Set<number>();

  constructor(segments: readonly CodeSegment[], resetAddresses: Iterable<number>) {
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
      const { spec, rd, rs1, rs2, imm } = instruction;
      const address = addresses[slot];
      operations[slot] = spec.op | ((rd || DISCARD_REGISTER) << 8) | (rs1 << 16) | (rs2 << 24);
      if (isDirectJump(instruction)) {
        const target = imm === 0 ? addSlot(Op.Spin, address) : this.slotAt(address + imm);
        operands[slot] = target < 0 ? addSlot(Op.Missing, address + imm) : target;
      } else {
        operands[slot] = spec.format === 'upper' ? upperValue(instruction, address) : imm;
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

  /** -1 if no instruction is there. */
  slotAt(address: number): number {
    const { placements } = this;
    for (let index = 0; index < placements.length; index++) {
      const placement = placements[index];
      const offset = (address - placement.address) | 0;
      if (offset >= 0 && offset < placement.bytes) return offset & 3 ? -1 : placement.firstSlot + (offset >> 2);
    }
    return -1;
  }

  wordAt(address: number): number | undefined {
    return this.words[this.slotAt(address)];
  }

  instructionAt(address: number): Instruction | undefined {
    return this.instructions[this.slotAt(address)];
  }

  addressesWhere(test: (instruction: Instruction) => boolean): number[] {
    return this.instructions.flatMap((instruction, slot) =>
      instruction && test(instruction) ? [this.addresses[slot]] : [],
    );
  }

  hasBreakpoint(address: number): boolean {
    return this.breakpoints.size > 0 && this.breakpoints.has(this.slotAt(address));
  }

  /** Replaces all breakpoints. */
  setBreakpoints(addresses: Iterable<number>): void {
    const before = this.breakpoints;
    this.breakpoints = new Set(Array.from(addresses, (address) => this.slotAt(address)).filter((slot) => slot >= 0));
    for (const slot of [...before, ...this.breakpoints]) this.mark(slot);
  }

  hasProbe(slot: number): boolean {
    return this.watchedOperations[slot] === Op.Breakpoint && this.probes.has(slot);
  }

  /** A probe is a breakpoint that does not stop the run. */
  setProbe(address: number, isOn: boolean): void {
    const slot = this.slotAt(address);
    if (slot < 0 || this.operations[slot] === Op.ResetLabel) return;
    this.probes[isOn ? 'add' : 'delete'](slot);
    this.mark(slot);
  }

  private mark(slot: number): void {
    this.breakpointChanges++;
    this.watchedOperations[slot] =
      this.breakpoints.has(slot) || this.probes.has(slot) ? Op.Breakpoint : this.operations[slot];
  }
}
