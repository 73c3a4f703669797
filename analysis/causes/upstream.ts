import { Op } from '../../base/isa/instructions';
import { registerName } from '../../base/isa/registers';
import { disagreement, type Lead, lead } from './lead';
import { reason } from './reasons';
import { isMemory, MEPC, placeName } from './recording/place';
import { reachableFrom } from './recording/reach';
import type { Recording } from './recording/recording';
import { copyChain, isConstant, isKernelCode, isTaken, type Step } from './recording/steps';

// After any of these, right lines do damage. So they come before all that a symptom leads to.

/** Traps go into the middle of the handler: code that nothing reaches leads there. */
function lateEntrance(trap: Step, { machine: { code, image }, map }: Recording): Lead | undefined {
  const made = trap.first && copyChain(trap.first).at(-1)?.step;
  const live = reachableFrom([image.entry, trap.nextPc], code);
  const dead = code
    .addressesWhere(({ spec }) => spec.format === 'store')
    .filter((at) => !live.has(at) && map.programAt(at)?.isOs);
  return made && isKernelCode(made) && reachableFrom(dead, code).has(trap.nextPc)
    ? lead('decision', made, reason('handler-starts-late', { place: map.describe(trap.nextPc) }))
    : undefined;
}

function secondEntrance(trap: Step, { kernel }: Recording): Lead | undefined {
  const back = kernel.steps.find(
    (step) =>
      step.nextPc === trap.nextPc &&
      isTaken(step) &&
      step.instruction?.spec.op !== Op.Mret &&
      step.visit.steps[0].kind === 'trap',
  );
  const hasSaved = back?.visit.steps.some(
    ({ index, stored }) => index < back.index && stored?.held && stored.place !== MEPC,
  );
  return back && hasSaved ? lead('decision', back, reason('starts-over')) : undefined;
}

/** A save has landed on a variable that the kernel had set and not used yet, and that other lines go on to use. */
function sharedWord({ kernel, machine }: Recording): Lead | undefined {
  for (const step of kernel.steps) {
    const { stored: save } = step;
    const own = save?.replaces;
    if (!save?.held || !isMemory(save.place) || step.first || !own?.source || !isKernelCode(own.step)) continue;
    if (own.value === 0 || own.isRead || !isConstant(own.source) || save.held.place === MEPC) continue;
    const user = kernel.steps.find(
      ({ fetched, instruction }) =>
        fetched?.place === save.place && fetched.step.pc === step.pc && instruction?.rd !== save.held?.place,
    );
    if (!user?.result?.isRead) continue;
    const facts = { name: registerName(save.held.place), slot: placeName(save.place, machine) };
    return disagreement(
      lead('damage', step, reason('shares-slot', facts), [user.result]),
      lead('damage', own.step, reason('sets-variable', facts)),
    );
  }
  return undefined;
}

export function explainUpstream(recording: Recording): Lead | undefined {
  const trap = recording.steps.find(({ kind }) => kind === 'trap');
  return trap && (secondEntrance(trap, recording) ?? lateEntrance(trap, recording) ?? sharedWord(recording));
}
