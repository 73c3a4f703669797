import type { Budget, Effect } from '../../analysis/trials/search';
import type { Image } from '../../base/board/image';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { type Check, type CheckSet, verdictOf } from './check';
import type { Failure } from './failure';
import { type Observation, stallOf } from './observation';
import { Observer } from './observe';
import type { Scenario } from './scenario';

/** A check that has failed, in one of its scenarios. */
export interface Miss {
  readonly check: Check;
  readonly scenario: Scenario;
  readonly failure: Failure;
  readonly run: Observation;
}

/** In cycles: what setting up a machine costs the host, and a trap, and an access to a device. */
const COST_OF_A_RUN = 4000;
const COST_OF_A_TRAP = 220;
const COST_OF_A_SLOW_ACCESS = 8;

/** Runs a task's checks on changed kernels. */
export class Trials {
  constructor(
    private readonly task: CheckSet,
    private readonly projectFor: (scenario: Scenario) => Project,
    private readonly misses: readonly Miss[],
    readonly budget: Budget,
  ) {}

  /** An edit helps if it mends one check and breaks none. */
  effectOn(miss: Miss, kernel: Image): Effect {
    if (!this.mends(miss, kernel)) return 'none';
    const failing = new Set(this.misses.map(({ check }) => check));
    const checks = this.task.checks.filter(({ isAdvice }) => !isAdvice);
    const runs = new Map<Scenario, Observation>();
    const passes = (check: Check): boolean => this.passes(check, kernel, runs);
    if (!passes(miss.check) || !checks.every((check) => failing.has(check) || passes(check))) return 'none';
    return [...failing].every(passes) ? 'cures' : 'helps';
  }

  passes(check: Check, kernel: Image, runs = new Map<Scenario, Observation>()): boolean {
    return check.scenarios.every((scenario) => {
      const run = runs.get(scenario) ?? this.runUntilFailure(check, scenario, kernel, 2000);
      if (run?.isOver) runs.set(scenario, run);
      return run !== undefined && typeof verdictOf(check, scenario, run) === 'string';
    });
  }

  mends({ check, scenario, failure }: Miss, kernel: Image): boolean {
    const run = this.runUntilFailure(check, scenario, kernel, failure.moment.cycle + 20);
    return run !== undefined && typeof verdictOf(check, scenario, run) === 'string';
  }

  /** Most changes fail early, so the run is judged in stages. Gives nothing once it cannot pass. */
  private runUntilFailure(
    check: Check,
    scenario: Scenario,
    kernel: Image,
    firstStage: number,
  ): Observation | undefined {
    const project = this.projectFor(scenario);
    const own = imageOf(project);
    const image = { ...own, code: [...kernel.code, ...own.code.slice(1)] };
    const observer = new Observer(project, scenario, { image, memoryBound: this.task.memoryBound });
    const { hart, bus } = observer.machine;
    try {
      for (let until = Math.min(firstStage, scenario.patience?.cycles ?? Infinity); ; until = 2 * until + 500) {
        const run = observer.runTo(until);
        if (run.isOver) return run;
        const verdict = verdictOf(check, scenario, run);
        if (typeof verdict !== 'string' && (verdict.clue || stallOf(run, scenario) !== undefined)) return undefined;
      }
    } finally {
      this.budget.cycles -=
        COST_OF_A_RUN +
        hart.cycle -
        observer.machine.cyclesSkipped +
        COST_OF_A_TRAP * hart.traps +
        COST_OF_A_SLOW_ACCESS * bus.accesses;
    }
  }
}
