import { MANY_REGISTERS, ranked, recordUpTo, suspectsOf } from '../../analysis/causes/explain';
import type { Recording } from '../../analysis/causes/recording';
import { type Suspect, type Symptom, type Waypoint, Weight } from '../../analysis/causes/symptom';
import { type Alarm, type Explanation, explanationOf, FINDING_KINDS } from '../../analysis/findings/finding';
import { RuleWatch } from '../../analysis/findings/rule-watch';
import { ProcessTracker } from '../../analysis/processes/process-tracker';
import { candidateEdits } from '../../analysis/trials/candidates';
import { type Repair, searchRepair, suspectOf } from '../../analysis/trials/search';
import { Vocabulary } from '../../analysis/trials/vocabulary';
import { trapKind } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { Replay } from '../../emulator/history/replay';
import type { StopReason } from '../../emulator/machine/machine';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import type { Check, Task } from './check';
import { Untested } from './failure';
import { scenarioMachine, stallOf } from './observe';
import type { Scenario } from './scenario';
import { type Miss, Trials } from './trials';

/** For trying changes, per task. It is about a quarter of a second of the host's time. */
const BUDGET_CYCLES = 20_000_000;

/** Why a check has failed: a fault of its own, or one that an earlier check has shown. */
export type Diagnosis =
  { readonly explanation: Explanation } | { readonly blockedBy: Check; readonly explanation: Explanation };

interface Inquiry {
  readonly symptom: Symptom;
  readonly recording: Recording;
  readonly suspects: readonly Suspect[];
  readonly executed: ReadonlySet<number>;
}

interface Fault {
  readonly check: Check;
  readonly address?: number;
  readonly explanation: Explanation;
  readonly repair?: Repair;
}

/** The first broken rule that throws the machine off its course, and the first that only damages a program. */
function alarmsBefore(cycle: number, project: Project, scenario: Scenario): Alarm[] {
  const machine = scenarioMachine(imageOf(project), scenario);
  const map = new SourceMap(project);
  const watch = new RuleWatch(machine, map, new ProcessTracker(machine, map, false));
  const alarms: Alarm[] = [];
  // Our programs cause exceptions on purpose, and a handler may send them back there.
  const isIntended = ({ code }: Alarm): boolean =>
    code === 'trap-storm' && trapKind(machine.hart.csrs.read(Csr.Mcause)) === 'fault';
  for (let stop: StopReason = 'requested'; stop === 'requested' || stop === 'suspended';) {
    stop = machine.run(cycle);
    alarms.push(
      ...watch.take(stop !== 'requested').filter((alarm) => FINDING_KINDS[alarm.code] !== 'note' && !isIntended(alarm)),
    );
    if (alarms.some(({ code }) => FINDING_KINDS[code] === 'derails')) break;
  }
  return [alarms.at(0), alarms.slice(1).find(({ code }) => FINDING_KINDS[code] === 'derails')].filter(
    (alarm) => alarm !== undefined,
  );
}

function inquire({ scenario, failure, run }: Miss): Inquiry {
  const { project } = run;
  const map = new SourceMap(project);
  const { moment, clue, message } = failure;
  const inOs = (address: number): boolean => map.programAt(address)?.isOs === true;
  const lastReturn = run.stays.findLast(({ start }) => start.cycle <= moment.cycle)?.start.address;
  const address = inOs(moment.address) ? moment.address : (lastReturn ?? project.config.initialPc);
  const symptom: Symptom = {
    cycle: moment.cycle,
    address,
    message: `${message}.`,
    clue: clue ?? { kind: 'absence', interrupt: scenario.interrupt },
  };
  const cycle = Math.min(moment.cycle, (clue ? undefined : stallOf(run, scenario)) ?? Infinity);
  const follow = (lead: Symptom, trust: number): { recording: Recording; suspects: Suspect[] } => {
    const recording = recordUpTo(lead, new Replay(scenarioMachine(imageOf(project), scenario)), map);
    const suspects = suspectsOf(lead, recording).filter((found) => inOs(found.address));
    return { recording, suspects: suspects.map((found) => ({ ...found, weight: trust * found.weight })) };
  };
  const alarms = alarmsBefore(cycle, project, scenario).filter((alarm) => alarm.cycle < moment.cycle || !clue);
  // A damaged program need not be why this check has failed.
  const earlier = alarms.map((alarm) =>
    follow(
      alarm,
      FINDING_KINDS[alarm.code] === 'derails' || alarm.code === 'interrupt-blocked' || failure instanceof Untested
        ? 1
        : 0.65,
    ),
  );
  const { recording, suspects } = follow(
    { ...symptom, cycle },
    alarms.some(({ code }) => FINDING_KINDS[code] === 'derails') ? 0.7 : 1,
  );
  return {
    symptom,
    recording,
    suspects: ranked(suspects, ...earlier.map((found) => found.suspects)),
    executed: new Set([...recording.steps.map(({ pc }) => pc), recording.machine.hart.pc]),
  };
}

/** Finds the causes of a task's failures, in the order of its checks, and each cause once. */
export class Diagnoser {
  private readonly faults: Fault[] = [];
  private readonly trials: Trials;
  private vocabulary?: Vocabulary;

  constructor(
    private readonly project: Project,
    private readonly task: Task,
    projectFor: (scenario: Scenario) => Project,
    misses: readonly Miss[],
  ) {
    this.trials = new Trials(task, projectFor, misses, { cycles: BUDGET_CYCLES });
  }

  diagnose(miss: Miss): Diagnosis {
    const blocked = ({ check, explanation }: Fault): Diagnosis => ({ blockedBy: check, explanation });
    const mended = this.faults.find(
      ({ repair }) => repair && (repair.effect === 'cures' || this.trials.mends(miss, repair.image)),
    );
    if (mended) return blocked(mended);

    const inquiry = inquire(miss);
    const { symptom, suspects, executed } = inquiry;
    const map = new SourceMap(miss.run.project);
    const isKnown = (found: Suspect): Fault | undefined =>
      this.faults.find(({ address }) => address !== undefined && Math.abs(address - found.address) <= 4);
    const likeliest = suspects.at(0);
    const same = likeliest && isKnown(likeliest);
    if (same) return blocked(same);

    const repair = this.searchRepair(miss, inquiry);
    const isSure = (likeliest?.weight ?? 0) >= Weight.Likely - 0.05;
    const cause =
      repair && (repair.effect === 'cures' || !isSure) ? suspectOf(repair, suspects, inquiry.recording) : likeliest;
    // With nothing to show for another cause, a fault that is known and has had its chance to do harm is the best guess.
    const earlier =
      (cause && isKnown(cause)) ??
      (repair || isSure
        ? undefined
        : this.faults.find(
            ({ address }) => address === undefined || executed.has(address) || miss.failure instanceof Untested,
          ));
    if (earlier) return blocked(earlier);

    const inOs = cause && {
      ...cause,
      trail: (): Waypoint[] => cause.trail().filter(({ address }) => map.programAt(address)?.isOs),
    };
    const explanation = explanationOf(symptom, inOs, map);
    this.faults.push({ check: miss.check, address: cause?.address, explanation, repair });
    DEBUG(inquiry, repair, this.trials.budget, map);
    return { explanation };
  }

  private searchRepair(miss: Miss, { symptom: { clue }, suspects, executed }: Inquiry): Repair | undefined {
    const [os] = this.project.programs;
    const { trials } = this;
    if (os.code.length === 0 || trials.budget.cycles <= 0) return undefined;
    this.vocabulary ??= new Vocabulary(this.project, this.task.numbers);
    const hinted = clue.kind === 'registers' && clue.registers.length < MANY_REGISTERS ? clue.registers : [];
    const edits = candidateEdits(this.vocabulary, suspects, executed, hinted);
    return searchRepair(edits, imageOf({ ...this.project, programs: [os] }), trials.budget, (image) =>
      trials.effectOn(miss, image),
    );
  }
}
const DEBUG = (...args: unknown[]): void =>
  (globalThis as { debugInsight?: (...args: unknown[]) => void }).debugInsight?.(...args);
