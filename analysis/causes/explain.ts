import { causeName, type Interrupt, isEcall, isInterrupt, Mode } from '../../base/isa/causes';
import { Op } from '../../base/isa/instructions';
import { groupBy } from '../../base/support/group-by';
import type { Replay } from '../../emulator/history/replay';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import { explainAddress, explainUserStack } from './addresses';
import { explainDestination, explainKernelTrap, explainResumption } from './destination';
import { explainDrop, explainLingering, explainWait } from './devices';
import { explainMissing, explainMode, explainStorm, explainTurn } from './interrupts';
import { type Lead, lead, strongestFirst, suspicions, suspicionsAlong } from './lead';
import { explainLoss, heldAt } from './lost-value';
import { reason } from './reasons';
import { isMemory, MEPC } from './recording/place';
import { Recording } from './recording/recording';
import { copyChain, isKernelCode, isUnwritten } from './recording/steps';
import { endlessWait } from './recording/wait';
import { complainedOf, explainCharge, explainChoice, explainResult, explainShown } from './results';
import type { Clue, Symptom } from './symptom';
import { explainUpstream } from './upstream';
import { lastOwnStep } from './ways';

/** The boot code and the first traps, the trap in question, and the way to the symptom are recorded. */
const FIRST_STEPS = 16_000;
const CYCLES_FROM_TRAP = 4000;
const LAST_CYCLES = 8000;

/** From so many lost registers on, they have one cause. */
export const MANY_REGISTERS = 6;

/** These are about the store that comes next, which is recorded too. */
const AT_A_STORE: readonly Clue['kind'][] = ['character', 'stray', 'stack', 'dropped'];

export function recordUpTo<Of extends Machine>(
  { cycle, clue }: Symptom,
  replay: Replay<Of>,
  map: SourceMap,
): Recording<Of> {
  const recording = new Recording(replay, map);
  recording.recordTo(Math.min(cycle, 100 * FIRST_STEPS), FIRST_STEPS);
  if ('since' in clue) {
    recording.skipTo(clue.since - CYCLES_FROM_TRAP / 4);
    recording.recordTo(Math.min(cycle, clue.since + CYCLES_FROM_TRAP));
  }
  recording.skipTo(cycle - LAST_CYCLES);
  recording.recordTo(cycle + Number(AT_A_STORE.includes(clue.kind)));
  return recording;
}

/** The lines that lose a few registers are shown together. Of many, only what explains most of them counts. */
export function explainRegisters(registers: readonly number[], since: number, recording: Recording<Machine>): Lead[] {
  const lists = registers.flatMap((register) => {
    const held = heldAt(register, since, recording);
    return held ? [strongestFirst(explainLoss(held, recording))] : [];
  });
  const bests = strongestFirst(lists.flatMap((list) => list.slice(0, 1)).sort((a, b) => a.step.index - b.step.index));
  const byLine = [...groupBy(bests, ({ step }) => step.pc).values()];
  const rest = suspicionsAlong(lists.flat());
  const isMost = (some: readonly unknown[]): boolean => 2 * some.length > lists.length;
  if (lists.length >= MANY_REGISTERS) {
    const trap = heldAt(registers[0], since, recording)?.step;
    const blank = registers.filter((register) => copyChain(recording.holder(register)).some(isUnwritten));
    const isNew = trap && isEcall(trap.cause) && trap.visit !== recording.last.visit && isMost(blank);
    const handing = isNew ? [lead('omission', lastOwnStep(trap, recording), reason('never-handed-on'))] : [];
    return strongestFirst([...handing, ...byLine.flatMap((same) => (isMost(same) ? same[0] : [])), ...rest]);
  }
  const [first, ...others] = byLine.map(([one]) => one) as [Lead?, ...Lead[]];
  const alike = others.filter(({ reason: its }) => its && its.key === first?.reason?.key);
  return first ? [{ ...first, partners: [...(first.partners ?? []), ...alike] }, ...others, ...rest] : rest;
}

function explainAbsence(interrupt: Interrupt | undefined, recording: Recording): Lead[] {
  const wait = endlessWait(recording.machine);
  if (wait) return explainWait(wait, recording);
  const { last, steps, machine } = recording;
  const latest = steps.findLast(isKernelCode);
  const effects = new Map(
    steps.filter((step) => isKernelCode(step) && step.stored && !step.stored.held).map((step) => [step.pc, step]),
  );
  return [
    ...(interrupt === undefined ? [] : explainMissing(interrupt, recording)),
    ...(last.isKernel || machine.hart.mode === Mode.User ? [] : explainMode(recording)),
    ...(interrupt === undefined && !last.isKernel ? explainCharge(recording) : []),
    ...suspicions(latest, ...[...effects.values()].sort((a, b) => b.index - a.index)),
  ];
}

function explainRepeatedTrap(recording: Recording): Lead[] {
  const { last: trap, steps } = recording;
  const before = steps[trap.index - 1];
  if (trap.isKernel && before.instruction?.spec.op !== Op.Mret) return explainKernelTrap(trap);
  if (isInterrupt(trap.cause ?? 0)) return explainStorm(recording);
  return [lead('decision', trap, reason('traps-again', { trap: causeName(trap.cause ?? 0) }))];
}

function followClue(clue: Clue, recording: Recording): Lead[] {
  const { last } = recording;
  switch (clue.kind) {
    case 'registers':
      return explainRegisters(clue.registers, clue.since, recording);
    case 'resumption': {
      const held = heldAt(MEPC, clue.since, recording);
      return held ? explainResumption(held, clue.advance, recording) : explainDestination(recording);
    }
    case 'value': {
      const write = recording.holder(clue.place);
      if (isUnwritten(write)) return explainAbsence(undefined, recording);
      return [...explainResult(write, recording), ...(isMemory(clue.place) ? explainAddress(write.step, [write]) : [])];
    }
    case 'complaint': {
      const given = complainedOf(recording);
      return given ? explainResult(given, recording) : explainChoice(recording);
    }
    case 'destination':
      return explainDestination(recording);
    case 'choice':
      return explainChoice(recording);
    case 'character':
      return [...explainShown(last, recording), ...suspicions(last)];
    case 'stray':
      return [...explainUserStack(last), ...explainAddress(last, [])];
    case 'stack':
      return explainUserStack(last);
    case 'dropped':
      return explainDrop(recording);
    case 'storm':
      return explainRepeatedTrap(recording);
    case 'turn':
      return explainTurn(clue.excess, recording);
    case 'lingering':
      return explainLingering(recording);
    case 'seen':
      return [];
    case 'absence':
      return explainAbsence(clue.interrupt, recording);
  }
}

/** What a recording that ends at a symptom shows about it, the strongest first. */
export function leadsOf({ clue }: Symptom, recording: Recording): Lead[] {
  const leads = strongestFirst(followClue(clue, recording));
  const upstream = clue.kind === 'stack' ? undefined : explainUpstream(recording);
  return upstream ? [upstream, ...suspicionsAlong(leads)] : leads;
}
