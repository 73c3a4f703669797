import type { Interrupt } from '../../base/isa/causes';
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
  /** The interrupt without which nothing happens. */
  readonly interrupt?: Interrupt;
  /**
   * A sound kernel shows a character, or returns to a program, at least this often. It fails no check: it tells when
   * a run that has gone quiet went wrong, and when trying a change can be given up.
   */
  readonly patience?: { readonly for: 'character' | 'return'; readonly cycles: number };
}
