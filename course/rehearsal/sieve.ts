import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { type Check, type CheckSet, verdictOf } from '../checks/check';
import { COST_OF_A_RUN, costOf } from '../checks/cost';
import { Observer } from '../checks/observe';
import { tryExercise } from '../checks/run-exercise';
import type { Scenario } from '../checks/scenario';
import { scenarioProject } from '../checks/scenario-project';

const FIRST_STAGE = 2000;

/** Tells whether a task's checks let a solution through. Unlike the trials of a diagnosis, it never guesses from a quiet run. */
export class Sieve {
  /** The work done so far, in cycles. */
  spent = 0;
  private checks: readonly Check[];

  constructor(private readonly task: CheckSet) {
    this.checks = task.checks.filter(({ isAdvice }) => !isAdvice);
  }

  catches(student: Project): boolean {
    const catcher = this.checks.find((check) => !this.passes(check, student));
    // The check that has caught one slip is likely to catch the next.
    if (catcher) this.checks = [catcher, ...this.checks.filter((check) => check !== catcher)];
    return catcher !== undefined;
  }

  private passes(check: Check, student: Project): boolean {
    if (check.inspect?.(student)) return false;
    if (!check.exercise) return check.scenarios.every((scenario) => this.passesIn(scenario, check, student));
    const { passed, cycles } = tryExercise(student, check.exercise);
    this.spent += COST_OF_A_RUN + cycles;
    return passed;
  }

  /** The run is judged in stages, since most slips show early and nothing makes up for a failure with a clue. */
  private passesIn(scenario: Scenario, check: Check, student: Project): boolean {
    const { calls = student.config.calls, memoryBound } = this.task;
    const project = scenarioProject({ ...student, config: { ...student.config, calls } }, scenario);
    const observer = new Observer(project, scenario, { image: imageOf(project), memoryBound });
    for (let until = FIRST_STAGE; ; until *= 4) {
      const run = observer.runTo(until);
      const verdict = verdictOf(check, scenario, run);
      if (!run.isOver && (typeof verdict === 'string' || !verdict.clue)) continue;
      this.spent += costOf(observer.machine);
      return typeof verdict === 'string';
    }
  }
}
