import type { Budget, Effect } from '../../analysis/trials/search';
import type { Image } from '../../base/board/image';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { type Check, type CheckSet, verdictOf } from './check';
import { costOf } from './cost';
import type { Failure } from './failure';
import { type Observation, stallOf } from './observation';
import { Observer } from './observe';
import { endsWithKeys, type Scenario } from './scenario';

/** A check that has failed, in one of its scenarios. */
export interface Miss {
  readonly check: Check;
  readonly scenario: Scenario;
  readonly failure: Failure;
  readonly run: Observation;
}

/** In cycles: what an access to a device costs the host. */
const COST_OF_A_SLOW_ACCESS = 8;

/** No handler works for this long without showing a character, unless it waits for a device. */
const QUIET_CYCLES = 4000;

function isStuck({ stays, shown, end }: Observation, { programs, typed, keys = [], displayDelay }: Scenario): boolean {
  const busy = Math.max(stays.at(-1)?.end.cycle ?? 0, shown.at(-1)?.cycle ?? 0);
  return programs.length > 0 && !typed && keys.length === 0 && end.cycle - busy > QUIET_CYCLES + displayDelay;
}

/** Runs a task's checks on changed kernels. */
export class Trials {
  constructor(
    readonly task: CheckSet,
    readonly projectFor: (scenario: Scenario) => Project,
    readonly misses: readonly Miss[],
    readonly budget: Budget,
  ) {}

  /** An edit that breaks a check has none. */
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

  mends({ check, scenario, failure, run: before }: Miss, kernel: Image): boolean {
    // Many changes make a loop without end, which nothing else would cut short in such a scenario.
    const limit = endsWithKeys(scenario) && !before.abort ? before.end.cycle + QUIET_CYCLES : undefined;
    const run = this.runUntilFailure(check, scenario, kernel, failure.moment.cycle + 20, limit);
    return run !== undefined && typeof verdictOf(check, scenario, run) === 'string';
  }

  /** Most changes fail early, so the run is judged in stages. Gives nothing once it cannot pass. With a `limit`, keys come without a pause. */
  private runUntilFailure(
    check: Check,
    scenario: Scenario,
    kernel: Image,
    firstStage: number,
    limit?: number,
  ): Observation | undefined {
    const project = this.projectFor(scenario);
    const own = imageOf(
      limit === undefined ? project : { ...project, config: { ...project.config, keyboardDelay: 0 } },
    );
    const image = { ...own, code: [...kernel.code, ...own.code.slice(1)] };
    const observer = new Observer(project, scenario, { image, memoryBound: this.task.memoryBound });
    const { machine } = observer;
    try {
      for (let until = Math.min(firstStage, scenario.patience?.cycles ?? QUIET_CYCLES); ; until = 2 * until + 500) {
        const run = observer.runTo(until);
        if (run.isOver) return run;
        if (until >= (limit ?? Infinity) || isStuck(run, scenario)) return undefined;
        const verdict = verdictOf(check, scenario, run);
        if (typeof verdict !== 'string' && (verdict.clue || stallOf(run, scenario) !== undefined)) return undefined;
      }
    } finally {
      this.budget.cycles -= costOf(machine) + COST_OF_A_SLOW_ACCESS * machine.bus.accesses;
    }
  }
}
