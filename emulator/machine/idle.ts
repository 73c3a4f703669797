import { accessesCsr } from '../../base/isa/encoding';
import { accessSize, Op } from '../../base/isa/instructions';
import type { Machine, StopReason } from './machine';
import { isSemihostCall } from './semihosted';

/** A polling loop is short. */
const LONGEST_LOOP = 64;
export const LONGEST_POLL_CYCLES = 2 * LONGEST_LOOP;

/** Whether the next instruction could make a later round of a loop differ, although the registers repeat. */
function hasHiddenEffect(machine: Machine): boolean {
  const { hart, code, board } = machine;
  const instruction = code.instructionAt(hart.pc);
  if (!instruction || accessesCsr(instruction) || instruction.spec.op === Op.Atomic) return true;
  if (instruction.spec.op === Op.Ebreak) return isSemihostCall(machine);
  if (instruction.spec.format === 'store') {
    // Compiled code keeps putting the same values on its stack.
    const [address, size] = [hart.registers[instruction.rs1] + instruction.imm, accessSize(instruction.spec)];
    const isSame = (machine.peek(address, size) ^ hart.registers[instruction.rs2]) << (32 - 8 * size) === 0;
    return !hart.isa.isStandard || !isSame || board.registerAt(address) !== undefined;
  }
  return (
    instruction.spec.format === 'load' &&
    board.registerAt(hart.registers[instruction.rs1] + instruction.imm)?.followsClock === true
  );
}

/**
 * Runs a few instructions to see whether the program only waits for a key: it comes back to the same state, and no
 * device has anything planned. The host may then rest. Guest time is not affected.
 */
export function probeForIdle(machine: Machine, run: (limit: number) => StopReason): StopReason | 'idle' {
  const { hart, board } = machine;
  const { pc, traps } = hart;
  if (hart.isAsleep) return board.nextEvent === Infinity ? 'idle' : 'cycle-limit';
  const registers = hart.registers.slice(0, 32);
  for (let steps = 0; steps < LONGEST_LOOP && board.nextEvent === Infinity && !hasHiddenEffect(machine); steps++) {
    const stop = run(hart.cycle + 1);
    if (stop !== 'cycle-limit' || hart.traps !== traps) return stop;
    if (hart.pc === pc && registers.every((value, index) => value === hart.registers[index])) return 'idle';
  }
  return 'cycle-limit';
}
