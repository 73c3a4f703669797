import { Csr } from '../../base/isa/csrs';
import { isCall } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { Register, registerName } from '../../base/isa/registers';
import type { ProblemCode } from '../../base/text/problems';
import type { CodeMemory } from '../../emulator/memory/code-memory';
import { marksOfKernel } from '../lints';
import { isForeign } from './addresses';
import { successorsOf } from './decisions';
import { suspect, trapName } from './narrate';
import { addressAt, inPlace, isMemory, isRegister, memoryPlace, MEPC, placeName, portAt } from './place';
import { oddEntrances } from './preparation';
import type { Recording } from './recording';
import { copyChain, formatOf, isConstant, isUnwritten, type Step, type Write } from './steps';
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
  if (formatOf(step) === 'store') return [first, portAt(stored?.place, machine) ? second : undefined];
  if (formatOf(step) === 'load') return [first];
  if (stored) return instruction?.csr === Csr.Mscratch || result ? [] : [first];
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
    ) {
      // A flag or a counter may count on starting as 0.
      if (step.target === undefined) continue;
      return [suspect(step, Weight.Odd + 0.05, `This uses ${name}, which nothing has set.`, recording)];
    }
    if (!isForeign(operand) || !operand.held) continue;
    const owned = `the program's own ${registerName(operand.held.place)}`;
    const load = chain.find((write) => write.held === operand.held && formatOf(write.step) === 'load');
    if (operand.held.place === Register.A7 && operand.place === Register.A7 && !load)
      return [
        suspect(
          step,
          Weight.Odd,
          `This looks at a7, although ${trapName(operand.held.step.cause)} is no system call.`,
          recording,
        ),
      ];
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

/** The address comes from a device's, but the access misses its ports, or goes the wrong way. */
function strayAccess(step: Step, recording: Recording): Suspect | undefined {
  const { machine } = recording;
  const { first, target, stored } = step;
  const meant = first && machine.board.registerAt(first.value)?.name;
  if (target === undefined || !meant) return undefined;
  const port = portAt(target, machine)?.name;
  const blame = (reason: string): Suspect => suspect(step, Weight.Odd + 0.1, reason, recording);
  const name = placeName(target, machine);
  if (!port)
    return blame(
      `This starts from the address of ${placeName(memoryPlace(first.value), machine)}, but its offset leads to ${name}, where there is no device.`,
    );
  if (port.startsWith('mtime')) return undefined;
  if (addressAt(target) % 4 !== 0)
    return blame(`This misses the lowest byte of ${name}, which is the only one in use.`);
  if (port === 'display_data' && !stored) return blame(`This loads from ${name}, which is there to be stored to.`);
  return port === 'keyboard_data' && stored
    ? blame(`This stores to ${name}, which is there to be loaded from.`)
    : undefined;
}

/** One word is loaded that nothing has stored, and another is stored that nothing loads: they may be meant to be one. */
function unreadStores(kernel: readonly Step[], recording: Recording): Suspect[] {
  const { machine } = recording;
  const blank = kernel.findLast(
    ({ fetched, result }) => fetched && isMemory(fetched.place) && isUnwritten(fetched) && result?.isRead,
  );
  if (!blank?.fetched || blank.visit === recording.steps[0].visit) return [];
  const from = placeName(blank.fetched.place, machine);
  const read = new Set(kernel.filter(({ stored }) => stored?.isRead).map(({ pc }) => pc));
  return kernel.flatMap((step) => {
    const { stored } = step;
    if (
      !stored ||
      step.visit !== recording.steps[0].visit ||
      !isMemory(stored.place) ||
      stored.value === 0 ||
      read.has(step.pc) ||
      addressAt(stored.place) >= (machine.board.spec.pixels ?? Infinity) ||
      portAt(stored.place, machine)
    )
      return [];
    return suspect(
      step,
      Weight.Odd - 0.02,
      `Nothing loads what this stores ${inPlace(stored.place, machine)}, while the kernel loads from ${from}, where nothing is stored.`,
      recording,
      [blank.result],
    );
  });
}

/** The first save that lands on a word of the kernel's own, which other lines go on to use as before. */
function sharedWord(kernel: readonly Step[], recording: Recording): Suspect[] {
  for (const step of kernel) {
    const { stored: save } = step;
    const own = save?.replaces;
    if (
      !save?.held ||
      !isMemory(save.place) ||
      step.instruction?.rs1 !== 0 ||
      !own?.step.isKernel ||
      !own.step.instruction ||
      !own.source ||
      !isConstant(own.source) ||
      own.value === 0 ||
      own.isRead
    )
      continue;
    const other = kernel.find(({ fetched, instruction }) => fetched === save && instruction?.rd !== save.held?.place);
    if (!other) continue;
    const what = save.held.place === MEPC ? 'pc' : registerName(save.held.place);
    const reason = `This saves the program's ${what} ${inPlace(save.place, recording.machine)}, over a value that the kernel keeps there (${recording.map.describe(own.step.pc)}) and still needs.`;
    return [suspect(step, Weight.Likely + 0.05, reason, recording, [other.result])];
  }
  return [];
}

/** A recording knows more about these than a lint does. */
const FOLLOWED_BETTER: readonly ProblemCode[] = ['unsaved-register', 'unrestored-register', 'wrong-slot'];

/** The lints' warnings about lines that have run. */
export function lintedSteps(recording: Recording): Suspect[] {
  return marksOfKernel(recording.map.project).flatMap(({ code, address, message }) => {
    if (FOLLOWED_BETTER.includes(code)) return [];
    const step = recording.steps.findLast(({ pc, instruction }) => pc === address && instruction);
    return step && step.instruction?.spec.op !== Op.Mret ? suspect(step, Weight.Odd + 0.12, message, recording) : [];
  });
}

/** Of the strange operands only the first counts, since the others tend to follow from it. */
export function odditiesOf(recording: Recording): Suspect[] {
  const kernel = recording.steps.filter(({ isKernel, instruction }) => isKernel && instruction);
  const firsts = new Map(kernel.toReversed().map((step) => [step.pc, step]));
  const plain = [
    ...[...firsts.values()].flatMap((step) => unusedResult(step, recording) ?? strayAccess(step, recording) ?? []),
    ...unreadStores(kernel, recording),
    ...sharedWord(kernel, recording),
    ...oddEntrances(kernel, recording),
  ];
  for (const step of kernel) {
    const strange = strangeOperand(step, recording);
    if (strange.length > 0) return [...strange, ...plain];
  }
  return plain;
}
