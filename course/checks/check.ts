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
  readonly checks: readonly Check[];
  readonly parts: readonly Part[];
}
