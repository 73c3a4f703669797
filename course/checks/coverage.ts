import { suspect } from '../../analysis/causes/narrate';
import type { Recording } from '../../analysis/causes/recording';
import { type Suspect, Weight } from '../../analysis/causes/symptom';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import type { CheckSet } from './check';
import { Observer } from './observe';
import type { Scenario } from './scenario';
import type { Miss } from './trials';

/** The kernel's instructions that run in any of a task's scenarios, and in those that no check has failed in. */
export interface Coverage {
  readonly all: ReadonlySet<number>;
  readonly sound: ReadonlySet<number>;
}

function executedIn(project: Project, scenario: Scenario): number[] {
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
  observer.runTo();
  const lines = new Set(executed);
  return os.code.flatMap(({ address, words }) =>
    lines.has(address | 0) ? words.map((_, index) => (address + 4 * index) | 0) : [],
  );
}

export function coverageOf(
  { checks }: CheckSet,
  misses: readonly Miss[],
  projectFor: (scenario: Scenario) => Project,
): Coverage {
  const doubted = new Set(misses.flatMap(({ check }) => check.scenarios));
  const runs = [...new Set(checks.flatMap(({ scenarios }) => scenarios))].map((scenario) => ({
    scenario,
    executed: executedIn(projectFor(scenario), scenario),
  }));
  return {
    all: new Set(runs.flatMap(({ executed }) => executed)),
    sound: new Set(runs.flatMap(({ scenario, executed }) => (doubted.has(scenario) ? [] : executed))),
  };
}

/** Lines that no sound run comes through are the more suspect, the fewer they are. */
export function onlyInFailures(recording: Recording, { sound }: Coverage): Suspect[] {
  const steps = new Map(
    recording.steps
      .filter(({ isKernel, instruction, pc }) => isKernel && instruction && !sound.has(pc))
      .map((step) => [step.pc, step]),
  );
  const weight = Weight.Possible + 0.15 * Math.min(1, 12 / steps.size);
  return sound.size === 0
    ? []
    : [...steps.values()].map((step) =>
        suspect(step, weight, 'Only the checks that fail come through this line.', recording),
      );
}
