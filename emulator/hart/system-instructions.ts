import { ATOMIC_OPERATIONS, atomicCode, LOAD_RESERVED, STORE_CONDITIONAL } from '../../base/isa/atomics';
import { Cause, Mode } from '../../base/isa/causes';
import { Csr, isReadOnlyCsr, isUserCsr } from '../../base/isa/csrs';
import { type Instruction, writesCsr } from '../../base/isa/encoding';
import { accessesMemory, accessSize, Op } from '../../base/isa/instructions';
import { COURSE_ISA } from '../../base/isa/isa';
import { signExtend } from '../../base/isa/numbers';
import type { Bus } from '../memory/bus';
import { DISCARD_REGISTER } from '../memory/code-memory';
import type { Hart } from './hart';

function accessThroughBus(hart: Hart, { spec, rd, rs1, rs2, imm, size: length }: Instruction, bus: Bus): void {
  const { registers, cycle } = hart;
  const address = (registers[rs1] + imm) | 0;
  const size = accessSize(spec);
  const isStore = spec.format === 'store';
  if (hart.protection?.allows(address, size, isStore) === false)
    return hart.trap(isStore ? Cause.StoreFault : Cause.LoadFault, 2, address);
  if (isStore) {
    bus.store(address, size, registers[rs2], cycle);
  } else {
    const value = bus.load(address, size, cycle);
    registers[rd || DISCARD_REGISTER] = spec.op === Op.Lb || spec.op === Op.Lh ? signExtend(value, 8 * size) : value;
  }
  hart.finish(2, hart.pc + length);
}

function accessAtomically(hart: Hart, { spec, rd, rs1, rs2 }: Instruction, bus: Bus): void {
  const { registers, cycle } = hart;
  const [address, operand, code] = [registers[rs1], registers[rs2], atomicCode(spec)];
  const isStore = code !== LOAD_RESERVED;
  const fails = code === STORE_CONDITIONAL && hart.reserved !== address;
  if (address & 3) return hart.trap(isStore ? Cause.MisalignedStore : Cause.MisalignedLoad, 2, address);
  if (!fails && hart.protection?.allows(address, 4, isStore) === false)
    return hart.trap(isStore ? Cause.StoreFault : Cause.LoadFault, 2, address);
  const result = code === STORE_CONDITIONAL ? Number(fails) : bus.load(address, 4, cycle);
  if (isStore && !fails) bus.store(address, 4, (ATOMIC_OPERATIONS.get(code)?.(result, operand) ?? operand) | 0, cycle);
  if (code === LOAD_RESERVED || code === STORE_CONDITIONAL) hart.reserved = isStore ? -1 : address;
  registers[rd || DISCARD_REGISTER] = result;
  hart.finish(2, hart.pc + 4);
}

/** Why a CSR instruction is illegal, if it is. */
export function csrViolation(instruction: Instruction, mode: Mode, hart?: Hart): string | undefined {
  const { csrNumbered, isStandard } = hart?.isa ?? COURSE_ISA;
  if (!csrNumbered(instruction.csr)) return 'this machine has no such CSR';
  if (mode === Mode.User && !isUserCsr(instruction.csr)) return 'user mode may not access this CSR';
  if (isStandard && mode === Mode.User && !((hart?.csrs.stored[Csr.Mcounteren] ?? 0) & (1 << (instruction.csr & 31))))
    return 'mcounteren does not let user mode read this counter';
  return writesCsr(instruction) && isReadOnlyCsr(instruction.csr) ? 'this CSR is read-only' : undefined;
}

function accessCsr(hart: Hart, instruction: Instruction): void {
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

/** Executes what the interpreter leaves: traps, `mret`, `wfi`, CSR instructions, and accesses that need the bus. */
export function executeUnusual(hart: Hart, instruction: Instruction | undefined, word: number, bus: Bus): void {
  if (!instruction) return hart.trap(Cause.IllegalInstruction, 1, word);
  if (accessesMemory(instruction.spec)) return accessThroughBus(hart, instruction, bus);
  const privileged = hart.mode === Mode.Machine;
  switch (instruction.spec.op) {
    case Op.Ecall:
      return hart.trap(privileged ? Cause.MachineEcall : Cause.UserEcall, 1);
    case Op.Ebreak:
      return hart.trap(Cause.Breakpoint, 1);
    case Op.Atomic:
      return accessAtomically(hart, instruction, bus);
    case Op.Mret:
      return privileged ? hart.returnFromTrap() : hart.trap(Cause.IllegalInstruction, 1, word);
    case Op.Wfi:
      return privileged ? hart.fallAsleep() : hart.trap(Cause.IllegalInstruction, 1, word);
    default:
      return csrViolation(instruction, hart.mode, hart) === undefined
        ? accessCsr(hart, instruction)
        : hart.trap(Cause.IllegalInstruction, 1, word);
  }
}
