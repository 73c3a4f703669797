import { basisOf, type Lead, linesOf, strongestFirst } from '../../analysis/causes/lead';
import { odditiesOf, overwritesByRoutines } from '../../analysis/causes/oddities';
import { sliceOf } from '../../analysis/causes/recording/slice';
import { isCarrying, isKernelCode } from '../../analysis/causes/recording/steps';
import { explainWays } from '../../analysis/causes/ways';
import { keptAcrossCalls } from '../../analysis/trials/calls';
import { candidateEdits, type Tiers } from '../../analysis/trials/candidates';
import { rivalEdits, tiersOf } from '../../analysis/trials/order';
import { type Repair, searchRepairs } from '../../analysis/trials/search';
import { type Verdict, verdictOn } from '../../analysis/trials/verdict';
import { distinct, type Hints, Vocabulary } from '../../analysis/trials/vocabulary';
import type { Image } from '../../base/board/image';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { type Coverage, coverageOf } from './coverage';
import { hintsOf, type Inquiry } from './inquiry';
import type { Miss, Trials } from './trials';

/** Goes beyond the recording of one failure: to the runs that pass, and to runs of changed kernels. */
export class Investigation {
  private coverage?: Coverage;
  private readonly words: Vocabulary;
  private readonly image: Image;

  constructor(
    project: Project,
    private readonly trials: Trials,
  ) {
    this.words = new Vocabulary(project, trials.task.numbers);
    this.image = imageOf({ ...project, programs: project.programs.slice(0, 1) });
  }

  /** `ofLater` is what the recordings of other failures show. */
  verdictOn(miss: Miss, inquiry: Inquiry, ofLater: readonly Lead[]): Verdict {
    const { recording, leads, asides, symptom, isDerailed } = inquiry;
    if (basisOf(leads.at(0)) === 'cause') {
      // Where the damage has been seen, a change elsewhere would only make up for it.
      const lines = linesOf(leads[0]).map(({ pc }) => pc);
      const tiers = [lines, lines.flatMap((pc) => [pc - 4, pc + 4])];
      return { found: leads[0], repair: this.repairs(miss, inquiry, tiers, false).at(0) };
    }
    const { task, misses, projectFor } = this.trials;
    const { all, passing } = (this.coverage ??= coverageOf(task, misses, projectFor));
    const starts = leads.map(({ step }) => step);
    const slice = sliceOf([...starts, recording.last], true).filter((step) => !isCarrying(step));
    const overwrites = overwritesByRoutines(recording).filter(({ step }) => slice.some(({ pc }) => pc === step.pc));
    for (const found of overwrites) {
      const kept = this.trials.budget.cycles > 0 && keptAcrossCalls(found, this.image, this.words);
      if (kept && this.trials.effectOn(miss, kept.image) === 'cures')
        return { found: { ...found, evidence: 'mending' }, repair: { ...kept, effect: 'cures' } };
    }

    const isOpen = symptom.clue.kind === 'absence' || symptom.clue.kind === 'value';
    const at = isOpen ? undefined : [...starts, recording.last].find(isKernelCode);
    const needed = new Set(sliceOf(starts).map(({ pc }) => pc));
    const ways = isDerailed ? [] : explainWays(at, needed, passing, recording);
    const told = strongestFirst([...leads, ...ways]);
    const borrowed = ofLater.map((one) => {
      const step = recording.steps.findLast(({ pc }) => pc === one.step.pc) ?? { ...one.step, cycle: 0 };
      return { ...one, step, writes: [] };
    });
    const [others, oddities] = [[...borrowed, ...asides], odditiesOf(recording)];
    const tiers = tiersOf(
      { leads: [...others, ...told], oddities, slice, passing: passing.lines, executed: all },
      recording,
    );
    return verdictOn(this.repairs(miss, inquiry, tiers, true), told, [...others, ...oddities], recording);
  }

  private repairs(miss: Miss, inquiry: Inquiry, tiers: Tiers, wantsRivals: boolean): Repair[] {
    const { trials, words, coverage } = this;
    if (words.lines.length === 0 || trials.budget.cycles <= 0) return [];
    const own = hintsOf(inquiry, trials.misses);
    const labels = words.labels.filter((address) => coverage?.all.has(address) === false);
    const hints: Hints = { ...own, registers: distinct(own.registers), labels };
    return searchRepairs(
      candidateEdits(words, tiers, hints),
      wantsRivals ? (edit) => rivalEdits(edit, words, inquiry.recording, hints) : undefined,
      this.image,
      trials.budget,
      (image) => trials.effectOn(miss, image),
    );
  }
}
