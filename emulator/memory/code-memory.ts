import { type Instruction, upperValue } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';

/** Writes to x0 go to a register that nothing reads. */
export const DISCARD_REGISTER = 32;

export type InstructionTest = (instruction: Instruction) => boolean;

export const operationOf = ({ spec, rd, rs1, rs2 }: Instruction): number =>
  spec.op | ((rd || DISCARD_REGISTER) << 8) | (rs1 << 16) | (rs2 << 24);

/** For any instruction but a branch or `jal`. */
export const operandOf = (instruction: Instruction, address: number): number =>
  instruction.spec.format === 'upper' ? upperValue(instruction, address) : instruction.imm;

/**
 * Code, predecoded into slots. The instruction after a slot's is in the next slot.
 *
 * A slot's operation is `op | rd << 8 | rs1 << 16 | rs2 << 24`. Its operand is the immediate, the finished result of
 * `lui` and `auipc`, or the slot that a branch or `jal` leads to. Slots for `Op.Missing` and `Op.Spin` stand at the
 * end of each stretch of code and at targets that need them, so that the interpreter checks for neither.
 */
export abstract class CodeMemory {
  abstract readonly plainOperations: Int32Array;
  /** The same with `Op.ResetLabel` where the machine has to reset, and with `Op.Breakpoint` at marks. */
  abstract readonly operations: Int32Array;
  /** Those with `Op.Breakpoint` also where a run has to stop, or to tell of a probe. */
  abstract readonly watchedOperations: Int32Array;
  abstract readonly operands: Int32Array;
  abstract readonly addresses: Int32Array;
  /** Stands for the present way from addresses to slots, where there are several. */
  abstract readonly view: object;
  readonly words: number[] = [];
  readonly instructions: (Instruction | undefined)[] = [];
  breakpointChanges = 0;
  /** Counts the times that all slots have been given up. */
  generation = 0;
  /** Addresses. */
  private breakpoints = new Set<number>();
  private readonly probes = new Set<number>();
  private readonly marks = new Set<number>();
  private breaksAt?: InstructionTest;

  /** -1 if no instruction can be fetched there. */
  abstract slotAt(address: number): number;
  /** The same, but -1 too where that would take work. */
  abstract knownSlotAt(address: number): number;
  abstract wordAt(address: number): number | undefined;
  abstract instructionAt(address: number): Instruction | undefined;
  /** The slots that hold the instruction at an address. */
  protected abstract slotsAt(address: number): number[];

  /** The address of the instruction after the one here. */
  after(address: number): number {
    return (address + (this.instructionAt(address)?.size ?? 4)) | 0;
  }

  /** Of the instructions that have slots. */
  addressesWhere(test: InstructionTest): number[] {
    return this.instructions.flatMap((instruction, slot) =>
      instruction && test(instruction) ? [this.addresses[slot]] : [],
    );
  }

  hasBreakpoint(address: number): boolean {
    if (this.breakpoints.size > 0 && this.breakpoints.has(address | 0)) return true;
    const instruction = this.breaksAt && this.instructionAt(address);
    return instruction !== undefined && this.breaksAt?.(instruction) === true;
  }

  /** Replaces all breakpoints: those at the addresses, and those at each instruction that passes a test. */
  setBreakpoints(addresses: Iterable<number>, breaksAt?: InstructionTest): void {
    const before = [...this.breakpoints, ...(this.breaksAt ? this.addressesWhere(this.breaksAt) : [])];
    this.breakpoints = new Set(Array.from(addresses, (address) => address | 0));
    this.breaksAt = breaksAt;
    for (const address of [...before, ...this.breakpoints, ...(breaksAt ? this.addressesWhere(breaksAt) : [])])
      this.update(address);
  }

  hasProbe(slot: number): boolean {
    return this.watchedOperations[slot] === Op.Breakpoint && this.probes.has(this.addresses[slot]);
  }

  /** A probe is a breakpoint that does not stop the run. */
  setProbe(address: number, isOn: boolean): void {
    if (this.slotsAt(address).some((slot) => this.operations[slot] === Op.ResetLabel)) return;
    this.probes[isOn ? 'add' : 'delete'](address | 0);
    this.update(address);
  }

  hasMark(slot: number): boolean {
    return this.operations[slot] === Op.Breakpoint;
  }

  /** A mark is a probe that tells also while a run is repeated. It stays for good. */
  setMark(address: number): void {
    this.marks.add(address | 0);
    this.update(address);
  }

  /** Gives a slot the breakpoint, probe or mark of its address. */
  protected watch(slot: number): void {
    const address = this.addresses[slot];
    if (this.marks.size > 0 && this.marks.has(address)) this.operations[slot] = Op.Breakpoint;
    this.watchedOperations[slot] =
      (this.probes.size > 0 && this.probes.has(address)) || this.hasBreakpoint(address)
        ? Op.Breakpoint
        : this.operations[slot];
  }

  private update(address: number): void {
    this.breakpointChanges++;
    for (const slot of this.slotsAt(address)) this.watch(slot);
  }
}
