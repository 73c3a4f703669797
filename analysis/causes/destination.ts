import { causeName, isInterrupt, Mode } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { type Instruction, isCall, isJump, writesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { Register, registerName } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import { explainAddress } from './addresses';
import { disagreement, type Lead, lead, suspicions, suspicionsAlong } from './lead';
import { explainLoss } from './lost-value';
import { reason } from './reasons';
import { trapName } from './recording/narrate';
import { csrPlace, isMemory, isRegister, MEPC, placeName } from './recording/place';
import { reachableFrom, wayRound } from './recording/reach';
import type { Recording } from './recording/recording';
import { isDispatch } from './recording/requests';
import { copyChain, formatOf, isKernelCode, isTaken, isUnwritten, type Step, type Write } from './recording/steps';
import { lastOwnStep } from './ways';

// Why control went to the wrong place.

export const writing =
  (csr: Csr) =>
  (instruction: Instruction): boolean =>
    writesCsr(instruction) && instruction.csr === csr;

/** The write since which a bit has been set. */
export function writeThatSet(bit: number, latest: Write | undefined): Write | undefined {
  let write = latest;
  while (write?.replaces && write.replaces.value & bit && write.step.kind !== 'trap') write = write.replaces;
  return write;
}

/** The first of a row of interrupts in machine mode: each `mret` only brings back the MIE that a trap has found. */
function firstInterrupted(latest: Step): Step {
  for (let trap = latest; ;) {
    const { step } = writeThatSet(Mstatus.Mie, trap.second) ?? {};
    const earlier = step?.instruction?.spec.op === Op.Mret ? writeThatSet(Mstatus.Mpie, step.first)?.step : undefined;
    if (earlier?.kind !== 'trap' || earlier.mode !== Mode.Machine) return trap;
    trap = earlier;
  }
}

/** A trap has come while the kernel was at work, and has overwritten `mepc`. */
export function explainKernelTrap(latest: Step, outcome: readonly Write[] = []): Lead[] {
  const isOwn = !isInterrupt(latest.cause ?? 0);
  const trap = isOwn ? latest : firstInterrupted(latest);
  const writes = [trap.stored, ...outcome];
  if (isOwn) return [lead('damage', trap, reason('traps-in-kernel', { trap: causeName(trap.cause ?? 0) }), writes)];
  const enabling = writeThatSet(Mstatus.Mie, trap.second)?.step;
  return enabling
    ? [lead('damage', enabling, reason('interrupts-kernel', { trap: trapName(trap.cause) }), writes)]
    : [];
}

/** The reset has cleared something, and what runs after it does not set that again. */
export function explainCleared(reset: Step, name: string, { steps, map }: Recording<Machine>): Lead {
  const later = steps.slice(reset.index + 1, reset.index + 50).filter(isKernelCode);
  const first = later.find(({ pc }) => pc !== reset.pc && map.labelAt(pc) !== undefined) ?? later.at(0) ?? reset;
  return lead('omission', first, reason('cleared-by-reset', { name }));
}

/** The boot code has never written a CSR. A value that `fits`, and that it made for nothing, shows where that is missing. */
export function explainUnwritten(csr: Csr, fits: (value: number) => boolean, recording: Recording<Machine>): Lead[] {
  const { boot, machine } = recording;
  const name = placeName(csrPlace(csr), machine);
  const steps = boot.steps.filter(isKernelCode);
  const made = steps.findLast(
    ({ result, instruction }) => result && !result.isRead && !isJump(instruction) && fits(result.value),
  )?.result;
  const [skipping, last] = [
    wayRound(boot, writing(csr), recording),
    steps.length > 0 ? lastOwnStep(steps[0], recording) : undefined,
  ];
  return [
    made && lead('omission', made.step, reason('never-gets-into', { value: hex(made.value), name })),
    skipping && lead('omission', skipping, reason('skips-csr', { name })),
    last && lead('omission', last, reason('csr-not-written', { name })),
  ].filter((found) => found !== undefined);
}

/** Where the kernel has worked out, in the same visit, the address from which it loads a program's state. */
export function blockChoice({ first, visit }: Step): Write | undefined {
  const made =
    first &&
    copyChain(first).find(
      ({ step }) => step.visit === visit && isKernelCode(step) && step.target === undefined && !step.stored,
    );
  return made && !made.step.fetched ? made : undefined;
}

/** An address to go to is wrong, and nothing says what would be right. */
function explainTarget(write: Write, recording: Recording<Machine>): Lead[] {
  const chain = copyChain(write);
  const made = chain[chain.length - 1];
  const from = placeName(made.place, recording.machine);
  const trap = chain.find(({ held }) => held)?.held;
  const load = chain.findLast(({ step }) => step.isKernel && formatOf(step) === 'load')?.step;
  const others = [...(load ? explainAddress(load, chain) : []), ...suspicionsAlong(chain)];
  if (trap?.place === MEPC && trap.step.isKernel) return explainKernelTrap(trap.step, chain);
  if (made.step.kind === 'reset') return [explainCleared(made.step, from, recording), ...others];
  if (load && isUnwritten(made) && isMemory(made.place)) {
    const block = blockChoice(load);
    const loading = lead('omission', load, reason('nothing-stored', { slot: from }), chain);
    return [
      ...(block
        ? [{ ...lead('decision', block.step, reason('chooses-empty', { slot: from }), chain), partners: [loading] }]
        : [loading]),
      ...others,
    ];
  }
  const taking = chain.findLast(({ step }) => isKernelCode(step))?.step;
  return taking && !trap
    ? [lead('decision', taking, reason('makes-target', { value: hex(made.value) }), chain), ...others]
    : others;
}

function explainJump(jump: Step, target: Write, recording: Recording<Machine>): Lead[] {
  const { code } = recording.machine;
  const link = jump.call?.result;
  if (link?.place === target.place && link.replacedBy === target)
    return [lead('damage', target.step, reason('overwrites-link', { name: registerName(target.place) }))];
  if (jump.call || jump.instruction?.rd !== 0) return explainTarget(target, recording);
  const called = code.addressesWhere(isCall).map((at) => at + (code.instructionAt(at)?.imm ?? 0));
  const routine = reachableFrom(called, code);
  const entering = jump.visit.steps.findLast(({ pc }) => !routine.has(pc));
  if (routine.has(jump.pc))
    return [
      ...(entering && isKernelCode(entering) ? [lead('decision', entering, reason('enters-without-call'))] : []),
      ...suspicions(jump, target.step),
    ];
  const isLeaving = jump.visit.steps[0].kind === 'trap' && (target.held || target.place !== Register.Ra);
  return isLeaving ? [lead('damage', jump, reason('leaves-by-jump'))] : explainTarget(target, recording);
}

/** The last step has led to where the machine should not be. */
export function explainDestination(recording: Recording<Machine>): Lead[] {
  const { last, map } = recording;
  const op = last.instruction?.spec.op;
  const target = op === Op.Mret ? last.fetched : last.kind === 'trap' || op === Op.Jalr ? last.first : undefined;
  if (!target && !isTaken(last)) return [lead('omission', last, reason('runs-off'))];
  // At a label, it is the code after it that is missing.
  if (!target) return [lead(map.labelAt(last.nextPc) === undefined ? 'damage' : 'omission', last, reason('jumps-off'))];
  if (op === Op.Jalr) return explainJump(last, target, recording);
  if (target.step.kind !== 'start') return explainTarget(target, recording);
  return op === Op.Mret
    ? explainUnwritten(Csr.Mepc, (value) => map.programAt(value)?.isOs === false, recording)
    : explainUnwritten(
        Csr.Mtvec,
        (value) => value !== 0 && map.labelAt(value) !== undefined && map.programAt(value)?.isOs === true,
        recording,
      );
}

/** A program has been resumed, but not `advance` bytes beyond where it trapped. */
export function explainResumption(held: Write, advance: number, recording: Recording<Machine>): Lead[] {
  const final = recording.holder(MEPC);
  if (final.held?.place === MEPC && final.held.step.isKernel) return explainDestination(recording);
  if (final.held !== held) return [...explainLoss(held, recording), ...suspicionsAlong(copyChain(final))];
  if (advance !== 0 && advance !== 4) return [];
  const chain = copyChain(final);
  const carriers = held.carriers ?? [];
  const trap = { trap: trapName(held.step.cause) };
  const { visit } = held.step;
  if (final.drift !== 0) {
    const moves = carriers.filter(({ isCopy }) => !isCopy).map(({ step }) => step);
    const moving = reason(advance === 0 ? 'advances-after-interrupt' : 'advances-wrongly', {
      ...trap,
      bytes: final.drift,
    });
    const [first, second] = moves.map((step) => lead('damage', step, moving, chain)) as [Lead, Lead?];
    if (second) return [disagreement(second, first)];
    // A kernel that tells its traps apart needs this line for the calls.
    const servesCalls = recording.machine.code.addressesWhere(({ csr }) => csr === Csr.Mcause).length > 0;
    const fork = visit.steps.findLast((step) => step.index < first.step.index && isDispatch(step, recording));
    return advance === 0 && servesCalls ? [{ ...first, evidence: 'decision' }, ...suspicions(fork)] : [first];
  }
  const advanced = carriers.findLast(({ drift }) => drift === advance);
  if (advanced?.replacedBy?.held === held && !isRegister(advanced.place))
    return [lead('damage', advanced.replacedBy.step, reason('undoes-advance', trap), chain)];
  if (advanced) return [lead('omission', advanced.step, reason('advance-not-stored'), chain)];
  const advances = ({ spec, imm, rs1 }: Instruction): boolean =>
    spec.op === Op.Addi && imm === advance && rs1 !== 0 && rs1 !== Register.Sp;
  const reading = carriers.find(({ step }) => step.visit === visit && isRegister(step.result?.place ?? MEPC))?.step;
  const isShared = recording.steps.some(({ stored }) => stored?.held?.place === MEPC && stored.drift === advance);
  const skipping = isShared || !reading ? wayRound(visit, advances, recording) : undefined;
  return [
    skipping
      ? lead('omission', skipping, reason('skips-advance', trap))
      : lead('omission', reading ?? lastOwnStep(recording.last, recording), reason('never-advanced', trap), chain),
  ];
}
