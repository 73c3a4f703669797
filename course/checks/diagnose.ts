import { ranked } from '../../analysis/causes/explain';
import { type Suspect, type Waypoint, Weight } from '../../analysis/causes/symptom';
import { type Explanation, explanationOf } from '../../analysis/findings/finding';
import { candidateEdits } from '../../analysis/trials/candidates';
import { type Repair, searchRepair, supportOf, suspectOf } from '../../analysis/trials/search';
import { Vocabulary } from '../../analysis/trials/vocabulary';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import type { Check, CheckSet } from './check';
import { type Coverage, coverageOf } from './coverage';
import { Untested } from './failure';
import { hintsOf, inquire, type Inquiry } from './inquiry';
import type { Scenario } from './scenario';
import { type Miss, Trials } from './trials';

const SURE = Weight.Likely - 0.05;

const isSure = (found: Suspect | undefined): boolean => (found?.weight ?? 0) >= SURE;

/** Why a check has failed: a fault of its own, or one that an earlier check has shown. */
export interface Diagnosis {
  readonly explanation: Explanation;
  readonly blockedBy?: Check;
  /** Whether a change at the cause has been seen to make the check pass. */
  readonly isMendable?: boolean;
}

interface Fault {
  readonly check: Check;
  readonly address?: number;
  readonly explanation: Explanation;
  readonly repair?: Repair;
}

const isAtCause = ({ repair, address = Infinity }: Fault): boolean =>
  repair !== undefined && Math.abs(repair.edit.address - address) <= 12;

/** Finds the causes of a task's failures, in the order of its checks, and each cause once. */
export class Diagnoser {
  private readonly faults: Fault[] = [];
  private readonly trials: Trials;
  private readonly inquiries = new Map<Miss, Inquiry>();
  private coverage?: Coverage;
  private vocabulary?: Vocabulary;

  constructor(
    private readonly project: Project,
    private readonly task: CheckSet,
    private readonly projectFor: (scenario: Scenario) => Project,
    private readonly misses: readonly Miss[],
    budgetCycles: number,
  ) {
    this.trials = new Trials(task, projectFor, misses, { cycles: budgetCycles });
  }

  diagnose(miss: Miss): Diagnosis {
    const blocked = ({ check, explanation }: Fault): Diagnosis => ({ blockedBy: check, explanation });
    const mended = this.faults.find(
      ({ repair }) => repair && (repair.effect === 'cures' || this.trials.mends(miss, repair.image)),
    );
    if (mended)
      return {
        ...blocked(mended),
        isMendable:
          isAtCause(mended) &&
          mended.repair &&
          (mended.repair.effect === 'cures' || this.trials.passes(miss.check, mended.repair.image)),
      };

    const [os] = this.project.programs;
    if (os.words.length === 0) {
      const step = { message: 'This file has no instructions yet.', file: os.source.path, line: 1, cycle: 0 };
      this.faults.push({ check: miss.check, explanation: { ...step, trail: [step] } });
      return this.faults.length > 1 ? blocked(this.faults[0]) : { explanation: this.faults[0].explanation };
    }

    const inquiry = this.widened(miss);
    const { symptom, suspects, executed } = inquiry;
    const map = new SourceMap(miss.run.project);
    const isKnown = (found: Suspect): Fault | undefined =>
      this.faults.find(({ address }) => address !== undefined && Math.abs(address - found.address) <= 4);
    const likeliest = suspects.at(0);
    const same = likeliest && isKnown(likeliest);
    if (same) return blocked(same);

    // Where a register's way is known from end to end, a change elsewhere only makes up for the fault.
    const isProven = symptom.clue.kind === 'registers' && (likeliest?.weight ?? 0) >= Weight.Likely + 0.1;
    const isNear = (address: number): boolean => Math.abs(address - (likeliest?.address ?? 0)) <= 8;
    const repair = this.searchRepair(
      miss,
      isProven ? { ...inquiry, executed: new Set([...executed].filter(isNear)) } : inquiry,
    );
    const isTrusted =
      repair && !isProven && (repair.effect === 'cures' || supportOf(repair, suspects) > inquiry.directWeight);
    const cause = isTrusted ? suspectOf(repair, suspects, inquiry.recording) : likeliest;
    // With nothing to show for another cause, a fault that is known and has had its chance to do harm is the best guess.
    const earlier =
      (cause && isKnown(cause)) ??
      (repair || isSure(likeliest)
        ? undefined
        : this.faults.find(
            ({ address }) => address === undefined || executed.has(address) || miss.failure instanceof Untested,
          ));
    if (earlier) return blocked(earlier);

    const inOs = cause && {
      ...cause,
      trail: (): Waypoint[] => cause.trail().filter(({ address }) => map.programAt(address)?.isOs),
    };
    const explanation = explanationOf(symptom, inOs, map);
    const fault = { check: miss.check, address: cause?.address, explanation, repair };
    this.faults.push(fault);
    return { explanation, isMendable: isAtCause(fault) };
  }

  private inquire(miss: Miss): Inquiry {
    let inquiry = this.inquiries.get(miss) ?? inquire(miss, this.coverage);
    // Running every scenario again is worth it only where the recording leaves a doubt.
    if (!this.coverage && !isSure(inquiry.suspects.at(0)))
      inquiry = inquire(miss, (this.coverage = coverageOf(this.task, this.misses, this.projectFor)));
    this.inquiries.set(miss, inquiry);
    return inquiry;
  }

  /** One fault often fails several checks, and a later one may show it more clearly. */
  private widened(miss: Miss): Inquiry {
    const own = this.inquire(miss);
    if (isSure(own.suspects.at(0)) || this.faults.length > 0) return own;
    const sharpest = this.misses
      .slice(this.misses.indexOf(miss) + 1)
      .filter(({ failure }) => failure.clue && 'since' in failure.clue)
      .slice(0, 2);
    const borrowed = sharpest.flatMap((other) => {
      const found = this.inquire(other).suspects.at(0);
      const step = own.recording.steps.findLast(({ pc, instruction }) => instruction && pc === found?.address);
      return found && step && isSure(found)
        ? { ...found, cycle: step.cycle, weight: SURE - 0.01, trail: (): Waypoint[] => [] }
        : [];
    });
    return {
      ...own,
      suspects: ranked(own.suspects, borrowed),
      borrowed: borrowed.length > 0 ? this.inquire(sharpest[0]) : undefined,
    };
  }

  private searchRepair(miss: Miss, inquiry: Inquiry): Repair | undefined {
    const [os] = this.project.programs;
    const { trials } = this;
    if (os.code.length === 0 || trials.budget.cycles <= 0) return undefined;
    this.vocabulary ??= new Vocabulary(this.project, this.task.numbers);
    const hints = hintsOf(inquiry);
    const registers = [...hints.registers, ...(inquiry.borrowed ? hintsOf(inquiry.borrowed).registers : [])];
    const edits = candidateEdits(this.vocabulary, inquiry.suspects, inquiry.executed, { ...hints, registers });
    return searchRepair(edits, imageOf({ ...this.project, programs: [os] }), trials.budget, (image) =>
      trials.effectOn(miss, image),
    );
  }
}
