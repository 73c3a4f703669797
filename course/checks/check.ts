import { Failure, Untested } from './failure';
import type { Observation } from './observe';
import type { Scenario } from './scenario';

export interface Check {
  readonly name: string;
  readonly title: string;
  readonly scenarios: readonly Scenario[];
  /** Throws a `Failure`, or gives a remark or nothing. */
  readonly judge: (run: Observation, scenario: Scenario) => string | void;
  /** What goes wrong here is only remarked on. */
  readonly isAdvice?: boolean;
}

/** A share of the handout's points. It earns nothing unless its `essential` check passes. */
export interface Part {
  readonly points: number;
  readonly essential: string;
  /** All of the task's, if absent. */
  readonly checks?: readonly string[];
}

export interface Task {
  readonly id: string;
  readonly userPrograms: number;
  readonly isBonus?: boolean;
  /** The highest address that the OS may write, if the task has one. */
  readonly memoryBound?: number;
  /** The numbers that the task names, for trying changes. */
  readonly numbers: readonly number[];
  readonly checks: readonly Check[];
  readonly parts: readonly Part[];
}

/** What a check makes of one run: a failure, or else a remark or nothing. */
export function verdictOf(check: Check, scenario: Scenario, run: Observation): Failure | string {
  try {
    const remark = check.judge(run, scenario);
    return run.abort ?? remark ?? '';
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // What went wrong before a crash is likelier to be its cause, and what is missing at one follows from it.
    return run.abort && error.moment.cycle >= run.abort.moment.cycle && (run.abort.clue || error instanceof Untested)
      ? run.abort
      : error;
  }
}
