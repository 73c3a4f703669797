import { CYCLES_PER_TICK, isInRam, VIRT_CYCLES_PER_SECOND, VIRT_MAP } from '../../../base/board/virt-board';
import { accessesCsr, type Instruction } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { Register } from '../../../base/isa/registers';
import { CLINT_REGISTERS } from '../../../emulator/boards/devices/clint';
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
  /** Whether no interrupt is enabled in it. */
  readonly isMasked: boolean;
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
  const isInFrame = instruction.rs1 === Register.Sp || (instruction.rs1 === Register.S0 && instruction.imm < 0);
  return isInFrame && (address - sp) >>> 0 < FRAME_BYTES ? undefined : { pc, cycle, instruction, address, sp };
}

/** Runs a copy of the machine, to see whether it is in such a loop. A sleep counts as one with nothing in it. */
export function loopOf(future: VirtMachine): Loop | undefined {
  const { hart, board, code } = future;
  const { traps } = hart;
  for (let steps = 0; steps < WARM_UP && !hart.isAsleep; steps++) future.step(hart.cycle + 1);
  const [{ pc }, registers, { shown }] = [hart, hart.registers.slice(0, 32), board.display.state];
  const [reads, stored] = [[] as Read[], new Map<number, number>()];
  let [readsDevice, isMasked] = [false, true];
  for (let steps = 0; steps < LONGEST_LOOP && hart.traps === traps && board.display.state.shown === shown; steps++) {
    const [instruction, read, { instructions }] = [code.instructionAt(hart.pc), nextRead(future), hart];
    if (instruction && accessesCsr(instruction) && instruction.csr >= 0xb00 && instruction.csr < 0xf00)
      return undefined;
    if (read && board.registerAt(read.address)?.followsClock) return undefined;
    isMasked &&= hart.enabledInterrupts === 0;
    if (read && isInRam(read.address)) reads.push(read);
    else readsDevice ||= read !== undefined;
    const target =
      instruction?.spec.format === 'store' ? (hart.registers[instruction.rs1] + instruction.imm) & ~3 : read?.address;
    if (target !== undefined && !stored.has(target)) stored.set(target, future.peek(target));
    if (future.step(hart.cycle + 1) === 'exit') return undefined;
    if (hart.instructions === instructions) return { pc: hart.previousPc, reads, readsDevice, isMasked };
    const isSame = hart.pc === pc && registers.every((value, index) => value === hart.registers[index]);
    if (isSame && hart.traps === traps && [...stored].every(([address, word]) => future.peek(address) === word))
      return board.display.state.shown === shown ? { pc, reads, readsDevice, isMasked } : undefined;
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

/** On a copy of the machine, the timer need not be waited for. With none set, a second passes. */
export function endTurn(future: VirtMachine): void {
  const { clint } = future.board;
  const { cycle } = future.hart;
  const { compare, dueAt } = clint.state;
  if (dueAt <= cycle && compare !== 0n) return;
  const time =
    dueAt === Infinity || compare === 0n
      ? clint.timeAt(cycle) + BigInt(VIRT_CYCLES_PER_SECOND / CYCLES_PER_TICK)
      : compare;
  for (const [offset, shift] of [
    [CLINT_REGISTERS.mtime, 0n],
    [CLINT_REGISTERS.mtimeh, 32n],
  ] as const)
    future.bus.poke(VIRT_MAP.clint.address + offset, 4, Number(BigInt.asIntN(32, time >> shift)), cycle);
}

const TURNS_AHEAD = 200;

/** Whether something comes to hold within many ticks of the timer, and after a line has been typed. A stop ends a turn early. */
export function comesInTime(future: VirtMachine, holds: () => boolean): boolean {
  future.type('a\n');
  for (let turn = 0; turn < TURNS_AHEAD && !holds(); turn++, endTurn(future))
    future.run(future.afterWorking(SLICE_CYCLES));
  return holds();
}
