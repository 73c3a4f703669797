import { accessesCsr, type Instruction, writesCsr } from '../../base/isa/encoding';
import { accessesMemory, accessSize, isDivision, Op } from '../../base/isa/instructions';
import type { Isa } from '../../base/isa/isa';
import { Page } from '../memory/data-memory';
import { At, CALL_BYTES } from './arena';
import { Local } from './locals';
import type { Block, Region } from './region';
import { COUNTERPART, popRegister, pushIsSpecialDivision, pushRegister, pushResult } from './translate';
import { type FunctionWriter, Wasm } from './wasm';

export const EXIT = 'exit';
export const DISPATCH = 'dispatch';

/** Accesses through one register share a look at the page table if they lie this close, as in a stack frame. */
const WIDEST_WINDOW = 256;

/** The offsets from a register that are known to lie in one page of plain memory, until the instruction `last`. */
interface Window {
  low: number;
  high: number;
  last: number;
  isWritten: boolean;
}

export interface CodeOptions {
  readonly followsCalls: boolean;
  readonly checksAlignment: boolean;
  /** With the standard one, code lies among the data. */
  readonly isa: Isa;
}

/** Goes to an address, which need not be in the region; if `conditional`, only when the stack says so. */
export type Jump = (target: number, conditional: boolean) => void;

/** Writes one block. Whatever is not the plain case leaves the function, with that instruction not yet begun. */
export class BlockWriter {
  private readonly windows = new Map<number, Window>();
  private index: number;
  private isModeChecked = false;

  constructor(
    private readonly out: FunctionWriter,
    private readonly region: Region,
    private readonly block: Block,
    private readonly options: CodeOptions,
    private readonly jump: Jump,
  ) {
    this.index = block.first;
  }

  private get address(): number {
    return this.region.addresses[this.index];
  }

  private get nextAddress(): number {
    return this.address + (this.region.instructions[this.index] as Instruction).size;
  }

  write(): void {
    const { out, region, block } = this;
    out.increase(Local.Accesses, region.accessesLeft[block.first]);
    out.get(Local.Left).by(Wasm.Sub, region.cyclesLeft[block.first]).tee(Local.Left).by(Wasm.LtS, 0);
    this.leaveIf();
    for (; ; this.index++) {
      const instruction = region.instructions[this.index] as Instruction;
      if (instruction.spec.op === Op.Jal) return this.directJump(instruction);
      if (instruction.spec.op === Op.Jalr) return this.indirectJump(instruction);
      this.plain(instruction);
      if (this.index + 1 < block.end) continue;
      out.constant(this.address).set(Local.PreviousPc);
      if (instruction.spec.format === 'branch') this.jump(this.address + instruction.imm, true);
      return this.jump(this.nextAddress, false);
    }
  }

  private leaveIf(): void {
    const { out, region, index, address } = this;
    out
      .open(Wasm.If)
      .increase(Local.Left, region.cyclesLeft[index])
      .increase(Local.Accesses, -region.accessesLeft[index]);
    if (index > this.block.first) out.constant(region.addresses[index - 1]).set(Local.PreviousPc);
    out.constant(address).set(Local.Pc).branch(EXIT).close();
  }

  private plain(instruction: Instruction): void {
    const { spec, rd } = instruction;
    if (spec.op === Op.Nothing) return;
    if (accessesMemory(spec)) return this.access(instruction);
    if (accessesCsr(instruction)) return this.accessCsr(instruction);
    if (isDivision(spec)) {
      pushIsSpecialDivision(this.out, instruction);
      this.leaveIf();
    }
    pushResult(this.out, instruction, this.address);
    if (spec.format !== 'branch') popRegister(this.out, rd);
  }

  private windowFrom({ rs1: base, imm: first }: Instruction): Window {
    const window = { low: first, high: first, last: this.index, isWritten: false };
    for (let index = this.index; index < this.block.end; index++) {
      const { spec, rd, rs1, imm } = this.region.instructions[index] as Instruction;
      if (accessesMemory(spec) && rs1 === base) {
        const [low, high] = [Math.min(window.low, imm), Math.max(window.high, imm + accessSize(spec))];
        if (high - low > WIDEST_WINDOW) break;
        Object.assign(window, { low, high, last: index, isWritten: window.isWritten || spec.format === 'store' });
      }
      if (rd === base && base !== 0) break;
    }
    return window;
  }

  private openWindow(instruction: Instruction): Window {
    const { out } = this;
    const window = this.windowFrom(instruction);
    const place = Local.Places + instruction.rs1;
    pushRegister(out, instruction.rs1).by(Wasm.Add, window.low).tee(Local.Scratch);
    out
      .by(Wasm.ShrU, Page.Bits)
      .by(Wasm.Shl, 2)
      .access(Wasm.Load, window.isWritten ? At.Writable : At.Readable);
    out.tee(place).op(Wasm.Eqz);
    this.leaveIf();
    out.get(Local.Scratch).by(Wasm.And, Page.OffsetMask).set(Local.Scratch);
    if (window.high - window.low > 1) {
      out.get(Local.Scratch).by(Wasm.GtU, Page.Size - (window.high - window.low));
      this.leaveIf();
    }
    if (window.isWritten && this.options.isa.isStandard) {
      out.get(Local.Scratch).get(place).by(Wasm.And, Page.OffsetMask).op(Wasm.LtU);
      this.leaveIf();
      out.get(place).by(Wasm.And, ~Page.OffsetMask).set(place);
    }
    out.get(place).get(Local.Scratch).op(Wasm.Add).set(place);
    this.windows.set(instruction.rs1, window);
    return window;
  }

  private access(instruction: Instruction): void {
    const { out } = this;
    const { spec, rd, rs1, rs2, imm } = instruction;
    if (this.options.checksAlignment && accessSize(spec) > 1) {
      pushRegister(out, rs1)
        .by(Wasm.Add, imm)
        .by(Wasm.And, accessSize(spec) - 1);
      this.leaveIf();
    }
    const known = this.windows.get(rs1);
    const { low } = known && known.last >= this.index ? known : this.openWindow(instruction);
    out.get(Local.Places + rs1);
    if (spec.format === 'store') pushRegister(out, rs2);
    out.access(COUNTERPART[spec.op] as Wasm, At.Pool + imm - low);
    if (spec.format === 'load') popRegister(out, rd);
  }

  private accessCsr(instruction: Instruction): void {
    const { out } = this;
    const { spec, rd, rs1, imm, csr } = instruction;
    if (!this.isModeChecked) {
      out.get(Local.IsUser);
      this.leaveIf();
      this.isModeChecked = true;
    }
    out
      .constant(0)
      .access(Wasm.Load, At.Csrs + 4 * csr)
      .set(Local.Scratch);
    if (writesCsr(instruction)) {
      const writable = this.options.isa.csrNumbered(csr)?.writable ?? 0;
      out.constant(0);
      (spec.format === 'csr' ? pushRegister(out, rs1) : out.constant(imm)).by(Wasm.And, writable);
      if (spec.op === Op.Csrrc) out.by(Wasm.Xor, -1);
      out.get(Local.Scratch);
      if (spec.op === Op.Csrrw) out.by(Wasm.And, ~writable);
      out.op(spec.op === Op.Csrrc ? Wasm.And : Wasm.Or).access(Wasm.Store, At.Csrs + 4 * csr);
    }
    popRegister(out.get(Local.Scratch), rd);
  }

  private directJump({ rd, imm }: Instruction): void {
    if (this.options.followsCalls && rd !== 0) {
      this.out.constant(this.address + imm).set(Local.Pc);
      this.noteCall();
    }
    this.link(rd);
    this.jump(this.address + imm, false);
  }

  private indirectJump({ rd, rs1, imm }: Instruction): void {
    pushRegister(this.out, rs1).by(Wasm.Add, imm).by(Wasm.And, ~1).tee(Local.Pc).by(Wasm.Eq, this.address);
    this.leaveIf();
    if (this.options.followsCalls && rd !== 0) this.noteCall();
    else if (this.options.followsCalls) this.noteReturn();
    this.link(rd);
    this.out.branch(DISPATCH);
  }

  private link(rd: number): void {
    popRegister(this.out.constant(this.nextAddress), rd);
    this.out.constant(this.address).set(Local.PreviousPc);
  }

  private noteCall(): void {
    const { out } = this;
    out.get(Local.CallBytes).by(Wasm.Eq, At.Readable - At.Calls);
    this.leaveIf();
    out.get(Local.CallBytes).constant(this.nextAddress).access(Wasm.Store, At.Calls);
    out
      .get(Local.CallBytes)
      .get(Local.Pc)
      .by(Wasm.Or, Number(this.nextAddress - this.address === 2))
      .access(Wasm.Store, At.Calls + 4);
    out.increase(Local.CallBytes, CALL_BYTES);
  }

  private noteReturn(): void {
    const { out } = this;
    out
      .get(Local.CallBytes)
      .access(Wasm.Load, At.Calls - CALL_BYTES)
      .get(Local.Pc)
      .op(Wasm.Ne);
    this.leaveIf();
    out.increase(Local.CallBytes, -CALL_BYTES);
  }
}
