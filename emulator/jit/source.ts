import { accessesCsr, type Instruction, isDirectJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import type { Isa } from '../../base/isa/isa';
import { isPlainCsrAccess } from '../hart/csr-file';
import type { CodeMemory } from '../memory/code-memory';

/** How an access is compiled. One that often fails moves on to the next. */
export const enum Caution {
  /** A load takes its address to lie in the flat range. */
  Flat,
  /** Through the page table, sharing one look at it with its neighbours. */
  Paged,
  /** With a look of its own, which also lets a store get past a shield. */
  Single,
  /** Not at all: it is for a device. */
  Interpreted,
}

/** The code as the compiler sees it: one table of operations, and what running that has shown. All arrays are by slot. */
export class Source {
  /** How often a jump or branch has led there, or `IS_ENTRY`. */
  readonly heat: Int32Array;
  readonly cautions: Uint8Array;

  /** Unless it `takesColdCode`, only what has run is compiled. */
  constructor(
    readonly code: CodeMemory,
    readonly operations: Int32Array,
    readonly takesColdCode: boolean,
    private readonly isa: Isa,
  ) {
    this.heat = new Int32Array(operations.length);
    this.cautions = new Uint8Array(operations.length);
  }

  /** Jumps to themselves, which end a run or skip time, are left to the interpreter with traps and breakpoints. */
  compilable(slot: number): Instruction | undefined {
    const instruction = slot < 0 ? undefined : this.code.instructions[slot];
    if (!instruction || this.operations[slot] !== this.code.plainOperations[slot]) return undefined;
    const caution: Caution = this.cautions[slot];
    if (caution === Caution.Interpreted) return undefined;
    if (instruction.spec.op > Op.Nothing)
      return accessesCsr(instruction) && isPlainCsrAccess(instruction, this.isa) ? instruction : undefined;
    return instruction.imm === 0 && isDirectJump(instruction) ? undefined : instruction;
  }

  /** Whether the interpreter, too, would leave the instruction to the machine. */
  needsMachine(slot: number): boolean {
    const op: Op = this.operations[slot] & 0xff;
    return op > Op.Nothing && op <= Op.Illegal && (op >= Op.Ecall || !this.compilable(slot));
  }

  isNeverCompiled(address: number): boolean {
    const slot = this.code.knownSlotAt(address | 0);
    const caution: Caution = this.cautions[slot];
    return slot >= 0 && (caution === Caution.Interpreted || this.needsMachine(slot));
  }

  hasRun(slot: number): boolean {
    return slot >= 0 && (this.takesColdCode || this.heat[slot] !== 0);
  }

  /** -1 if nothing is decoded there, here and below. */
  after(slot: number): number {
    const { code } = this;
    return code.instructions[slot + 1] ? slot + 1 : code.knownSlotAt(code.addresses[slot + 1]);
  }

  /** Of a branch or `jal`. */
  targetOf(slot: number, { imm }: Instruction): number {
    return this.code.knownSlotAt((this.code.addresses[slot] + imm) | 0);
  }
}
