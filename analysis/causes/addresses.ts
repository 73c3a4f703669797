import { isEcall } from '../../base/isa/causes';
import { Register, registerName } from '../../base/isa/registers';
import { type Lead, lead, suspicions } from './lead';
import { reason } from './reasons';
import { MEPC } from './recording/place';
import { formatOf, ingredientsOf, type Step, type Write } from './recording/steps';

/** Whether the kernel has it from a program, and not as an argument of a system call. */
export function isForeign({ held }: Write): boolean {
  if (!held || held.place === MEPC) return false;
  return !isEcall(held.step.cause) || held.place < Register.A0 || held.place > Register.A7;
}

/** Nothing, if the handler has a stack of its own, or has just changed to another program's. */
export function explainUserStack(store: Step, outcome: readonly Write[] = []): Lead[] {
  const sp = store.first;
  if (sp?.place !== Register.Sp || sp.held?.place !== Register.Sp || sp.held.step.visit !== store.visit) return [];
  const frame = ingredientsOf(sp).findLast(
    ({ step, isCopy }) => step.isKernel && !isCopy && step.visit === store.visit,
  );
  return [lead('damage', frame?.step ?? store, reason('user-stack'), [store.stored, ...outcome])];
}

/** Why a load or store went to the wrong address, as far as its base register shows it. `outcome` is what came of it. */
export function explainAddress(access: Step, outcome: readonly Write[]): Lead[] {
  const base = access.first;
  if (!base) return [];
  const isInRow = (step: Step): boolean =>
    formatOf(step) === formatOf(access) &&
    step.instruction?.rs1 === base.place &&
    step.first === base.replaces &&
    step.pc < access.pc;
  const before = access.visit.steps.slice(0, base.step.index - access.visit.steps[0].index + 1).slice(-2);
  const isHalfway = base.step.visit === access.visit && formatOf(base.step) === 'load' && isForeign(base);
  return isHalfway && before.some(isInRow)
    ? [lead('damage', base.step, reason('base-replaced', { base: registerName(base.place) }), [base, ...outcome])]
    : suspicions(base.step, access);
}
