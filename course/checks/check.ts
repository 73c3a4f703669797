import type { Explanation } from '../../analysis/findings/trail-step';
import type { Call } from '../../base/board/calls';
import type { Project } from '../../toolchain/project/load-project';
import type { Exercise } from './exercise';
import { Failure, Untested } from './failure';
import type { Observation } from './observation';
import type { Scenario } from './scenario';

export interface Check {
  readonly name: string;
  readonly title: string;
  /** What the task asks, for a student whose kernel fails here. It never gives the solution. */
  readonly hint?: string;
  readonly scenarios: readonly Scenario[];
  /** Throws a `Failure`, or gives a remark or nothing. */
  readonly judge?: (run: Observation, scenario: Scenario) => string | void;
  /** On the plain board, in place of scenarios and their judge. */
  readonly exercise?: Exercise;
  /** Looks at the source. If it finds something, the check fails whatever a run shows. */
  readonly inspect?: (student: Project) => Explanation | undefined;
  /** What goes wrong here is only remarked on. */
  readonly isAdvice?: boolean;
  /** Its share of the points, against the other checks'. 1 if absent. */
  readonly weight?: number;
}

/** A share of a task's points. It earns nothing unless its `essential` checks pass. */
export interface Part {
  readonly points: number;
  readonly essential: readonly string[];
  readonly checks: readonly string[];
}

/** The checks of one task. */
export interface CheckSet {
  readonly id: string;
  readonly userPrograms: number;
  /** The highest address that the OS may write in the built-in scenarios. */
  readonly memoryBound?: number;
  /** The numbers that the task names, for trying changes. */
  readonly numbers: readonly number[];
  readonly checks: readonly Check[];
  /** In place of the edition's. */
  readonly calls?: readonly Call[];
}

/** What a check makes of one run: a failure, or else a remark or nothing. */
export function verdictOf(check: Check, scenario: Scenario, run: Observation): Failure | string {
  try {
    const remark = check.judge?.(run, scenario);
    return run.abort ?? remark ?? '';
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // What went wrong before a crash is likelier to be its cause, and what is missing at one follows from it.
    return run.abort && error.moment.cycle >= run.abort.moment.cycle && (run.abort.clue || error instanceof Untested)
      ? run.abort
      : error;
  }
}
