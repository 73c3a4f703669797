import type { Explanation } from '../../analysis/findings/trail-step';
import { UserError } from '../../base/support/user-error';
import type { ScriptedKey } from '../../emulator/boards/devices/keyboard';
import type { Project } from '../../toolchain/project/load-project';
import type { CheckSet } from './check';
import { exerciseProject } from './exercise';
import { ASSEMBLES, explanationIn } from './results';
import { Checker } from './run-checks';

/** What the debugger needs to show a check at work. */
export interface CheckReplay {
  readonly project: Project;
  readonly script: readonly ScriptedKey[];
  readonly typed: string;
  /** The moment at which the check failed, or else the end of its first scenario. */
  readonly verdict: {
    readonly cycle: number;
    readonly passed: boolean;
    readonly message: string;
    readonly explanation?: Explanation;
  };
}

/** Gives nothing if there is nothing to run, as when the OS has errors. */
export function replayOf(student: Project, task: CheckSet, name: string): CheckReplay | undefined {
  const checker = new Checker(student, task);
  // A blocked check has no failure of its own to show.
  const { blockedBy } = checker.run(name);
  const shown = blockedBy ?? name;
  const result = checker.run(shown);
  const { passed, message, cycle, scenario: index = 0 } = result;
  const check = task.checks.find((candidate) => candidate.name === shown);
  const [scenario, exercise] = [check?.scenarios.at(index), check?.exercise];
  if (!checker.run(ASSEMBLES.name).passed) return undefined;
  const project = exercise ? exerciseProject(student, exercise) : scenario && checker.projectFor(scenario);
  if (exercise && !project) throw new UserError(message);
  if (!project) return undefined;
  const end = cycle ?? (scenario ? checker.observe(scenario).end.cycle : Infinity);
  const verdict = {
    cycle: end,
    passed,
    message: message || `The check '${name}' passes.`,
    explanation: explanationIn(result),
  };
  return { project, script: scenario?.keys ?? [], typed: exercise?.keys ?? scenario?.typed ?? '', verdict };
}
