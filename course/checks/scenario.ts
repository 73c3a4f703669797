import type { ScriptedKey } from '../../emulator/boards/devices/keyboard';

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
