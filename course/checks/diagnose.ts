import { answerOf, basisOf, type Lead, linesOf } from '../../analysis/causes/lead';
import { reason } from '../../analysis/causes/reasons';
import { explanationOf, trailStepOf } from '../../analysis/findings/explanation';
import type { Explanation, TrailStep } from '../../analysis/findings/trail-step';
import { marksOfKernel } from '../../analysis/lints';
import { isNear, type Verdict } from '../../analysis/trials/verdict';
import type { Project } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import type { Check } from './check';
import { Untested } from './failure';
import { inquire } from './inquiry';
import { Investigation } from './investigate';
import type { Miss, Trials } from './trials';

/** Why a check has failed: a fault of its own, or one that an earlier check has shown. */
export interface Diagnosis {
  readonly explanation: Explanation;
  readonly blockedBy?: Check;
  /** Whether a change at the cause has been seen to make the check pass. */
  readonly isMendable?: boolean;
}

interface Fault extends Verdict {
  readonly check: Check;
  readonly explanation: Explanation;
}

const MOST_REMARKS = 3;

const isMendedAtCause = ({ found, repair }: Verdict): boolean =>
  found !== undefined &&
  repair !== undefined &&
  basisOf(found) === 'cause' &&
  linesOf(found).some((step) => isNear(repair, step));

const blocked = ({ check, explanation }: Fault): Diagnosis => ({ blockedBy: check, explanation });

/** Finds the causes of a task's failures, in the order of its checks, and each cause once. */
export class Diagnoser {
  private readonly faults: Fault[] = [];
  private readonly executed = new Set<number>();
  private investigation?: Investigation;

  constructor(
    private readonly project: Project,
    private readonly trials: Trials,
  ) {}

  diagnose(miss: Miss): Diagnosis {
    const { faults, trials, project } = this;
    const mended = faults.find(
      ({ repair }) => repair && (repair.effect === 'cures' || trials.mends(miss, repair.image)),
    );
    if (mended?.repair) {
      const { effect, image } = mended.repair;
      return {
        ...blocked(mended),
        isMendable: isMendedAtCause(mended) && (effect === 'cures' || trials.passes(miss.check, image)),
      };
    }
    const [os] = project.programs;
    if (os.words.length === 0) {
      const step = { message: reason('no-instructions').text, file: os.source.path, line: 1, cycle: 0 };
      faults.push({ check: miss.check, explanation: { ...step, basis: 'symptom', trail: [step] } });
      return faults.length > 1 ? blocked(faults[0]) : { explanation: faults[0].explanation };
    }

    // All runs share one memory, so the recording that is used from here on is made last.
    const ofLater = faults.length === 0 ? this.leadsOfLater(miss) : [];
    const inquiry = inquire(miss);
    const known = this.faultAt(inquiry.leads.at(0));
    if (known) return blocked(known);
    const verdict = (this.investigation ??= new Investigation(project, trials)).verdictOn(miss, inquiry, ofLater);
    const { found, repair } = verdict;
    const executed = new Set(inquiry.recording.steps.map(({ pc }) => pc));
    for (const pc of executed) this.executed.add(pc);
    // With nothing to show for another fault, one that is known and has had its chance to do harm comes first.
    const isShown = repair?.effect === 'cures' || basisOf(found) === 'cause' || found?.evidence === 'omission';
    const hadItsChance = (fault: Fault): boolean =>
      !fault.found || executed.has(fault.found.step.pc) || miss.failure instanceof Untested;
    const earlier = this.faultAt(found) ?? (isShown ? undefined : faults.find(hadItsChance));
    if (earlier) return blocked(earlier);

    const map = new SourceMap(miss.run.project);
    const answer = answerOf(found, inquiry.recording);
    const inOs = answer && { ...answer, trail: answer.trail.filter(({ address }) => map.programAt(address)?.isOs) };
    const explanation = explanationOf(inquiry.symptom, inOs, map);
    faults.push({ check: miss.check, explanation, found: answer && found, repair });
    return { explanation, isMendable: isMendedAtCause(verdict) };
  }

  /** The lints' warnings about lines that the failures come through, if one of those has no known cause. */
  remarks(): TrailStep[] {
    const named = this.faults.map(({ explanation }) => explanation);
    if (named.every(({ basis }) => basis === 'cause')) return [];
    const map = new SourceMap(this.project);
    return marksOfKernel(this.project)
      .filter(({ address }) => this.executed.has(address))
      .map(({ address, message }) => trailStepOf({ address, message, cycle: 0 }, map))
      .filter((remark) => !named.some(({ file, line }) => remark.file === file && remark.line === line))
      .slice(0, MOST_REMARKS);
  }

  private faultAt(other: Lead | undefined): Fault | undefined {
    const isThere = ({ found }: Fault): boolean =>
      found !== undefined && linesOf(found).some(({ pc }) => Math.abs(pc - (other?.step.pc ?? Infinity)) <= 4);
    return basisOf(other) === 'symptom' ? undefined : this.faults.find(isThere);
  }

  /** One fault often fails several checks, and a later one may see it do its damage. */
  private leadsOfLater(miss: Miss): Lead[] {
    const { misses } = this.trials;
    const later = misses.slice(misses.indexOf(miss) + 1).find(({ failure }) => failure.clue && 'since' in failure.clue);
    return later ? inquire(later).leads.slice(0, 1) : [];
  }
}
