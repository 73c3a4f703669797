import type { Board } from '../../base/board/board';
import { type Cause, Mode, trapTarget } from '../../base/isa/causes';
import { Csr, CSRS, Mstatus } from '../../base/isa/csrs';
import { DISCARD_REGISTER } from '../memory/code-memory';
import type { CallStack } from './call-stack';
import { CsrFile } from './csr-file';

/** Told of each trap and each `mret`, once it has taken effect. */
export interface TrapObserver {
  trapped(cause: Cause, from: Mode): void;
  returned(): void;
}

/** The processor's state. Addresses and register values are signed words throughout. */
export class Hart {
  /** Replaced once, when code is first compiled: keep no reference to it across a run. */
  registers: Int32Array = new Int32Array(DISCARD_REGISTER + 1);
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
  /** Calls are followed only while this is set. */
  calls?: CallStack;
  observer?: TrapObserver;

  constructor(
    public pc: number,
    board: Board,
  ) {
    this.csrs = new CsrFile(this, board);
  }

  get retired(): number {
    return this.instructions - this.traps;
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
    for (const { number } of CSRS) this.csrs.write(number, 0, 0);
  }

  /** Ends the instruction at `pc`. */
  finish(cycles: number, nextPc: number): void {
    this.previousPc = this.pc;
    this.pc = nextPc | 0;
    this.cycle += cycles;
    this.instructions++;
  }

  /** Ends the instruction at `pc` in a trap. */
  trap(cause: Cause, cycles: number): void {
    const { stored } = this.csrs;
    const from = this.mode;

    stored[Csr.Mstatus] = (stored[Csr.Mstatus] & Mstatus.Mie ? Mstatus.Mpie : 0) | (from << 11);
    stored[Csr.Mepc] = this.pc;
    stored[Csr.Mcause] = cause;
    stored[Csr.Mtval] = 0;
    this.mode = Mode.Machine;
    this.finish(cycles, trapTarget(stored[Csr.Mtvec], cause));
    this.traps++;
    this.lastTrapAt = this.instructions;
    this.observer?.trapped(cause, from);
  }

  returnFromTrap(): void {
    const { stored } = this.csrs;
    const status = stored[Csr.Mstatus];
    this.mode = status & Mstatus.Mpp ? Mode.Machine : Mode.User;
    stored[Csr.Mstatus] = Mstatus.Mpie | (status & Mstatus.Mpie ? Mstatus.Mie : 0);
    this.finish(1, stored[Csr.Mepc]);
    this.observer?.returned();
  }
}
