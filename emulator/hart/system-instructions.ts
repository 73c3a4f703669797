import { Cause, Mode } from '../../base/isa/causes';
import { csrNumbered, isReadOnlyCsr, isUserCsr } from '../../base/isa/csrs';
import { type Instruction, writesCsr } from '../../base/isa/encoding';
import { accessesMemory, accessSize, Op } from '../../base/isa/instructions';
import { signExtend } from '../../base/isa/numbers';
import { type Bus } from '../memory/bus';
import { DISCARD_REGISTER } from '../memory/code-memory';
import type { Hart } from './hart';

function accessThroughBus(hart: Hart, { spec, rd, rs1, rs2, imm }: Instruction, bus: Bus): void {
  const { registers, cycle } = hart;
  const address = (registers[rs1] + imm) | 0;
  const size = accessSize(spec);
  if (spec.format === 'store') {
    bus.store(address, size, registers[rs2], cycle);
  } else {
    const value = bus.load(address, size, cycle);
    registers[rd || DISCARD_REGISTER] = spec.op === Op.Lb || spec.op === Op.Lh ? signExtend(value, 8 * size) : value;
  }
  hart.finish(2, hart.pc + 4);
}

/** Why a CSR instruction is illegal, if it is. */
export function csrViolation(instruction: Instruction, mode: Mode): string | undefined {
  if (!csrNumbered(instruction.csr)) return 'this machine has no such CSR';
  if (mode === Mode.User && !isUserCsr(instruction.csr)) return 'user mode may not access this CSR';
  return writesCsr(instruction) && isReadOnlyCsr(instruction.csr) ? 'this CSR is read-only' : undefined;
}

function accessCsr(hart: Hart, instruction: Instruction): void {
  if (csrViolation(instruction, hart.mode) !== undefined) return hart.trap(Cause.IllegalInstruction, 1);
  const { spec, rd, rs1, imm, csr } = instruction;
  const { registers, csrs } = hart;
  const operand = spec.format === 'csr' ? registers[rs1] : imm;
  const old = csrs.read(csr);
  if (spec.op === Op.Csrrw) {
    csrs.write(csr, operand, 1);
  } else if (writesCsr(instruction)) {
    const base = csrs.readForUpdate(csr);
    csrs.write(csr, spec.op === Op.Csrrs ? base | operand : base & ~operand, 1);
  }
  registers[rd || DISCARD_REGISTER] = old;
  hart.finish(1, hart.pc + 4);
}

/** Executes what the interpreter leaves: traps, `mret`, CSR instructions, and accesses that need the bus. */
export function executeUnusual(hart: Hart, instruction: Instruction | undefined, bus: Bus): void {
  if (!instruction) return hart.trap(Cause.IllegalInstruction, 1);
  if (accessesMemory(instruction.spec)) return accessThroughBus(hart, instruction, bus);
  const privileged = hart.mode === Mode.Machine;
  switch (instruction.spec.op) {
    case Op.Ecall:
      return hart.trap(privileged ? Cause.MachineEcall : Cause.UserEcall, 1);
    case Op.Ebreak:
      return hart.trap(Cause.Breakpoint, 1);
    case Op.Mret:
      return privileged ? hart.returnFromTrap() : hart.trap(Cause.IllegalInstruction, 1);
    default:
      return accessCsr(hart, instruction);
  }
}
