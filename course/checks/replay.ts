import type { ScriptedKey } from '../../emulator/boards/devices/keyboard';
import type { Project } from '../../toolchain/project/load-project';
import { taskOf } from '../tasks';
import { observe } from './observe';
import { ASSEMBLES } from './results';
import { Checker } from './run-checks';
import { scenarioProject } from './scenario-project';

/** What the debugger needs to show a check at work. */
export interface Replay {
  readonly project: Project;
  readonly script: readonly ScriptedKey[];
  /** The moment at which the check failed, or else the end of its first scenario. */
  readonly verdict: { readonly cycle: number; readonly passed: boolean; readonly message: string };
}

/** Gives nothing if there is nothing to run, as when the OS has errors. */
export function replayOf(student: Project, taskId: string | undefined, name: string): Replay | undefined {
  const checker = new Checker(student, taskOf(student, taskId));
  const { passed, message, cycle, scenario: index = 0 } = checker.run(name);
  const scenario = checker.task.checks.find((check) => check.name === name)?.scenarios[index];
  if (!scenario || !checker.run(ASSEMBLES.name).passed) return undefined;
  const project = scenarioProject(student, scenario);
  const verdict = {
    cycle: cycle ?? observe(project, scenario).end.cycle,
    passed,
    message: message || `The check '${name}' passes.`,
  };
  return { project, script: scenario.keys ?? [], verdict };
}
