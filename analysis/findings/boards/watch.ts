import type { Machine } from '../../../emulator/machine/machine';
import type { Rule, RuleContext } from '../rules/rule';

/** What is watched for on one board, and said of it. */
export interface BoardWatch<Of extends Machine = Machine> {
  readonly rules: readonly ((context: RuleContext<Of>) => Rule | Rule[])[];
  /** What follows the place in "Halted at a.s:7", with its full stop. `who` runs there. */
  standing(machine: Of, who: string): string;
  /** How a run ends whose program only waits, if it does. */
  endOfIdling(machine: Of): 'halted' | 'input-ended' | undefined;
}
