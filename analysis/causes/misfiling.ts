import type { Machine } from '../../emulator/machine/machine';
import { fitOf } from '../flow/rows';
import { explainAddress, explainUserStack } from './addresses';
import { disagreement, type Lead, lead, suspicions } from './lead';
import { reason } from './reasons';
import { isMemory, type Place, placeName } from './recording/place';
import type { Recording } from './recording/recording';
import type { Step, Visit, Write } from './recording/steps';

/** Slots this far apart are not neighbours. */
const NEAR_BYTES = 17;

export const savesIn = ({ steps }: Visit): Step[] =>
  steps.filter(({ stored }) => stored?.held && isMemory(stored.place));

/** The line of a row of saves or restores beside which an access to `slot` is missing. */
export function gapFor(slot: Place, row: readonly Step[]): Step | undefined {
  const distanceOf = ({ target = Infinity }: Step): number => Math.abs(slot - 1 - target);
  const near = row
    .filter((step) => step.target !== slot && distanceOf(step) <= NEAR_BYTES)
    .sort((a, b) => distanceOf(a) - distanceOf(b));
  const isAmongOthers = (step: Step): boolean => near.some((other) => Math.abs(other.pc - step.pc) === 4);
  return near.slice(0, 2).find(isAmongOthers) ?? near.at(0);
}

/** A value was saved, and something was restored, but not the same. `chain` leads back from what was restored. */
export class Misfiling {
  constructor(
    private readonly held: Write,
    private readonly name: string,
    private readonly chain: readonly Write[],
    private readonly recording: Recording<Machine>,
  ) {}

  explain(saves: readonly Write[]): Lead[] {
    const { name, chain, held } = this;
    const { machine } = this.recording;
    const fetches = chain.filter(({ step }) => step.fetched && step.index > held.step.index).reverse();
    for (const { step } of fetches) {
      const save = saves.findLast(
        ({ place, step: { index } }) => place === (step.target ?? step.fetched?.place) && index < step.index,
      );
      // A CSR that only hands the value on to memory is free for the next trap.
      const isFirst = step === fetches[0].step && (step.target !== undefined || step.visit === held.step.visit);
      if (save && (isFirst || save === saves.at(-1)))
        return save.replacedBy ? this.overwritten(save, save.replacedBy) : explainUserStack(save.step, chain);
    }
    // A loop that moves whole blocks treats every register alike, so the slip is in the rows before or after it.
    const [direct, last] = [saves.find(({ place }) => isMemory(place)), fetches.at(-1)?.step];
    const isInRows =
      direct &&
      last?.target !== undefined &&
      [direct.step, last].some((step) => this.fitOf(step) > 0) &&
      direct.step.instruction?.imm !== last.instruction?.imm &&
      last.fetched?.held?.step === held.step;
    const save = isInRows ? direct : saves[saves.length - 1];
    const isAtOffset = (step: Step): boolean => step.instruction?.imm === save.step.instruction?.imm;
    const isOfItsKind = ({ target, fetched }: Step): boolean =>
      isMemory(save.place) === (target !== undefined) && fetched?.held?.place !== held.place;
    const steps = fetches.map(({ step }) => step);
    const load = isInRows ? last : (steps.find(isAtOffset) ?? steps.findLast(isOfItsKind) ?? steps[0]);
    const places = {
      name,
      saved: placeName(save.place, machine, this.recording.map),
      restored: placeName(load.target ?? load.fetched?.place ?? 0, machine, this.recording.map),
    };
    const loading = lead('decision', load, reason('restores-from-elsewhere', places), chain);
    const saving = lead('decision', save.step, reason('saves-elsewhere', places), chain);
    const bases = [load, save.step].flatMap((access) => explainAddress(access, [save, ...chain]));
    // With one offset in both, the two lines are right, and a base is not. A constant base is part of its line.
    const isOfBases = isAtOffset(load) && isMemory(save.place) && load.instruction?.rs1 === save.step.instruction?.rs1;
    if (isOfBases) return [...bases, ...suspicions(load, save.step)];
    // The register has only been put aside, on its way to the others.
    const isFixed = ({ instruction, target }: Step): boolean => target === undefined || instruction?.rs1 === 0;
    const gap = load.target === undefined ? undefined : gapFor(load.target, savesIn(held.step.visit));
    if (isFixed(save.step) && !isFixed(load) && gap && !load.fetched?.held)
      return [
        ...bases,
        lead('omission', gap, reason('not-saved-there', places), chain),
        ...suspicions(save.step, load),
      ];
    const isSlotTaken = load.fetched?.held?.step === held.step && load.fetched.place === load.target;
    const [first, second] =
      !isSlotTaken && this.fitOf(save.step) < this.fitOf(load) ? [saving, loading] : [loading, saving];
    const isShown = isInRows || (!save.isRead && fetches.length === 1);
    return [...bases, isShown ? disagreement(first, second) : { ...first, partners: [second] }];
  }

  private overwritten(save: Write, later: Write): Lead[] {
    const { name, chain } = this;
    const slot = { name, slot: placeName(save.place, this.recording.machine, this.recording.map) };
    if (later.step.kind === 'reset') return [lead('damage', save.step, reason('kept-where-reset', slot), [later])];
    if (!later.step.isKernel)
      return [lead('damage', save.step, reason('saves-in-program-data', slot), [later, ...chain])];
    const bases = [later, save].flatMap(({ step }) => explainAddress(step, [save, later]));
    if (later.step.pc === save.step.pc)
      return [...bases, lead('decision', save.step, reason('saves-two-in-one', slot), [later])];
    const overwriting = lead('decision', later.step, reason('overwrites-slot', slot), chain);
    const saving = lead('decision', save.step, reason('shares-slot', slot), [later, ...chain]);
    const wasVariable = save.replaces?.step.isKernel && !save.replaces.held && !later.held && save.replaces.isRead;
    const isSaveAstray = wasVariable || (later.held && this.fitOf(save.step) < this.fitOf(later.step));
    const [first, second] = isSaveAstray ? [saving, overwriting] : [overwriting, saving];
    // Where a base is worked out, it may be that which is wrong, and neither line.
    const isFixed = later.step.first === save.step.first || !later.step.first;
    return [...bases, isFixed ? disagreement(first, second) : { ...first, partners: [second] }];
  }

  private fitOf({ pc }: Step): number {
    return fitOf(pc, this.recording.machine.code);
  }
}
