import { explainEnding } from '../../analysis/findings/explain-ending';
import type { Explanation } from '../../analysis/findings/trail-step';
import { FINDING_KINDS } from '../../analysis/findings/finding';
import type { CheckReplay } from '../../course/checks/replay';
import { type Ending, isEnding, type StopReason } from '../../emulator/machine/machine';
import type { CodeLocation } from '../../toolchain/project/source-map';
import type { Debuggee } from './debuggee';

/** Why the machine stands still, in the protocol's terms. */
export interface Stop {
  readonly reason: string;
  readonly description?: string;
  /** The full explanation, for a stop that needs one. */
  readonly text?: string;
  /** Whether the text also goes to the console. */
  readonly isNews?: boolean;
  /** The causes of what is wrong. They go to the console, with their trails. */
  readonly explanations?: readonly Explanation[];
  /** Names the kind of an exception. */
  readonly exceptionId?: string;
  readonly hitBreakpointIds?: number[];
  readonly ending?: Ending;
  /** A check has been replayed up to here. */
  readonly isVerdict?: boolean;
  /** Of the lines that `pc` belongs to, the one among these is shown. */
  readonly locations?: readonly CodeLocation[];
}

const ENDINGS: Record<Ending, Pick<Stop, 'reason' | 'description'>> = {
  halted: { reason: 'halted', description: 'Halted' },
  'no-instruction': { reason: 'exception', description: 'No instruction' },
  exit: { reason: 'exit', description: 'Exited' },
  fault: { reason: 'exception', description: 'Fault' },
  'memory-limit': { reason: 'exception', description: 'Out of memory' },
};

/** The stop for a program that cannot go on, if that is so. */
export function endingStop(reason: StopReason, { machine, map, findings }: Debuggee): Stop | undefined {
  const ending = isEnding(reason) ? reason : machine.endingHere;
  if (!ending) return undefined;
  const explanations = findings.list.filter(
    ({ code, cycle }) =>
      (machine.board.host || machine.hart.isa.isStandard ? FINDING_KINDS[code] === 'derails' : code === ending) &&
      cycle === machine.hart.cycle,
  );
  const cause = explanations.at(0);
  const text = cause?.message ?? explainEnding(ending, machine, map);
  return { ...ENDINGS[ending], text, explanations, isNews: !cause, ending };
}

export function verdictStop({ verdict: { passed, message, explanation } }: CheckReplay): Stop {
  const description = passed ? 'Check passed' : 'Check failed';
  return {
    reason: passed ? 'pause' : 'exception',
    description,
    exceptionId: description,
    text: message,
    isNews: !explanation,
    isVerdict: true,
    explanations: explanation && [explanation],
  };
}

export function suspensionStop({ machine, map }: Debuggee): Stop {
  if (machine.board.host) return { reason: 'breakpoint', description: 'After ebreak' };
  const text = `The machine has reset at ${map.describe(machine.hart.pc)}, and is suspended. Continue resumes it there.`;
  return { reason: 'suspended', description: 'Suspended', text, isNews: true };
}
