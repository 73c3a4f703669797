import { Csr } from '../../base/isa/csrs';
import { isCall } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { registerName } from '../../base/isa/registers';
import type { CodeMemory } from '../../emulator/memory/code-memory';
import { marksOfKernel } from '../lints';
import { isForeign } from './addresses';
import { type Lead, lead, suspicions } from './lead';
import { reason } from './reasons';
import { addressAt, isMemory, isRegister, portAt } from './recording/place';
import { reachableFrom, successorsOf } from './recording/reach';
import type { Recording } from './recording/recording';
import { copyChain, formatOf, isUnwritten, readsOf, type Step, type Write } from './recording/steps';

// What sound kernels seldom do. A slip often shows like this, but none of it is tied to a symptom.

const MAX_FOLLOWED = 200;

/** Whether, on every path, what the step puts into its register is overwritten before anything could read it. */
function isUnused({ pc, instruction: own, stored, result }: Step, code: CodeMemory): boolean {
  if (!own || !result || stored || isCall(own)) return false;
  const reached = new Set(successorsOf(pc, code));
  for (const at of reached) {
    const instruction = code.instructionAt(at);
    if (!instruction || reached.size > MAX_FOLLOWED) return false;
    const { spec, rd, rs1, rs2 } = instruction;
    if (rs1 === own.rd || rs2 === own.rd || [Op.Jalr, Op.Mret, Op.Ecall].includes(spec.op)) return false;
    if (rd !== own.rd) for (const next of successorsOf(at, code)) reached.add(next);
  }
  return true;
}

/** The operands that a step works with, rather than just keeps for later. */
function usedOperands(step: Step, { machine }: Recording): (Write | undefined)[] {
  const { first, second, stored, result, instruction } = step;
  if (formatOf(step) === 'store') return [first, portAt(stored?.place, machine) ? second : undefined];
  if (formatOf(step) === 'load') return [first];
  if (stored) return instruction?.csr === Csr.Mscratch || result ? [] : [first];
  return result?.isCopy || result?.held || instruction?.spec.op === Op.Mret ? [] : [first, second];
}

/** It works with a register of the program, or with an address that nothing has set. */
function strangeOperand(step: Step, recording: Recording): Lead[] {
  for (const operand of usedOperands(step, recording)) {
    if (!operand) continue;
    const name = { name: registerName(operand.place) };
    if (step.target !== undefined && isRegister(operand.place) && isUnwritten(operand))
      return [lead('suspicion', step, reason('uses-unset', name))];
    if (!isForeign(operand)) continue;
    const load = copyChain(operand).find((write) => write.held === operand.held && formatOf(write.step) === 'load');
    return load
      ? suspicions(load.source?.step, load.step, step)
      : [lead('suspicion', step, reason('uses-programs', name))];
  }
  return [];
}

/** The address comes from a device's, but the access misses its ports, or goes the wrong way. */
function isStray({ first, target, stored }: Step, { machine }: Recording): boolean {
  if (target === undefined || !first || !machine.board.registerAt(first.value)) return false;
  const port = portAt(target, machine)?.name;
  return !port || addressAt(target) % 4 !== 0 || port === (stored ? 'keyboard_data' : 'display_data');
}

/** What the boot code stores and nothing loads, and a first program that lies in the kernel. */
function ofBoot(kernel: readonly Step[], { boot, map, machine }: Recording): Step[] {
  const read = new Set(kernel.filter(({ stored }) => stored?.isRead).map(({ pc }) => pc));
  const start = boot.steps.find((step) => step.instruction?.spec.op === Op.Mret);
  const entry = start?.fetched && map.programAt(start.nextPc)?.isOs ? copyChain(start.fetched) : [];
  return [
    ...entry.map(({ step }) => step),
    ...(start ? boot.steps : []).filter(
      ({ stored, pc }) => stored?.value && isMemory(stored.place) && !portAt(stored.place, machine) && !read.has(pc),
    ),
  ];
}

/** A routine has used a register for itself, and its caller goes on with that in place of its own value. */
export function overwritesByRoutines({ kernel }: Recording): Lead[] {
  const found = new Map<number, Lead>();
  for (const user of kernel.steps)
    for (const write of [user.first, user.second]) {
      const call = write?.step.call;
      if (!write || !call || call.call !== user.call || call.visit !== user.visit || write.place === call.result?.place)
        continue;
      let first = write;
      while (first.replaces && first.replaces.step.index > call.index) first = first.replaces;
      if (!first.replaces || first.held || readsOf(first.step).includes(first.replaces) || found.has(first.step.pc))
        continue;
      const name = { name: registerName(write.place) };
      const partners = [lead('suspicion', call, reason('calls-overwriter', name))];
      found.set(first.step.pc, {
        ...lead('suspicion', first.step, reason('overwrites-callers', name), [user.result]),
        partners,
      });
    }
  return [...found.values()];
}

/** Branches that have always gone one way, with code on the other that no run has reached. */
export function untakenWays(
  { kernel: { lines }, machine: { code } }: Recording,
  runElsewhere: ReadonlySet<number>,
): Step[] {
  const executed = new Set([...lines.keys(), ...runElsewhere]);
  return [...lines.values()]
    .filter((step) => formatOf(step) === 'branch')
    .filter(({ pc }) => reachableFrom(successorsOf(pc, code), code, executed).size > 1)
    .flatMap((branch) => [branch, ...readsOf(branch).map(({ step }) => step)]);
}

/** Of the strange operands only the first counts, since the others tend to follow from it. */
export function odditiesOf(recording: Recording): Lead[] {
  const { steps: kernel, lines: firsts } = recording.kernel;
  const strange = kernel.find((step) => strangeOperand(step, recording).length > 0);
  const unused = [...firsts.values()].filter((step) => isUnused(step, recording.machine.code));
  return [
    ...unused.map((step) =>
      lead('suspicion', step, reason('result-unused', { name: registerName(step.result?.place ?? 0) })),
    ),
    ...(strange ? strangeOperand(strange, recording) : []),
    ...suspicions(
      ...[...firsts.values()].filter((step) => isStray(step, recording)),
      ...marksOfKernel(recording.map.project).map(({ address }) => firsts.get(address)),
      ...ofBoot(kernel, recording),
    ),
  ];
}
