import { Csr } from '../../base/isa/csrs';
import { accessesCsr, type Instruction, writesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { Register, registerName } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import { fitOf } from '../flow/rows';
import { explainAddress } from './addresses';
import { disagreement, type Lead, lead, suspicions } from './lead';
import { gapFor, Misfiling, savesIn } from './misfiling';
import { reason } from './reasons';
import { csrPlace, isMemory, isRegister, MEPC, type Place, placeName } from './recording/place';
import { wayRound } from './recording/reach';
import type { Recording } from './recording/recording';
import { copyChain, formatOf, type Step, type Visit, type Write } from './recording/steps';

const isLoad = (write: Write): boolean => formatOf(write.step) === 'load';
const nameOf = (place: Place): string => (place === MEPC ? 'pc' : registerName(place));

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
    this.name = nameOf(held.place);
    this.final = recording.holder(held.place);
    const chain = copyChain(this.final);
    const old = chain.findIndex(({ step }) => step.index <= held.step.index || step.kind === 'trap');
    this.chain = old < 0 ? chain : chain.slice(0, old + 1);
    this.copies = (held.carriers ?? []).filter(({ drift }) => drift === 0 || held.place === MEPC);
    this.saving = held.step.visit;
    this.restoring = recording.last.visit;
  }

  explain(): Lead[] {
    const { final, held, name, chain, restoring } = this;
    if (final.step.kind === 'edit') return [lead('decision', final.step, reason('edited', { name }))];
    const restored = this.copies.findLast(
      ({ place, step, isRead }) => place === held.place && step.visit === restoring && !isRead,
    );
    if (restored?.replacedBy?.step.kind === 'instruction') return [this.undone(restored.step, restored.replacedBy)];
    const saves = this.copies.filter(({ place }) => !isRegister(place) && place !== held.place);
    const isRestored =
      final.step.visit === restoring &&
      !final.isRead &&
      chain.some(({ step }) => step.fetched && step.visit === restoring);
    if (final.held === held && !(saves.length > 0 && !isRestored && !chain.some(isLoad))) return this.shifted();
    if (saves.length === 0) return this.neverSaved();
    return isRestored || (held.place === MEPC && chain.some(isLoad))
      ? new Misfiling(held, name, chain, this.recording).explain(saves)
      : this.neverRestored(saves);
  }

  private undone(restore: Step, later: Write): Lead {
    const { name, recording } = this;
    const { code } = recording.machine;
    const overwriting = lead('damage', later.step, reason('overwrites-restored', { name }), this.chain);
    const restoring = lead('damage', restore, reason('restores-early', { name }), [later]);
    const isOfAnother = later.held !== undefined && later.held !== this.held;
    const isEarly = !isOfAnother && fitOf(restore.pc, code) < fitOf(later.step.pc, code);
    return isEarly ? disagreement(restoring, overwriting) : disagreement(overwriting, restoring);
  }

  private shifted(): Lead[] {
    const { name, final, held, chain, recording } = this;
    const changes = [
      ...new Map(held.carriers?.filter(({ isCopy }) => !isCopy).map(({ step }) => [step.pc, step])).values(),
    ];
    const facts = { name, difference: final.drift };
    const [first, second] = changes.map((step) => lead('damage', step, reason('shifts', facts), chain)) as [
      Lead?,
      Lead?,
    ];
    if (first && second) return [disagreement(second, first)];
    // A frame is made on purpose, so what is wrong is that nothing takes it down.
    return held.place === Register.Sp
      ? [lead('omission', recording.last, reason('shift-not-undone', facts)), ...suspicions(first?.step)]
      : first
        ? [first]
        : [];
  }

  private neverSaved(): Lead[] {
    const { held, chain, name, saving, recording } = this;
    // Another register may serve as the place to keep it in, if it is taken back from there.
    const kept = this.copies.filter(({ place }) => chain.some((write) => write.place === place));
    const overwrite = [held, ...kept]
      .flatMap(({ replacedBy }) => replacedBy ?? [])
      .sort((a, b) => a.step.index - b.step.index)
      .at(-1);
    if (!overwrite) return [];
    const isFetch = (write: Write): boolean => isLoad(write) || write.step.fetched?.place === csrPlace(Csr.Mscratch);
    const load = this.final.isRead && held.place !== MEPC ? undefined : chain.findLast(isFetch);
    const store = load?.source?.step.visit === saving ? load.source : undefined;
    const isScratch =
      held.place !== MEPC &&
      overwrite.step.visit === saving &&
      overwrite.step.kind !== 'reset' &&
      overwrite.step.pc !== load?.step.pc;
    const early = lead('damage', overwrite.step, reason('overwrites-unsaved', { name }), chain);
    const isItsStore = ({ spec, rs2 }: Instruction): boolean => spec.format === 'store' && rs2 === held.place;
    const skipping = wayRound(saving, isItsStore, recording);

    if (store?.source?.place === held.place && isScratch && store.source.step.kind !== 'trap') return [early];
    if (store?.held && load && store.step.instruction) {
      const facts = { name, other: nameOf(store.held.place) };
      const loading = lead('damage', load.step, reason('restores-other', facts), chain);
      const storing = lead('damage', store.step, reason('saves-other', facts), chain);
      const isOtherRestored = this.restoring.steps.some(
        ({ result, fetched }) => fetched && result?.place === store.held?.place && !result?.isRead,
      );
      const isSavedTwice = savesIn(saving).some(({ stored }) => stored !== store && stored?.held === store.held);
      const isLoadAstray = store.held.place !== MEPC && !isOtherRestored && !isSavedTwice;
      return [isLoadAstray ? disagreement(loading, storing) : disagreement(storing, loading)];
    }
    const isAmongStores = [-4, 4].some(
      (distance) => recording.machine.code.instructionAt(overwrite.step.pc + distance)?.spec.op === Op.Sw,
    );
    if (
      isScratch &&
      isAmongStores &&
      isLoad(overwrite) &&
      load?.step.instruction?.imm === overwrite.step.instruction?.imm
    )
      return [lead('damage', overwrite.step, reason('loads-for-store', { name }), chain)];
    if (isScratch && !load)
      return skipping
        ? [lead('omission', skipping, reason('skips-save', { name })), ...suspicions(overwrite.step)]
        : [early];

    const saves = savesIn(saving);
    const slot = load?.step.target;
    const gap =
      (slot === undefined ? undefined : gapFor(slot, saves)) ??
      skipping ??
      saves.findLast(({ stored }) => (stored?.held?.place ?? Infinity) < held.place) ??
      saves.at(0) ??
      saving.steps[1];
    return [
      ...(load ? explainAddress(load.step, chain) : []),
      lead('omission', gap, reason(gap === skipping ? 'skips-save' : 'never-saved', { name }), [overwrite, ...chain]),
      ...suspicions(overwrite.step, store?.step),
    ];
  }

  private neverRestored(saves: readonly Write[]): Lead[] {
    const save = saves[saves.length - 1];
    const { held, name, restoring, recording, final } = this;
    const { machine } = recording;
    const astray = this.copies.findLast(
      ({ place, step, isRead }) => isRegister(place) && step.visit === restoring && !isRead && step.fetched,
    );
    if (astray)
      return [lead('damage', astray.step, reason('restores-into-other', { name, other: nameOf(astray.place) }))];
    const offset = saves[0].step.instruction?.imm ?? 0;
    const isBesideLoad = ({ pc, instruction: store }: Step): boolean =>
      [-4, 4].some((distance) => {
        const other = machine.code.instructionAt(pc + distance);
        return other?.spec.op === Op.Lw && other.rs1 === store?.rs1 && Math.abs(other.imm - offset) === 4;
      });
    const store = restoring.steps.find(
      (step) =>
        formatOf(step) === 'store' &&
        step.instruction?.rs2 === held.place &&
        step.instruction.imm === offset &&
        step.pc !== saves[0].step.pc &&
        isBesideLoad(step),
    );
    if (store) return [lead('damage', store, reason('stores-for-load', { name }))];

    const isItsLoad = (instruction: Instruction): boolean =>
      (held.place === MEPC
        ? writesCsr(instruction) && instruction.csr === Csr.Mepc
        : instruction.rd === held.place && (instruction.spec.op === Op.Lw || accessesCsr(instruction))) &&
      (!isMemory(save.place) || instruction.imm === save.step.instruction?.imm);
    const skipping = wayRound(restoring, isItsLoad, recording);
    const loads = restoring.steps.filter(({ result }) => result && isLoad(result) && !result.isRead);
    const gap = saves.flatMap(({ place }) => (isMemory(place) ? (gapFor(place, loads) ?? []) : [])).at(-1);
    const missing = reason('never-restored', { name, slot: placeName(save.place, machine, this.recording.map) });
    return [
      skipping && !gap
        ? lead('omission', skipping, reason('skips-restore', { name }))
        : lead('omission', gap ?? recording.last, missing),
      ...suspicions(final.step, skipping),
    ];
  }
}

/** What a place held at the trap that ended in cycle `since`. */
export function heldAt(place: Place, since: number, recording: Recording<Machine>): Write | undefined {
  let write: Write | undefined = recording.holder(place);
  while (write && (write.step.kind !== 'trap' || write.step.cycle >= since)) write = write.replaces;
  return write && write.step.cycle >= since - 2 ? write : undefined;
}

export function explainLoss(held: Write, recording: Recording<Machine>): Lead[] {
  return [...new Loss(held, recording).explain(), ...suspicions(recording.holder(held.place).step)];
}
