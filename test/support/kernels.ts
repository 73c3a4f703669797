import { Mode } from '../../emulator/isa/causes';
import { accessSize } from '../../emulator/isa/instructions';

export const ALL_REGISTERS = Array.from({ length: 31 }, (_, index) => index + 1);

/** Gives each of the 31 registers a value of its own. */
export const fillRegisters = (salt) =>
  ALL_REGISTERS.map((n) => `li x${n}, ${(salt * 0x1010101 + n * 0x10203) >>> 0}`).join('\n');

/** A user program that keeps changing all 31 registers. */
export const churn = (salt) =>
  `${fillRegisters(salt)}\nloop:\n${ALL_REGISTERS.map((n) => `addi x${n}, x${n}, ${salt + n}`).join('\n')}\nj loop`;

/**
 * Steps a machine and records what can be seen from outside: each stay in user mode, with the state at its start and
 * end and the trap that ended it, and the memory addresses that machine mode accessed.
 */
export function observe(machine, cycles) {
  const { hart, code, bus } = machine;
  const state = () => ({ cycle: hart.cycle, registers: [...hart.registers.subarray(0, 32)] });
  const stays = [];
  const kernelAccesses = { load: new Set(), store: new Set() };
  let start;
  while (hart.cycle < cycles) {
    const { mode, pc } = hart;
    const { spec, rs1, imm } = code.instructionAt(pc);
    const address = (hart.registers[rs1] + imm) >>> 0;
    if (mode === Mode.Machine && !bus.portAt(address)) kernelAccesses[spec.format]?.add(address + accessSize(spec) - 1);
    if (machine.step() !== 'cycle-limit') break;
    if (mode === Mode.Machine && hart.mode === Mode.User) start = { ...state(), pc: hart.pc };
    if (mode === Mode.User && hart.mode === Mode.Machine)
      stays.push({ start, end: { ...state(), pc }, cause: machine.get('mcause') });
  }
  return {
    stays,
    highestStore: Math.max(-1, ...kernelAccesses.store),
    highestAccess: Math.max(-1, ...kernelAccesses.store, ...kernelAccesses.load),
  };
}
