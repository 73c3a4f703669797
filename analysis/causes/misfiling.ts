import type { Machine } from '../../emulator/machine/machine';
import { fitOf } from '../flow/rows';
import { explainAddress } from './addresses';
import { suspect } from './narrate';
import { inPlace, isMemory, type Place, placeName } from './place';
import type { Recording } from './recording';
import type { Step, Write } from './steps';
import { type Suspect, Weight } from './symptom';

/** A value was saved, and something was restored, but not the same. `chain` leads back from what was restored. */
export class Misfiling {
  constructor(
    private readonly held: Write,
    private readonly name: string,
    private readonly chain: readonly Write[],
    private readonly recording: Recording<Machine>,
  ) {}

  explain(saves: readonly Write[]): Suspect[] {
    const { name, chain, recording } = this;
    const fetches = chain.filter(({ step }) => step.fetched && step.index > this.held.step.index).reverse();
    for (const { step } of fetches) {
      const save = saves.findLast(
        ({ place, step: { index } }) => place === (step.target ?? step.fetched?.place) && index < step.index,
      );
      if (save?.replacedBy && (step === fetches[0].step || save === saves.at(-1)))
        return this.overwritten(save, save.replacedBy);
    }
    // A loop that moves whole blocks treats every register alike, so the slip is in the rows before or after it.
    const [direct, last] = [saves.find(({ place }) => isMemory(place)), fetches.at(-1)?.step];
    const isInRows =
      direct &&
      last &&
      [direct.step, last].some(({ pc }) => fitOf(pc, recording.machine.code) > 0) &&
      last.target !== undefined &&
      direct.step.instruction?.imm !== last.instruction?.imm &&
      last.fetched?.held?.step === this.held.step;
    const save = isInRows ? direct : saves[saves.length - 1];
    const load = isInRows
      ? last
      : (
          fetches.find(({ step }) => step.instruction?.imm === save.step.instruction?.imm) ??
          fetches.findLast(
            ({ step }) =>
              isMemory(save.place) === (step.target !== undefined) && step.fetched?.held?.place !== this.held.place,
          ) ??
          fetches[0]
        ).step;
    const from = this.where(load.target ?? load.fetched?.place ?? 0);
    const { code } = recording.machine;
    const lean = Math.sign(fitOf(save.step.pc, code) - fitOf(load.pc, code));
    const isSameOffset = load.instruction?.imm === save.step.instruction?.imm && isMemory(save.place);
    const weightAt = (leaning: number): number =>
      isSameOffset && load.instruction?.rs1 === save.step.instruction?.rs1
        ? Weight.Possible
        : leaning > 0
          ? Weight.Likely + 0.1
          : leaning < 0
            ? Weight.Possible
            : Weight.Odd;
    return [
      this.blame(
        load,
        weightAt(lean) + 0.01,
        `This restores ${name} from ${from}, but it was saved ${inPlace(save.place, recording.machine)}.`,
      ),
      this.blame(
        save.step,
        weightAt(-lean),
        `This saves ${name} ${inPlace(save.place, recording.machine)}, but it is restored from ${from}.`,
      ),
      ...(isSameOffset
        ? [load, save.step].flatMap((access) => explainAddress(access, recording, [save, ...chain]))
        : []),
    ];
  }

  private overwritten(save: Write, later: Write): Suspect[] {
    const { name, recording } = this;
    const slot = this.where(save.place);
    if (later.step.kind === 'reset')
      return [this.blame(save.step, Weight.Certain, `This keeps ${name} in ${slot}, which a reset clears.`, [later])];
    if (later.step.pc === save.step.pc) {
      const shared = `This saves ${name} of two programs in the same place, ${slot}.`;
      return [
        this.blame(save.step, Weight.Possible, shared, [later]),
        ...[later, save].flatMap(({ step }) => explainAddress(step, recording, [save, later])),
      ];
    }
    if (!later.step.isKernel)
      return [
        this.blame(save.step, Weight.Likely, `This saves ${name} at ${slot}, where a program writes its own data.`, [
          later,
          ...this.chain,
        ]),
      ];
    const { code } = recording.machine;
    const wasVariable =
      save.replaces?.step.kind === 'instruction' &&
      !save.replaces.held &&
      !later.held &&
      isMemory(save.place) &&
      save.replaces.isRead;
    const lean = wasVariable ? 1 : Math.sign(fitOf(later.step.pc, code) - fitOf(save.step.pc, code) - 1.5);
    return [
      this.blame(later.step, lean > 0 ? Weight.Odd : Weight.Likely, `This overwrites ${slot}, where ${name} is saved.`),
      this.blame(
        save.step,
        lean > 0 ? Weight.Likely : Weight.Possible,
        `This saves ${name} ${inPlace(save.place, recording.machine)}, which the kernel also uses for something else.`,
        [later, ...this.chain],
      ),
      ...explainAddress(later.step, recording, [later]),
    ];
  }

  private blame(step: Step, weight: number, reason: string, writes = this.chain): Suspect {
    return suspect(step, weight, reason, this.recording, writes);
  }

  private where(place: Place): string {
    return placeName(place, this.recording.machine);
  }
}
