import type { Board } from '../../base/board/board';
import type { Fault, ProgramHost } from '../../base/board/plain/program-host';
import { accessesCsr, type Instruction } from '../../base/isa/encoding';
import { accessesMemory, accessSize, Op } from '../../base/isa/instructions';
import type { Hart } from '../hart/hart';
import { csrViolation, executeUnusual } from '../hart/system-instructions';
import type { Bus } from '../memory/bus';

interface Parts {
  readonly hart: Hart;
  readonly bus: Bus;
  readonly board: Board;
}

function faultOf(instruction: Instruction | undefined, { hart, board }: Parts): Fault | undefined {
  if (!instruction || instruction.spec.op === Op.Mret) return { kind: 'illegal' };
  if (accessesCsr(instruction))
    return csrViolation(instruction, hart.mode) === undefined ? undefined : { kind: 'illegal' };
  const { spec, rs1: register, imm } = instruction;
  if (!accessesMemory(spec)) return undefined;
  const [address, isStore] = [(hart.registers[register] + imm) | 0, spec.format === 'store'];
  if (board.permits?.(address, isStore) === false) return { kind: 'stray', address, register, isStore };
  return address & (accessSize(spec) - 1) && !board.host?.allowsMisaligned
    ? { kind: 'misaligned', address, register, isStore }
    : undefined;
}

/** Executes what the interpreter leaves, for a program that has no trap handler. `ebreak` only stops a debugger. */
export function executeHosted(
  parts: Parts,
  host: ProgramHost,
  instruction: Instruction | undefined,
): Fault | 'waiting' | 'suspended' | undefined {
  const { hart, bus, board } = parts;
  const { registers, cycle, pc } = hart;
  if (instruction?.spec.op === Op.Ebreak) {
    hart.finish(1, pc + 4);
    return 'suspended';
  }
  if (instruction?.spec.op !== Op.Ecall)
    return faultOf(instruction, parts) ?? void executeUnusual(hart, instruction, 0, bus);
  const outcome = host.serve({
    registers,
    cycle,
    loadByte: (address) => bus.load(address | 0, 1, cycle),
    storeByte: (address, byte) => bus.store(address | 0, 1, byte, cycle),
  });
  if (outcome !== 'done') return outcome;
  // A debugger shows the exit at its own line.
  return void hart.finish(1, board.exitCode === undefined ? pc + 4 : pc);
}
