import { accessesCsr } from '../../base/isa/encoding';
import type { Machine, StopReason } from './machine';

/** A polling loop is short. */
const LONGEST_LOOP = 64;

/** Whether the next instruction could make a later round of a loop differ, although the registers repeat. */
function hasHiddenEffect({ hart, code, board }: Machine): boolean {
  const instruction = code.instructionAt(hart.pc);
  if (!instruction || instruction.spec.format === 'store' || accessesCsr(instruction)) return true;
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
  const registers = hart.registers.slice(0, 32);
  for (let steps = 0; steps < LONGEST_LOOP && board.nextEvent === Infinity && !hasHiddenEffect(machine); steps++) {
    const stop = run(hart.cycle + 1);
    if (stop !== 'cycle-limit' || hart.traps !== traps) return stop;
    if (hart.pc === pc && registers.every((value, index) => value === hart.registers[index])) return 'idle';
  }
  return 'cycle-limit';
}
