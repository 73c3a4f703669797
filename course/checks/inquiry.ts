import { MANY_REGISTERS, ranked, recordUpTo, suspectsOf } from '../../analysis/causes/explain';
import { addressAt, isMemory } from '../../analysis/causes/place';
import type { Recording } from '../../analysis/causes/recording';
import { isUnwritten } from '../../analysis/causes/steps';
import type { Suspect, Symptom } from '../../analysis/causes/symptom';
import { type Alarm, FINDING_KINDS } from '../../analysis/findings/finding';
import { RuleWatch } from '../../analysis/findings/rule-watch';
import { ProcessTracker } from '../../analysis/processes/process-tracker';
import { distinct, type Hints } from '../../analysis/trials/vocabulary';
import { trapKind } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { Replay } from '../../emulator/history/replay';
import type { StopReason } from '../../emulator/machine/machine';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import { type Coverage, onlyInFailures } from './coverage';
import { Untested } from './failure';
import { stallOf } from './observation';
import { scenarioMachine } from './observe';
import type { Scenario } from './scenario';
import type { Miss } from './trials';

/** What a replay shows of a failed check. */
export interface Inquiry {
  readonly symptom: Symptom;
  readonly recording: Recording;
  readonly suspects: readonly Suspect[];
  /** The weight of the best suspect that has to do with this very failure, rather than with other damage. */
  readonly directWeight: number;
  readonly executed: ReadonlySet<number>;
  /** That of another check, from which some of the suspects come. */
  readonly borrowed?: Inquiry;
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

export function inquire({ scenario, failure, run }: Miss, coverage?: Coverage): Inquiry {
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
    if (coverage) recording.runElsewhere = coverage.all;
    const suspects = suspectsOf(lead, recording).filter((found) => inOs(found.address));
    return { recording, suspects: suspects.map((found) => ({ ...found, weight: trust * found.weight })) };
  };
  const alarms = alarmsBefore(cycle, project, scenario).filter((alarm) => alarm.cycle < moment.cycle || !clue);
  // A damaged program need not be why this check has failed.
  const isDirect = ({ code }: Alarm): boolean =>
    FINDING_KINDS[code] === 'derails' || code === 'interrupt-blocked' || failure instanceof Untested;
  const earlier = alarms.map((alarm) => follow(alarm, isDirect(alarm) ? 1 : 0.65));
  const { recording, suspects } = follow(
    { ...symptom, cycle },
    alarms.some(({ code }) => FINDING_KINDS[code] === 'derails') ? 0.7 : 1,
  );
  return {
    symptom,
    recording,
    suspects: ranked(
      suspects,
      coverage ? onlyInFailures(recording, coverage) : [],
      ...earlier.map((found) => found.suspects),
    ),
    directWeight:
      ranked(suspects, ...earlier.filter((_, index) => isDirect(alarms[index])).map((found) => found.suspects)).at(0)
        ?.weight ?? 0,
    executed: new Set([...recording.steps.map(({ pc }) => pc), recording.machine.hart.pc]),
  };
}

/** What the changes that are tried should be about. */
export function hintsOf({ symptom: { clue }, recording }: Inquiry): Hints {
  const blanks = recording.steps.flatMap(({ isKernel, fetched, result }) =>
    isKernel && fetched && isMemory(fetched.place) && isUnwritten(fetched) && result?.isRead
      ? addressAt(fetched.place)
      : [],
  );
  return {
    registers: clue.kind === 'registers' && clue.registers.length < MANY_REGISTERS ? clue.registers : [],
    blanks: distinct(blanks.toReversed()).slice(0, 3),
    excess: clue.kind === 'turn' ? clue.excess : undefined,
  };
}
