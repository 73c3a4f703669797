import { isInRam } from '../../../base/board/virt-board';
import { accessesCsr, type Instruction } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { Register } from '../../../base/isa/registers';
import type { VirtMachine } from '../../../emulator/machine/machines';
import type { Deed } from '../../causes/kernel/spots';

export interface Read extends Deed {
  readonly instruction: Instruction;
  readonly address: number;
  readonly sp: number;
}

/** A loop that comes back to the very same state. */
export interface Loop {
  readonly pc: number;
  /** Of variables, and not of the stack. */
  readonly reads: readonly Read[];
  readonly readsDevice: boolean;
}

const WARM_UP = 200;
const LONGEST_LOOP = 4000;
const FRAME_BYTES = 512;

/** The load or atomic access of a variable that comes next, if one does. */
export function nextRead({ hart: { pc, cycle, registers, isAsleep }, code }: VirtMachine): Read | undefined {
  const instruction = isAsleep ? undefined : code.instructionAt(pc);
  if (instruction?.spec.format !== 'load' && instruction?.spec.op !== Op.Atomic) return undefined;
  const address = (registers[instruction.rs1] + (instruction.spec.op === Op.Atomic ? 0 : instruction.imm)) | 0;
  const sp = registers[Register.Sp];
  return (address - sp) >>> 0 < FRAME_BYTES &&
    [Register.Sp, Register.S0].includes(instruction.rs1) &&
    registers[instruction.rs1] - sp < FRAME_BYTES
    ? undefined
    : { pc, cycle, instruction, address, sp };
}

/** Runs a copy of the machine, to see whether it is in such a loop. A sleep counts as one with nothing in it. */
export function loopOf(future: VirtMachine): Loop | undefined {
  const { hart, board, code } = future;
  const { traps } = hart;
  for (let steps = 0; steps < WARM_UP && !hart.isAsleep; steps++) future.step(hart.cycle + 1);
  const [{ pc }, registers, { shown }] = [hart, hart.registers.slice(0, 32), board.display.state];
  const [reads, stored] = [[] as Read[], new Map<number, number>()];
  let readsDevice = false;
  for (let steps = 0; steps < LONGEST_LOOP && hart.traps === traps && board.display.state.shown === shown; steps++) {
    const [instruction, read, { instructions }] = [code.instructionAt(hart.pc), nextRead(future), hart];
    if (instruction && accessesCsr(instruction) && instruction.csr >= 0xb00 && instruction.csr < 0xf00)
      return undefined;
    if (read && board.registerAt(read.address)?.followsClock) return undefined;
    if (read && isInRam(read.address)) reads.push(read);
    else readsDevice ||= read !== undefined;
    const target =
      instruction?.spec.format === 'store' ? (hart.registers[instruction.rs1] + instruction.imm) & ~3 : read?.address;
    if (target !== undefined && !stored.has(target)) stored.set(target, future.peek(target));
    if (future.step(hart.cycle + 1) === 'exit') return undefined;
    if (hart.instructions === instructions) return { pc: hart.previousPc, reads, readsDevice };
    const isSame = hart.pc === pc && registers.every((value, index) => value === hart.registers[index]);
    if (isSame && hart.traps === traps && [...stored].every(([address, word]) => future.peek(address) === word))
      return board.display.state.shown === shown ? { pc, reads, readsDevice } : undefined;
  }
  return undefined;
}

const SLICE_CYCLES = 20_000;

/** Runs a copy of the machine until something holds, for so much work at most. Gives whether it came to hold. */
export function comesAbout(future: VirtMachine, holds: () => boolean, work: number): boolean {
  for (let slices = 0; slices < work / SLICE_CYCLES && !holds(); slices++) {
    const { cycle } = future.hart;
    if (future.runThrough(future.afterWorking(SLICE_CYCLES)) !== 'cycle-limit' || future.hart.cycle === cycle) break;
  }
  return holds();
}
