import { Csr } from '../../base/isa/csrs';
import { isCall } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { registerName } from '../../base/isa/registers';
import type { CodeMemory } from '../../emulator/memory/code-memory';
import { isForeign } from './addresses';
import { successorsOf } from './decisions';
import { suspect } from './narrate';
import { addressAt, inPlace, isRegister, MEPC, placeName } from './place';
import type { Recording } from './recording';
import { copyChain, formatOf, isUnwritten, type Step, type Write } from './steps';
import { type Suspect, Weight } from './symptom';

// What sound kernels do not do, whatever the symptom is. A slip often shows like this, close to where it is.

const MAX_FOLLOWED = 200;

/** Whether, on every path, the register is written again before anything could read it. */
function isDeadAfter(address: number, register: number, code: CodeMemory): boolean {
  const reached = new Set(successorsOf(address, code));
  for (const at of reached) {
    const instruction = code.instructionAt(at);
    if (!instruction || reached.size > MAX_FOLLOWED) return false;
    const { spec, rd, rs1, rs2 } = instruction;
    if (rs1 === register || rs2 === register || spec.op === Op.Jalr || spec.op === Op.Mret || spec.op === Op.Ecall)
      return false;
    if (rd !== register) for (const next of successorsOf(at, code)) reached.add(next);
  }
  return true;
}

function unusedResult(step: Step, recording: Recording): Suspect | undefined {
  const { instruction, result, fetched, stored } = step;
  // A load from a device may be done for its effect, and a swap for its write.
  if (
    !instruction ||
    !result ||
    stored ||
    isCall(instruction) ||
    (formatOf(step) === 'load' &&
      fetched?.step.kind === 'device' &&
      placeName(fetched.place, recording.machine) === 'keyboard_data')
  )
    return undefined;
  if (!isDeadAfter(step.pc, instruction.rd, recording.machine.code)) return undefined;
  return suspect(
    step,
    Weight.Odd,
    `What this line puts into ${registerName(instruction.rd)} is never used: it is overwritten first.`,
    recording,
    [result.replacedBy],
  );
}

/** The operands that a step works with, rather than just keeps for later. */
function usedOperands(step: Step, { machine }: Recording): (Write | undefined)[] {
  const { first, second, stored, result, instruction } = step;
  if (formatOf(step) === 'store')
    return [first, stored && machine.board.registerAt(addressAt(stored.place)) ? second : undefined];
  if (formatOf(step) === 'load') return [first];
  if (stored) return instruction?.csr === Csr.Mscratch ? [] : [first];
  return result?.isCopy || result?.held || instruction?.spec.op === Op.Mret ? [] : [first, second];
}

function strangeOperand(step: Step, recording: Recording): Suspect[] {
  const { machine } = recording;
  for (const operand of usedOperands(step, recording)) {
    if (!operand) continue;
    const name = registerName(operand.place);
    const chain = copyChain(operand);
    if (
      chain.some((write) => isRegister(write.place) && isUnwritten(write)) &&
      chain.every(({ step }) => step.kind !== 'trap') &&
      chain.length < 3
    )
      return [suspect(step, Weight.Odd + 0.05, `This uses ${name}, which nothing has set.`, recording)];
    if (!isForeign(operand) || !operand.held) continue;
    const owned = `the program's own ${registerName(operand.held.place)}`;
    const load = chain.find((write) => write.held === operand.held && formatOf(write.step) === 'load');
    if (!load?.source)
      return [
        suspect(
          step,
          Weight.Odd + 0.1,
          `This uses ${name} before the handler has set it: it still holds ${owned}.`,
          recording,
        ),
      ];
    const save = load.source;
    if (
      save.replaces?.step.isKernel &&
      save.replaces.step.instruction &&
      !save.replaces.held &&
      save.replaces.value !== 0 &&
      operand.held.place !== MEPC &&
      load.step.instruction?.rd !== operand.held.place
    )
      return [
        suspect(
          save.step,
          Weight.Odd + 0.15,
          `This saves ${owned} ${inPlace(save.place, machine)}, where the kernel keeps a value of its own that it still needs.`,
          recording,
          [load],
        ),
      ];
    return [
      suspect(
        load.step,
        Weight.Odd + 0.05,
        `This loads ${owned} into ${placeName(load.place, machine)}, and the handler goes on to use that as its own.`,
        recording,
        [step.result],
      ),
      suspect(step, Weight.Odd, `This uses ${name}, which holds ${owned} again.`, recording),
    ];
  }
  return [];
}

/** Of the strange operands only the first counts, since the others tend to follow from it. */
export function odditiesOf(recording: Recording): Suspect[] {
  const kernel = recording.steps.filter(({ isKernel, instruction }) => isKernel && instruction);
  const firsts = new Map(kernel.toReversed().map((step) => [step.pc, step]));
  const unused = [...firsts.values()].flatMap((step) => unusedResult(step, recording) ?? []);
  for (const step of kernel) {
    const strange = strangeOperand(step, recording);
    if (strange.length > 0) return [...strange, ...unused];
  }
  return unused;
}
