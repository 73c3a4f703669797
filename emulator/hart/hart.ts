import type { Board } from '../../base/board/board';
import { type Cause, Mode, trapTarget } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import type { Isa } from '../../base/isa/isa';
import { DISCARD_REGISTER } from '../memory/code-memory';
import type { CallStack } from './call-stack';
import { CsrFile } from './csr-file';
import type { Protection } from './protection';

/** Told of each trap and each `mret`, once it has taken effect. */
export interface TrapObserver {
  trapped(cause: Cause, from: Mode): void;
  returned(): void;
}

const TRAP_BITS = Mstatus.Mie | Mstatus.Mpie | Mstatus.Mpp;

/** The processor's state. Addresses and register values are signed words throughout. */
export class Hart {
  /** Replaced once, when code is first compiled: keep no reference to it across a run. */
  registers: Int32Array = new Int32Array(DISCARD_REGISTER + 1);
  /** The same without the one for discarded results. */
  ownRegisters: Int32Array = this.registers.subarray(0, 32);
  readonly csrs: CsrFile;
  mode = Mode.Machine;
  /** The cycles that have passed. */
  cycle = 0;
  /** Instructions begun, also those that ended in a trap. */
  instructions = 0;
  traps = 0;
  /** The value of `instructions` just after the last trap. */
  lastTrapAt = -1;
  /** The address of the last instruction begun. */
  previousPc = 0;
  /** The instruction that led to the last address which could not be fetched. It is no part of the machine's state. */
  beforeFetchFault = 0;
  /** After `wfi`, until an interrupt is pending. */
  isAsleep = false;
  /** The last `wfi`, as it ended. It is never changed in place. */
  sleptAfter = { cycle: 0, instructions: -1 };
  /** The address that `lr.w` has reserved, or -1. */
  reserved = -1;
  readonly isa: Isa;
  /** On a board where accesses can fail. */
  protection?: Protection;
  /** Calls are followed only while this is set. */
  calls?: CallStack;
  observer?: TrapObserver;

  constructor(
    public pc: number,
    board: Board,
  ) {
    this.isa = board.isa;
    this.csrs = new CsrFile(this, board);
  }

  get retired(): number {
    return this.instructions - this.traps;
  }

  /** The cycle at which the last instruction ended. */
  get lastWork(): number {
    return this.sleptAfter.instructions === this.instructions ? this.sleptAfter.cycle : this.cycle;
  }

  get justTrapped(): boolean {
    return this.lastTrapAt === this.instructions;
  }

  /** The bits of `mie` that can interrupt in the present mode. */
  get enabledInterrupts(): number {
    const { stored } = this.csrs;
    return this.mode === Mode.User || stored[Csr.Mstatus] & Mstatus.Mie ? stored[Csr.Mie] : 0;
  }

  /** At a reset label, where `pc` stays. */
  reset(): void {
    this.registers.fill(0);
    this.mode = Mode.Machine;
    for (const { number } of this.isa.csrs) this.csrs.write(number, 0, 0);
  }

  /** Ends the instruction at `pc`. */
  finish(cycles: number, nextPc: number): void {
    this.previousPc = this.pc;
    this.pc = nextPc | 0;
    this.cycle += cycles;
    this.instructions++;
  }

  /** Ends the instruction at `pc` in a trap. The course's processor tells no `detail`. */
  trap(cause: Cause, cycles: number, detail = 0): void {
    const { stored } = this.csrs;
    const from = this.mode;

    const status = stored[Csr.Mstatus];
    stored[Csr.Mstatus] = (status & ~TRAP_BITS) | (status & Mstatus.Mie ? Mstatus.Mpie : 0) | (from << 11);
    stored[Csr.Mepc] = this.pc;
    stored[Csr.Mcause] = cause;
    stored[Csr.Mtval] = this.isa.isStandard ? detail : 0;
    this.reserved = -1;
    this.mode = Mode.Machine;
    this.finish(cycles, trapTarget(stored[Csr.Mtvec], cause));
    this.traps++;
    this.lastTrapAt = this.instructions;
    this.observer?.trapped(cause, from);
  }

  fallAsleep(): void {
    this.finish(1, this.pc + 4);
    this.isAsleep = true;
    this.sleptAfter = { cycle: this.cycle, instructions: this.instructions };
  }

  returnFromTrap(): void {
    const { stored } = this.csrs;
    const status = stored[Csr.Mstatus];
    this.mode = status & Mstatus.Mpp ? Mode.Machine : Mode.User;
    const kept = status & ~TRAP_BITS & (this.mode === Mode.Machine ? -1 : ~Mstatus.Mprv);
    this.reserved = -1;
    stored[Csr.Mstatus] = kept | Mstatus.Mpie | (status & Mstatus.Mpie ? Mstatus.Mie : 0);
    this.finish(1, stored[Csr.Mepc]);
    this.observer?.returned();
  }
}
