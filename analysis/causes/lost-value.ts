import { Csr } from '../../base/isa/csrs';
import { accessesCsr, type Instruction, writesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { registerName } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import { fitOf } from '../flow/rows';
import { explainAddress } from './addresses';
import { suspectWayRound } from './decisions';
import { Misfiling } from './misfiling';
import { suspect } from './narrate';
import { inPlace, isMemory, isRegister, MEPC, type Place, placeName } from './place';
import type { Recording } from './recording';
import { sliceOf } from './slice';
import { gapFor } from './slots';
import { copyChain, formatOf, type Step, type Visit, type Write } from './steps';
import { type Suspect, Weight } from './symptom';

const isLoad = (write: Write): boolean => formatOf(write.step) === 'load';

/**
 * A register, or the `pc`, that a program did not get back. The right value is followed forward from the trap, and the
 * wrong one back from the `mret`, to where the two ways should have met.
 */
class Loss {
  private readonly name: string;
  private readonly final: Write;
  /** From `final` back to the trap, or to where the wrong value was made. */
  private readonly chain: Write[];
  /** The writes that hold the right value. */
  private readonly copies: Write[];
  private readonly saving: Visit;
  private readonly restoring: Visit;

  constructor(
    private readonly held: Write,
    private readonly recording: Recording<Machine>,
  ) {
    this.name = held.place === MEPC ? "the program's pc" : registerName(held.place);
    this.final = recording.holder(held.place);
    const chain = copyChain(this.final);
    const old = chain.findIndex(({ step }) => step.index <= held.step.index || step.kind === 'trap');
    this.chain = old < 0 ? chain : chain.slice(0, old + 1);
    this.copies = (held.carriers ?? []).filter(({ drift }) => drift === 0 || held.place === MEPC);
    this.saving = held.step.visit;
    this.restoring = recording.last.visit;
  }

  explain(): Suspect[] {
    const { final, held, name } = this;
    if (final.step.kind === 'edit')
      return [this.blame(final.step, Weight.Certain, `${name} was changed in the debugger.`)];
    const restored = this.copies.findLast(
      ({ place, step, isRead }) => place === held.place && step.visit === this.restoring && !isRead,
    );
    if (restored?.replacedBy && restored.replacedBy.step.kind === 'instruction')
      return this.overwrittenAfterRestore(restored, restored.replacedBy);
    const saves = this.copies.filter(({ place }) => !isRegister(place) && place !== held.place);
    const isRestored =
      final.step.visit === this.restoring &&
      !final.isRead &&
      this.chain.some((write) => write.step.fetched && write.step.visit === this.restoring);
    if (final.held === held && !(saves.length > 0 && !isRestored && !this.chain.some(isLoad))) return this.shifted();
    if (saves.length === 0) return this.neverSaved();
    return isRestored || (held.place === MEPC && this.chain.some(isLoad))
      ? new Misfiling(held, name, this.chain, this.recording).explain(saves)
      : this.neverRestored(saves);
  }

  private blame(
    step: Step,
    weight: number,
    reason: string,
    writes: readonly (Write | undefined)[] = this.chain,
  ): Suspect {
    return suspect(step, weight, reason.replace(/^the /, 'The '), this.recording, writes);
  }

  private where(place: Place): string {
    return placeName(place, this.recording.machine);
  }

  private overwrittenAfterRestore(restored: Write, later: Write): Suspect[] {
    const { code } = this.recording.machine;
    const isEarly = fitOf(restored.step.pc, code) < fitOf(later.step.pc, code);
    return [
      this.blame(
        later.step,
        isEarly ? Weight.Odd : Weight.Likely + 0.1,
        `This overwrites ${this.name} after it has been restored.`,
      ),
      this.blame(
        restored.step,
        isEarly ? Weight.Likely : Weight.Possible,
        `This restores ${this.name} too early: the handler changes it again.`,
        [later],
      ),
    ];
  }

  private shifted(): Suspect[] {
    const { drift } = this.final;
    const changes = (this.held.carriers ?? []).filter(({ isCopy }) => !isCopy);
    return changes.map(({ step }) =>
      this.blame(
        step,
        changes.length === 1 ? Weight.Likely : Weight.Odd,
        `This changes ${this.name}, and the handler does not undo all of it: it ends ${Math.abs(drift)} too ${drift < 0 ? 'low' : 'high'}.`,
      ),
    );
  }

  private neverSaved(): Suspect[] {
    const { held, chain, name, saving, recording } = this;
    const overwrite = [held, ...this.copies]
      .flatMap(({ replacedBy }) => replacedBy ?? [])
      .sort((a, b) => a.step.index - b.step.index)
      .at(-1);
    if (!overwrite) return [];
    const load = chain.findLast(isLoad);
    const store = load?.source?.step.visit === saving ? load.source : undefined;
    const early = (weight: number): Suspect =>
      overwrite.step.kind === 'reset'
        ? this.blame(
            recording.steps[overwrite.step.index - 1],
            weight,
            `${name} has not been stored when the machine resets after this line, and a reset clears it.`,
          )
        : this.blame(overwrite.step, weight, `This overwrites ${name} before the handler has saved it.`);
    const saves = saving.steps.filter(({ stored }) => stored?.held && isMemory(stored.place));
    const isScratch =
      overwrite.step.visit === saving && (overwrite !== this.final || !load) && overwrite.step.pc !== load?.step.pc;

    if (store && store.source?.place === held.place && isScratch && !(store.held && store.source.step.kind === 'trap'))
      return [early(Weight.Certain)];
    if (store && load) {
      const other = store.held
        ? store.held.place === MEPC
          ? "the program's pc"
          : registerName(store.held.place)
        : 'something else';
      const isOtherRestored = this.restoring.steps.some(
        ({ result, fetched }) => fetched && result?.place === store.held?.place && !result?.isRead,
      );
      if (store.held && store.held.place !== MEPC && !isOtherRestored)
        return [
          this.blame(load.step, Weight.Likely + 0.1, `This loads the saved ${other} into ${name}.`),
          this.blame(store.step, Weight.Odd, `This saves ${other} in the slot from which ${name} is restored.`),
        ];
      const reason = `This stores ${other} at ${this.where(store.place)}, the slot from which ${name} is restored, and ${name} is not saved at all.`;
      return [this.blame(store.step, Weight.Likely + 0.05, reason), ...(isScratch ? [early(Weight.Odd)] : [])];
    }
    if (isScratch && load?.step.instruction?.imm === overwrite.step.instruction?.imm && isLoad(overwrite))
      return [this.blame(overwrite.step, Weight.Certain, `This loads ${name} where the handler has yet to store it.`)];

    const isItsStore = ({ spec, rs2 }: Instruction): boolean => spec.format === 'store' && rs2 === held.place;
    const skipped = suspectWayRound(saving, isItsStore, `saves ${name}`, recording);
    const slot = load?.step.target;
    const gap =
      slot === undefined
        ? isScratch
          ? undefined
          : (saves.findLast(({ stored }) => (stored?.held?.place ?? Infinity) < held.place) ?? saves.at(0))
        : gapFor(slot, saves);
    const missing = `${name} is never saved: the handler stores other registers here, but not this one.`;
    return [
      ...(gap ? [this.blame(gap, Weight.Likely + 0.1, missing, [overwrite, ...chain])] : []),
      ...(isScratch ? [early(load ? Weight.Likely : Weight.Certain)] : []),
      ...skipped.map((found) => ({ ...found, weight: gap || isScratch ? Weight.Possible : found.weight })),
      ...(overwrite.step.isKernel
        ? [early(Weight.Odd)]
        : [
            this.blame(
              saving.steps[1],
              Weight.Odd,
              `This handler does not save ${name}, so the next program to run overwrites it.`,
            ),
          ]),
      ...(load && !gap ? explainAddress(load.step, recording, chain) : []),
    ];
  }

  private neverRestored(saves: readonly Write[]): Suspect[] {
    const save = saves[saves.length - 1];
    const { held, name, restoring, recording, final } = this;
    const astray = this.copies.findLast(
      ({ place, step, isRead }) => isRegister(place) && step.visit === restoring && !isRead,
    );
    if (astray)
      return [
        this.blame(
          astray.step,
          Weight.Likely + 0.1,
          `This puts the saved ${name} into ${this.where(astray.place)}, so ${name} is not restored.`,
        ),
      ];
    const { code } = recording.machine;
    const isAmongLoads = ({ pc, instruction: store }: Step): boolean =>
      [-4, 4].some((distance) => {
        const other = code.instructionAt(pc + distance);
        return (
          other?.spec.op === Op.Lw &&
          other.rs1 === store?.rs1 &&
          Math.abs(other.imm - store.imm) === 4 &&
          store.imm === saves[0].step.instruction?.imm
        );
      });
    const store = restoring.steps.find(
      (step) =>
        formatOf(step) === 'store' &&
        step.instruction?.rs2 === held.place &&
        step.pc !== saves[0].step.pc &&
        isAmongLoads(step),
    );
    if (store)
      return [this.blame(store, Weight.Certain, `This stores ${name} again where it has yet to be loaded back.`)];

    const isItsLoad = (instruction: Instruction): boolean =>
      held.place === MEPC
        ? writesCsr(instruction) && instruction.csr === Csr.Mepc
        : instruction.rd === held.place && (instruction.spec.op === Op.Lw || accessesCsr(instruction));
    const isAtSlot = (instruction: Instruction): boolean =>
      isItsLoad(instruction) && (!isMemory(save.place) || instruction.imm === save.step.instruction?.imm);
    const skipped = suspectWayRound(restoring, isAtSlot, `restores ${name}`, recording);
    const loads = restoring.steps.filter(({ result }) => result && isLoad(result) && !result.isRead);
    const gap = saves.flatMap(({ place }) => (isMemory(place) ? (gapFor(place, loads) ?? []) : [])).at(-1);
    const late = this.copies.findLast(
      ({ place, step }) => place === held.place && step.visit === restoring,
    )?.replacedBy;
    const missing = `${name} is saved ${inPlace(save.place, recording.machine)}, but never restored from there.`;
    return [
      ...skipped.map((found) => ({ ...found, weight: gap ? Weight.Odd : Weight.Likely + 0.1 })),
      gap ? this.blame(gap, Weight.Likely + 0.1, missing, []) : this.blame(recording.last, Weight.Odd, missing, []),
      ...(late?.step.isKernel && late === final && restoring.steps.at(-1) !== late.step
        ? [this.blame(late.step, Weight.Odd, `This overwrites ${name} after it has been restored.`)]
        : []),
    ];
  }
}

/** What a place held at the trap that ended in cycle `since`. */
export function heldAt(place: Place, since: number, recording: Recording<Machine>): Write | undefined {
  let write: Write | undefined = recording.holder(place);
  while (write && (write.step.kind !== 'trap' || write.step.cycle >= since)) write = write.replaces;
  return write && write.step.cycle >= since - 2 ? write : undefined;
}

export function explainLoss(held: Write, recording: Recording<Machine>): Suspect[] {
  return [
    ...new Loss(held, recording).explain(),
    ...sliceOf([recording.holder(held.place).step], recording, Weight.Possible / 2),
  ];
}
