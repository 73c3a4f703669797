import { accessesCsr, type Instruction, isJump, writesCsr } from '../../base/isa/encoding';
import { accessesMemory, cyclesOf, isDivision, Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import { AccessWriter, type Guard } from './access-writer';
import { At, CALL_BYTES } from './arena';
import type { Block } from './blocks';
import type { Context } from './context';
import { COUNTER_SHIFT, Parameter, pushCell, type SideExit } from './linker';
import { pushIsSpecialDivision, pushResult } from './translate';
import { type FunctionWriter, Wasm } from './wasm';

export interface Jumps {
  /** To a block of the region or, without one, to an address. If `isConditional`, only when the stack says so. */
  to(block: Block | undefined, address: number, isConditional: boolean): void;
  /** To the address in `Context.target`. */
  toTarget(): void;
}

/**
 * Writes one block. Whatever is not the plain case takes a side exit. That goes back to the last point after which
 * nothing has been stored, and the interpreter does the rest again; so registers need be written back only there.
 */
export class BlockWriter implements Guard {
  private readonly accesses: AccessWriter;
  private index = 0;
  private cycles = 0;
  /** The point to go back to, and whether something has been stored since. */
  private point = { index: 0, cycles: 0 };
  private hasStored = false;
  private exit?: { readonly code: number; readonly guarded: number[] };
  private isModeChecked = false;

  constructor(
    private readonly context: Context,
    private readonly block: Block,
    private readonly jumps: Jumps,
  ) {
    this.accesses = new AccessWriter(context, block, this);
  }

  private get slot(): number {
    return this.block.slots[this.index];
  }

  private get address(): number {
    return this.context.source.code.addresses[this.slot];
  }

  private get nextAddress(): number {
    return (this.address + this.block.instructions[this.index].size) | 0;
  }

  write(): void {
    const { block } = this;
    const { out, sideExit } = this.context;
    if (block.reach !== 0) {
      // A cycle stays for the interpreter, so that it is the one to end a run and say which instruction came last.
      out
        .constant(this.newExit().code)
        .get(Parameter.Counter)
        .constant((block.reach + 1) << COUNTER_SHIFT, Wasm.WideConst);
      out.op(Wasm.WideLtS).branch(sideExit, Wasm.BrIf).op(Wasm.Drop);
    }
    for (; ; this.index++) {
      const instruction = block.instructions[this.index];
      if (isJump(instruction)) return this.jump(instruction);
      if (instruction.spec.format === 'branch') break;
      this.plain(instruction);
      this.cycles += cyclesOf(instruction.spec);
      if (this.index + 1 === block.slots.length) break;
    }
    this.settle();
    if (block.last.spec.format === 'branch') {
      pushResult(out, this.context.registers, block.last, this.address);
      this.jumps.to(block.taken, this.address + block.last.imm, true);
    }
    this.jumps.to(block.next, this.nextAddress, false);
  }

  begin(slots: readonly number[]): void {
    if (this.hasStored) {
      this.context.registers.writeBack();
      this.point = { index: this.index, cycles: this.cycles };
      this.hasStored = false;
      this.exit = undefined;
    }
    this.exit ??= this.newExit();
    for (const slot of slots) this.exit.guarded.push(slot);
    this.context.out.constant(this.exit.code);
  }

  leaveIf(): void {
    this.context.out.branch(this.context.sideExit, Wasm.BrIf);
  }

  end(): void {
    this.context.out.op(Wasm.Drop);
  }

  private leaveWhen(pushCondition: () => void): void {
    this.begin([this.slot]);
    pushCondition();
    this.leaveIf();
    this.end();
  }

  private newExit(): { code: number; guarded: number[] } {
    const { index, cycles } = this.point;
    const { slots } = this.block;
    const previousPc = index === 0 ? undefined : this.context.source.code.addresses[slots[index - 1]];
    const exit: SideExit = { slot: slots[index], previousPc, cycles, accesses: cycles - index, guarded: [] };
    return { code: 2 * this.context.linker.sideExits.push(exit) - 1, guarded: exit.guarded };
  }

  /** After this, nothing in the block can fail. */
  private settle(): void {
    const { cycles, slots } = this.block;
    const change = cycles - slots.length - (cycles << COUNTER_SHIFT);
    this.context.registers.writeBack();
    this.context.out.get(Parameter.Counter).constant(change, Wasm.WideConst).op(Wasm.WideAdd).set(Parameter.Counter);
  }

  private plain(instruction: Instruction): void {
    const { out, registers } = this.context;
    const { spec, rd } = instruction;
    if (spec.op === Op.Nothing) return;
    if (accessesMemory(spec)) {
      this.accesses.write(this.index);
      this.hasStored ||= spec.format === 'store';
    } else if (accessesCsr(instruction)) this.accessCsr(instruction);
    else {
      if (isDivision(spec)) this.leaveWhen(() => pushIsSpecialDivision(registers, instruction));
      pushResult(out, registers, instruction, this.address);
      registers.pop(rd);
    }
  }

  private accessCsr(instruction: Instruction): void {
    const { out, registers, scratch, isa } = this.context;
    const { spec, rd, rs1, imm, csr } = instruction;
    if (!this.isModeChecked) this.leaveWhen(() => out.load(At.IsUser));
    this.isModeChecked = true;
    out.load(At.Csrs + 4 * csr).set(scratch);
    if (writesCsr(instruction)) {
      const writable = isa.csrNumbered(csr)?.writable ?? 0;
      out.constant(0);
      (spec.format === 'csr' ? registers.push(rs1) : out.constant(imm)).by(Wasm.And, writable);
      if (spec.op === Op.Csrrc) out.by(Wasm.Xor, -1);
      out.get(scratch);
      if (spec.op === Op.Csrrw) out.by(Wasm.And, ~writable);
      out.op(spec.op === Op.Csrrc ? Wasm.And : Wasm.Or).access(Wasm.Store, At.Csrs + 4 * csr);
      this.hasStored = true;
    }
    out.get(scratch);
    registers.pop(rd);
  }

  private jump({ spec, rd, rs1, imm }: Instruction): void {
    const { out, registers, target, followsCalls } = this.context;
    const { inlinedTarget, taken } = this.block;
    const known = spec.op === Op.Jal ? (this.address + imm) | 0 : inlinedTarget;
    // A jump to itself may be the end of the run, and a function may return elsewhere than to its call.
    if (spec.op === Op.Jalr)
      this.leaveWhen(() =>
        registers
          .push(rs1)
          .by(Wasm.Add, imm)
          .by(Wasm.And, ~1)
          .tee(target)
          .by(known === undefined ? Wasm.Eq : Wasm.Ne, known ?? this.address),
      );
    else if (rd !== 0) out.constant(this.address + imm).set(target);
    if (followsCalls && rd !== 0) this.noteCall();
    else if (followsCalls && spec.op === Op.Jalr) this.noteJump(rs1);
    out.constant(this.nextAddress);
    registers.pop(rd);
    this.settle();
    if (known !== undefined && !this.block.endsInCall) return this.jumps.to(taken, known, false);
    if (rd !== 0) return this.call(known);
    out.storeConstant(At.PreviousPc, this.address);
    if (rs1 === Register.Ra || rs1 === Register.T0) out.storeLocal(At.Pc, target).branch(this.context.done);
    else this.jumps.toTarget();
  }

  /** The host's stack is only a guess at where the callee returns to. If that is wrong, this function returns too. */
  private call(known: number | undefined): void {
    const { out, target, scratch, linker, directory, done, self } = this.context;
    const own = known === undefined ? undefined : self.entries.get(known);
    // A call of this very function is sure to find code there, and need say where it goes only if it is not made.
    const isSure = own !== undefined && !this.context.checksAlignment;
    if (isSure) out.get(Parameter.Room).op(Wasm.Eqz).open(Wasm.If);
    out.storeLocal(At.Pc, target).storeConstant(At.PreviousPc, this.address);
    if (isSure) out.branch(done).close();
    else out.get(Parameter.Room).op(Wasm.Eqz).branch(done, Wasm.BrIf);
    if (own !== undefined) {
      out.constant(own).get(Parameter.Counter).get(Parameter.Room).by(Wasm.Sub, 1).call(self.number);
    } else {
      const cell = known === undefined ? At.Cells : linker.cellOf(directory, known);
      if (known === undefined) pushCell(out.constant(directory), target).set(scratch);
      const pushHalf = (half: number): FunctionWriter =>
        (known === undefined ? out.get(scratch) : out.constant(0)).access(Wasm.Load16U, cell + half);
      pushHalf(2).get(Parameter.Counter).get(Parameter.Room).by(Wasm.Sub, 1);
      pushHalf(0).callThroughTable(Wasm.CallIndirect);
    }
    out.set(Parameter.Counter);
    if (!this.block.next) return void out.branch(done);
    out.load(At.Pc).by(Wasm.Ne, this.nextAddress).branch(done, Wasm.BrIf);
    this.jumps.to(this.block.next, this.nextAddress, false);
  }

  private noteCall(): void {
    const { out, target, scratch } = this.context;
    this.leaveWhen(() =>
      out
        .load(At.CallBytes)
        .tee(scratch)
        .by(Wasm.Eq, At.Readable - At.Calls),
    );
    out.get(scratch).constant(this.nextAddress).access(Wasm.Store, At.Calls);
    out
      .get(scratch)
      .get(target)
      .by(Wasm.Or, Number(this.block.last.size === 2))
      .access(Wasm.Store, At.Calls + 4);
    out.constant(0).get(scratch).by(Wasm.Add, CALL_BYTES).access(Wasm.Store, At.CallBytes);
  }

  /** A jump can be a return only if it leads to just after a call. One through `ra` is taken to be meant as one. */
  private noteJump(register: Register): void {
    const { out, target, scratch, directory } = this.context;
    if (register !== Register.Ra && register !== Register.T0)
      return this.leaveWhen(() =>
        pushCell(out.constant(directory), target).access(Wasm.Load, At.Cells).by(Wasm.LeS, 0),
      );
    this.leaveWhen(() =>
      out
        .load(At.CallBytes)
        .tee(scratch)
        .access(Wasm.Load, At.Calls - CALL_BYTES)
        .get(target)
        .op(Wasm.Ne),
    );
    out.constant(0).get(scratch).by(Wasm.Sub, CALL_BYTES).access(Wasm.Store, At.CallBytes);
  }
}
