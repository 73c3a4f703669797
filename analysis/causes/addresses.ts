import { isEcall } from '../../base/isa/causes';
import { Register } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import { suspect } from './narrate';
import { MEPC, placeName } from './place';
import type { Recording } from './recording';
import { sliceOf } from './slice';
import { formatOf, type Step, type Write } from './steps';
import { type Suspect, Weight } from './symptom';

/** Whether the kernel has it from a program, and not as an argument of a system call. */
export function isForeign({ held }: Write): boolean {
  if (!held || held.place === MEPC) return false;
  return !isEcall(held.step.cause) || held.place < Register.A0 || held.place > Register.A7;
}

/** The call, since returned, in which a register was overwritten that its caller had just set and not used yet. */
function overwritingCall(write: Write, user: Step): Step | undefined {
  const { call } = write.step;
  if (!call || call === user.call || call.call !== user.call) return undefined;
  let before = write.replaces;
  while (before && before.step.index > call.index) before = before.replaces;
  const isPending =
    before?.step.isKernel && before.step.visit === call.visit && before.step.call === call.call && !before.held;
  return isPending && !before?.isRead ? call : undefined;
}

/** Why a load or store went to the wrong address, as far as its base register shows it. `outcome` is what came of it. */
export function explainAddress(access: Step, recording: Recording<Machine>, outcome: readonly Write[]): Suspect[] {
  const base = access.first;
  if (!base) return [];
  const name = placeName(base.place, recording.machine);
  const blame = (step: Step, weight: number, reason: string): Suspect =>
    suspect(step, weight, reason, recording, [base, ...outcome]);
  const slice = sliceOf([base.step], recording, Weight.Possible + 0.1);
  const call = overwritingCall(base, access);
  if (call)
    return [
      blame(call, Weight.Likely, `This call overwrites ${name}, which is still needed as an address after it.`),
      ...slice,
    ];

  const isAlike = (step: Step): boolean => formatOf(step) === formatOf(access) && step.instruction?.rs1 === base.place;
  const before = access.visit.steps.filter(
    (step) => step.index < base.step.index && isAlike(step) && (step.result ?? step.stored)?.held,
  );
  const isRestored = isForeign(base) && base.step.kind === 'instruction';
  if (
    base.step.visit === access.visit &&
    (isRestored
      ? formatOf(base.step) === 'load'
      : before.length > 1 && base.step.index - before[before.length - 1].index < 3)
  ) {
    const later = formatOf(access) === 'load' ? 'loads after it read from' : 'stores after it go to';
    return [
      blame(
        base.step,
        isRestored ? Weight.Likely + 0.1 : Weight.Odd,
        `This replaces the base register ${name} halfway, so the ${later} the wrong place.`,
      ),
      ...slice,
    ];
  }
  return slice;
}
