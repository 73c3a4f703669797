import type { ScriptedKey } from '../emulator/devices/keyboard';
import type { Observation } from './observe';

/** One run of a student's OS: our user programs, in place of the config's, with our keys and memory. */
export interface Scenario {
  /** Source texts. The run is over once the label `done` is reached, if one of them has it. */
  readonly programs: readonly string[];
  readonly cycles: number;
  readonly displayDelay: number;
  readonly keys?: readonly ScriptedKey[];
  readonly memory?: readonly (readonly [address: number, word: number])[];
  readonly startTime?: number;
}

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

export interface Moment {
  readonly cycle: number;
  /** The instruction to blame. */
  readonly address: number;
  /** If set, the blame goes to the last instruction of the OS that wrote this register after cycle `since`. */
  readonly written?: { readonly register: number; readonly since: number };
  /** If set, the blame goes to whichever instruction runs in that cycle. */
  readonly isRunning?: boolean;
}

export class Failure extends Error {
  constructor(
    readonly expected: string,
    readonly actual: string,
    readonly moment: Moment,
  ) {
    super(`Expected ${expected}, but ${actual}`);
  }
}
