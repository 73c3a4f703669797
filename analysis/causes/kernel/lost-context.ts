import { isInterrupt } from '../../../base/isa/causes';
import { Op } from '../../../base/isa/instructions';
import { registerName } from '../../../base/isa/registers';
import type { VirtMachine } from '../../../emulator/machine/machines';
import { explainResumption } from '../destination';
import { explainRegisters } from '../explain';
import { type Answer, answerOf, type Lead, lead, strongestFirst } from '../lead';
import { heldAt } from '../lost-value';
import { lastWrite } from '../recording/origin';
import { isMemory, MEPC, type Place, placeName } from '../recording/place';
import type { Recording } from '../recording/recording';
import { copyChain, type Step, type Write } from '../recording/steps';
import type { Past } from './past';
import { kernelReason } from './reasons';
import { answerOutside, spotOf, spotsOutward } from './spots';

/** A thread, as it was left: by a trap that ended in `cycle`, or by a call of a switching routine in that cycle. */
export interface Leaving {
  readonly who: string;
  readonly cycle: number;
  readonly isSwitch: boolean;
}

const CYCLES_OF_A_VISIT = 8000;

/**
 * A switching routine does for a thread what a handler does, so it is recorded as one, and explained by the same means.
 * `enteredAt` is the cycle in which the routine was entered that has ended `now`.
 */
function recordAbsence(
  { cycle, isSwitch }: Leaving,
  now: number,
  enteredAt: number | undefined,
  past: Past,
): { recording: Recording<VirtMachine>; since: number } {
  const recording = past.record(cycle - 100, isSwitch ? cycle : cycle - 100);
  if (isSwitch) recording.enterSwitch();
  const last = enteredAt ?? Math.max(cycle, now - CYCLES_OF_A_VISIT);
  if (last > cycle) {
    recording.recordTo(Math.min(last, cycle + (isSwitch ? 200 : CYCLES_OF_A_VISIT)));
    recording.skipTo(last);
    if (enteredAt !== undefined) recording.enterSwitch();
    else recording.assumeHandler();
  }
  recording.recordTo(now);
  return { recording, since: isSwitch ? cycle + 1 : cycle };
}

/** The right value was saved, and the right place was loaded, but something has stored there while the thread was away. */
function overwritten(held: Write, who: string, recording: Recording<VirtMachine>, past: Past): Answer | undefined {
  const { map } = past;
  const loads = copyChain(recording.holder(held.place)).filter(
    ({ step }) => step.fetched && isMemory(step.fetched.place),
  );
  const load = loads.find(({ step }) =>
    held.carriers?.some(({ place, drift }) => place === step.target && (drift === 0 || held.place === MEPC)),
  )?.step;
  const writer = load?.fetched;
  if (!load || !writer || writer.held === held || writer.step.visit === held.step.visit || writer.held)
    return undefined;
  const at = writer.step.kind === 'instruction' ? writer.step.cycle : lastWrite(writer.place, load.cycle, past.replay);
  if (typeof at !== 'number' || at < held.step.cycle) return undefined;
  const { last, machine } = past.record(at - CYCLES_OF_A_VISIT, at + 1);
  if (held.carriers?.some(({ step }) => step.pc === last.pc)) return undefined;
  const facts = { slot: placeName(writer.place, machine, map), name: nameOf(held.place), who };
  return answerOutside('cause', spotsOutward(last, map), kernelReason('overwrites-saved', facts));
}

const nameOf = (place: Place): string => (place === MEPC ? 'mepc' : registerName(place));

/** In the words for a thread, and with the lines of C. */
function answerFor(found: Lead | undefined, held: Write, recording: Recording<VirtMachine>): Answer | undefined {
  const { map, machine } = recording;
  const answer = answerOf(found, recording);
  if (!answer) return undefined;
  const name = nameOf(held.place);
  const slot = held.carriers?.findLast(({ place }) => isMemory(place))?.place;
  const isUnsaved =
    slot === undefined &&
    /^(never-saved|overwrites-unsaved|not-saved-there|restores-from-elsewhere)$/.test(answer.reason.key);
  const reason =
    isUnsaved && answer.basis === 'path'
      ? kernelReason('thread-never-saved', { name })
      : answer.reason.key === 'never-restored' && slot !== undefined
        ? kernelReason('thread-never-restored', { name, slot: placeName(slot, machine, map) })
        : answer.reason;
  // All of a handler in C would be too long a way to read.
  const way = answer.way?.filter((address) => map.placeBefore(address) === map.placeBefore(answer.address));
  return { ...answer, ...spotOf({ pc: answer.address, cycle: answer.cycle }, map), reason, way };
}

export function explainLostRegisters(
  registers: readonly number[],
  leaving: Leaving,
  now: number,
  enteredAt: number | undefined,
  past: Past,
): Answer | undefined {
  const { recording, since } = recordAbsence(leaving, now, enteredAt, past);
  const held = heldAt(registers[0], since, recording);
  const found = explainRegisters(registers, since, recording).at(0);
  const named = registers.find((register) => found?.reason?.text.match(/\w+/g)?.includes(registerName(register)));
  const answer = held && answerFor(found, heldAt(named ?? registers[0], since, recording) ?? held, recording);
  return (held && overwritten(held, leaving.who, recording, past)) ?? answer;
}

/** The `mret` that has ended `now` has not gone past the instruction that trapped, or to it after an interrupt. */
export function explainWrongPlace(leaving: Leaving, now: number, past: Past): Answer | undefined {
  const { recording, since } = recordAbsence(leaving, now, undefined, past);
  const held = heldAt(MEPC, since, recording);
  if (!held) return undefined;
  const size = isInterrupt(held.step.cause ?? 0) ? 0 : (recording.machine.code.after(held.value) - held.value) | 0;
  const final = recording.holder(MEPC);
  const isMove = ({ instruction, result }: Step): boolean =>
    instruction?.spec.op === Op.Addi && result?.isCopy === false;
  const move =
    final.held === held && final.drift !== 0 ? held.carriers?.findLast(({ step }) => isMove(step))?.step : undefined;
  const moving = move && size > 0 && lead('damage', move, kernelReason('moves-mepc', { bytes: final.drift, size }));
  // A compiler gives the line to one kind of trap alone, so after an interrupt it is the wrong one.
  const late =
    move &&
    explainResumption(held, 0, recording).map((one): Lead =>
      one.step === move ? { ...one, evidence: 'damage' } : one,
    );
  const leads = moving ? [moving] : (late ?? explainResumption(held, size && 4, recording));
  const answer = answerFor(strongestFirst(leads).at(0), held, recording);
  return overwritten(held, leaving.who, recording, past) ?? answer;
}
