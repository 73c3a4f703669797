import type { Passing } from '../../analysis/causes/ways';
import { Cause } from '../../base/isa/causes';
import { utf8Of } from '../../base/support/bytes';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import type { CheckSet } from './check';
import { Observer } from './observe';
import type { Scenario } from './scenario';
import type { Miss } from './trials';

export interface Coverage {
  /** The kernel's instructions that run in any of a task's scenarios. */
  readonly all: ReadonlySet<number>;
  /** The scenarios that no check has failed in. */
  readonly passing: Passing;
}

/** A run that takes longer has most likely hung, and comes through no new line. */
const LONGEST_CYCLES = 200_000;

function runOf(project: Project, scenario: Scenario): { executed: number[]; calls: Passing['calls'] } {
  const observer = new Observer(project, scenario, { image: imageOf(project) });
  const { machine } = observer;
  const { onProbe } = machine;
  const [os] = project.programs;
  const executed: number[] = [];
  for (const { address } of os.code) machine.code.setProbe(address, true);
  machine.onProbe = (): void => {
    executed.push(machine.hart.pc);
    machine.code.setProbe(machine.hart.pc, false);
    onProbe?.();
  };
  const { stays } = observer.runTo(LONGEST_CYCLES);
  const lines = new Set(executed);
  return {
    executed: os.code.flatMap(({ address, words }) =>
      lines.has(address | 0) ? words.map((_, index) => (address + 4 * index) | 0) : [],
    ),
    calls: stays.flatMap(({ cause, end }) => (cause === Cause.UserEcall ? [end.registers] : [])),
  };
}

export function coverageOf(
  { checks }: CheckSet,
  misses: readonly Miss[],
  projectFor: (scenario: Scenario) => Project,
): Coverage {
  const doubted = new Set(misses.flatMap(({ check }) => check.scenarios));
  const runs = [...new Set(checks.flatMap(({ scenarios }) => scenarios))].map((scenario) => ({
    scenario,
    ...runOf(projectFor(scenario), scenario),
  }));
  const sound = runs.filter(({ scenario }) => !doubted.has(scenario));
  const keysOf = ({ typed = '', keys = [] }: Scenario): number[] => [...utf8Of(typed), ...keys.map(({ byte }) => byte)];
  return {
    all: new Set(runs.flatMap(({ executed }) => executed)),
    passing: {
      lines: new Set(sound.flatMap(({ executed }) => executed)),
      calls: sound.flatMap(({ calls }) => calls),
      keys: new Set(sound.flatMap(({ scenario }) => keysOf(scenario))),
    },
  };
}
