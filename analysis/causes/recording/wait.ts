import type { Port } from '../../../base/board/course-board';
import { Interrupt, Mode } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { accessesCsr, type Instruction, isJump, upperValue, writesCsr } from '../../../base/isa/encoding';
import { accessSize, Op } from '../../../base/isa/instructions';
import { signExtend } from '../../../base/isa/numbers';
import type { CourseMachine } from '../../../emulator/machine/course-machine';
import { FOLDS } from '../../flow/folds';

/** A polling loop is short. */
const LONGEST_LOOP = 64;

/** A loop that comes back to the same state, and so waits for something outside it. */
export interface Wait {
  /** The instructions of one round. */
  readonly addresses: readonly number[];
  readonly ports: readonly Port[];
  /** Whether it reads anything and has a way out. Otherwise it only idles. */
  readonly isPolling: boolean;
}

/** Works out the next instructions without running them, as if the devices stood still. `areReady` sets every ready bit. */
function lookAhead(machine: CourseMachine, areReady: boolean): Wait | undefined {
  const { hart, code, board } = machine;
  const registers = hart.registers.slice(0, 32);
  const round: { pc: number; instruction: Instruction; port?: Port }[] = [];
  // The first round may still start from other values.
  let start: { pc: number; registers: Int32Array } | undefined;
  for (let { pc } = hart, steps = 0; steps <= 2 * LONGEST_LOOP; steps++) {
    if (start?.pc === pc && start.registers.every((value, index) => value === registers[index])) {
      const has = (test: (instruction: Instruction) => boolean): boolean =>
        round.some(({ instruction }) => test(instruction));
      return {
        addresses: round.map((step) => step.pc),
        ports: [...new Set(round.flatMap(({ port }) => port ?? []))],
        isPolling:
          has(({ spec }) => spec.format === 'branch') &&
          has((instruction) => instruction.spec.format === 'load' || accessesCsr(instruction)),
      };
    }
    if (steps === LONGEST_LOOP) start = { pc, registers: registers.slice() };
    const instruction = code.instructionAt(pc);
    if (!instruction) return undefined;
    const { spec, rd, rs1, rs2, imm, csr } = instruction;
    const [a, b] = [registers[rs1], spec.format === 'register' || spec.format === 'branch' ? registers[rs2] : imm];
    const device = spec.format === 'load' ? board.registerAt(a + imm) : undefined;
    if (start) round.push({ pc, instruction, port: device?.name });
    let [next, value]: [number, number | undefined] = [pc + 4, FOLDS[spec.op]?.(a, b)];
    if (spec.format === 'branch') next = value ? pc + imm : next;
    else if (isJump(instruction)) [next, value] = [spec.op === Op.Jal ? pc + imm : (a + imm) & ~1, pc + 4];
    else if (spec.format === 'upper') value = upperValue(instruction, pc);
    else if (spec.op === Op.Nothing) value = 0;
    else if (spec.format === 'load' && (!device || device.name.endsWith('ready'))) {
      const size = accessSize(spec);
      value = machine.peek(a + imm, size) | Number(areReady && device !== undefined && ((a + imm) & 3) === 0);
      if (spec.op === Op.Lb || spec.op === Op.Lh) value = signExtend(value, 8 * size);
    } else if (accessesCsr(instruction) && !writesCsr(instruction) && hart.mode === Mode.Machine && csr < Csr.Mcycle) {
      value =
        hart.csrs.read(csr) |
        (areReady && csr === Csr.Mip ? Interrupt.External | board.lines.possibleFrom(hart.cycle) : 0);
    }
    if (value === undefined) return undefined;
    if (rd !== 0) registers[rd] = value;
    pc = next | 0;
  }
  return undefined;
}

export function presentWait(machine: CourseMachine): Wait | undefined {
  return lookAhead(machine, false);
}

/** The present wait, if it polls for something that cannot come. */
export function endlessWait(machine: CourseMachine): Wait | undefined {
  const wait = machine.hart.enabledInterrupts === 0 ? presentWait(machine) : undefined;
  if (!wait?.isPolling) return undefined;
  // With two devices, either might become ready alone, but then the loop has to notice when both are.
  const atBest = lookAhead(machine, true);
  return atBest?.addresses.every((address) => wait.addresses.includes(address)) ? wait : undefined;
}
