import type { Board } from '../../base/board/board';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { type Instruction, writesCsr } from '../../base/isa/encoding';
import type { Isa } from '../../base/isa/isa';
import { mergeBits } from '../../base/isa/numbers';
import { highWord, lowWord, newCounter, setRunning, setWord } from '../../base/support/counter';
import { isPmpCsr, legalPmpValue } from './pmp';

/** The two clocks that the counters follow. */
export interface Clocks {
  readonly cycle: number;
  readonly retired: number;
}

const SUPERVISOR = 1 << 11;

const PLAIN_CSRS: readonly number[] = [Csr.Mscratch, Csr.Mepc, Csr.Mcause, Csr.Mtval, Csr.Mtvec];
const PLAIN_WHEN_READ: readonly number[] = [Csr.Mstatus, Csr.Mie];

/** Whether, in machine mode, it only moves a stored word, and cannot make an interrupt due. */
export function isPlainCsrAccess(instruction: Instruction, { isStandard }: Isa): boolean {
  if (isStandard && instruction.csr === Csr.Mtvec) return !writesCsr(instruction);
  return PLAIN_CSRS.includes(instruction.csr) || (!writesCsr(instruction) && PLAIN_WHEN_READ.includes(instruction.csr));
}

export class CsrFile {
  /** By CSR number, for those that just hold a word. */
  stored: Int32Array = new Int32Array(4096);
  /** Counts the times that the PMP may have changed. */
  pmpChanges = 0;
  /** Told of a write that asks for what the processor lacks, with nothing if a later one takes that back. */
  onWish?: (wish: 'supervisor mode' | 'paging' | undefined) => void;
  /** Told of each write of the program to a CSR that compiled code leaves to the machine, with the value that it asks for. */
  readonly writeListeners: ((csr: Csr, value: number) => void)[] = [];
  readonly counters = { mcycle: newCounter(0), minstret: newCounter(0) };

  constructor(
    private readonly clocks: Clocks,
    private readonly board: Board,
  ) {
    for (const { number, reset } of board.isa.csrs) this.stored[number] = reset;
  }

  /** Has no side effects. */
  read(csr: Csr): number {
    const { cycle, retired } = this.clocks;
    switch (csr) {
      case Csr.Mip:
        return this.board.lines.read(cycle);
      case Csr.Mcycle:
      case Csr.Cycle:
        return lowWord(this.counters.mcycle, cycle) | 0;
      case Csr.Mcycleh:
      case Csr.Cycleh:
        return highWord(this.counters.mcycle, cycle) | 0;
      case Csr.Minstret:
      case Csr.Instret:
        return lowWord(this.counters.minstret, retired) | 0;
      case Csr.Minstreth:
      case Csr.Instreth:
        return highWord(this.counters.minstret, retired) | 0;
      case Csr.Time:
        return this.board.time('low', cycle);
      case Csr.Timeh:
        return this.board.time('high', cycle);
      default:
        return this.stored[csr];
    }
  }

  /** What setting or clearing bits starts from. Levels are left out, or clearing one bit of `mip` would latch another. */
  readForUpdate(csr: Csr): number {
    return csr === Csr.Mip ? this.board.lines.readLatched(this.clocks.cycle) : this.read(csr);
  }

  /** `delay` is 1 for an instruction, whose own cycle is counted before its write, and 0 for an edit from outside. */
  write(csr: Csr, value: number, delay: 0 | 1): void {
    const { mcycle, minstret } = this.counters;
    const { cycle, retired } = this.clocks;
    switch (csr) {
      case Csr.Mip:
        return this.board.lines.write(value, cycle);
      case Csr.Mcycle:
      case Csr.Mcycleh:
        return setWord(mcycle, csr === Csr.Mcycle ? 'low' : 'high', value, -1, cycle + delay);
      case Csr.Minstret:
      case Csr.Minstreth:
        // A write to either half keeps its instruction from counting.
        setWord(minstret, csr === Csr.Minstret ? 'low' : 'high', value, -1, retired);
        minstret.since += delay;
        return;
      case Csr.Mcountinhibit:
        setRunning(mcycle, (value & 1) === 0, cycle + delay);
        setRunning(minstret, (value & 4) === 0, retired + delay);
        break;
      case Csr.Mstatus:
        if ((value ^ this.stored[csr]) & Mstatus.Mpp)
          this.onWish?.((value & Mstatus.Mpp) === SUPERVISOR ? 'supervisor mode' : undefined);
        if (~value & Mstatus.Mpp) value &= ~Mstatus.Mpp;
        break;
      case Csr.Satp:
        if (value < 0) this.onWish?.('paging');
        break;
    }
    if (isPmpCsr(csr)) [value, this.pmpChanges] = [legalPmpValue(this.stored, csr, value), this.pmpChanges + 1];
    const { isStandard, csrNumbered } = this.board.isa;
    // QEMU drops a write that asks for a reserved mode.
    if (!isStandard || csr !== Csr.Mtvec || !(value & 2))
      this.stored[csr] = mergeBits(this.stored[csr], value, csrNumbered(csr)?.writable ?? 0);
    if (isStandard && delay === 1) for (const listener of this.writeListeners) listener(csr, value);
  }
}
