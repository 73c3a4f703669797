import { leadsOf, MANY_REGISTERS, recordUpTo } from '../../analysis/causes/explain';
import { type Lead, strongestFirst } from '../../analysis/causes/lead';
import { addressAt, isMemory } from '../../analysis/causes/recording/place';
import type { Recording } from '../../analysis/causes/recording/recording';
import { isKey } from '../../analysis/causes/recording/requests';
import { isKernelCode, isUnwritten } from '../../analysis/causes/recording/steps';
import type { Symptom } from '../../analysis/causes/symptom';
import { type Alarm, FINDING_KINDS } from '../../analysis/findings/finding';
import { RuleWatch } from '../../analysis/findings/rule-watch';
import { ProcessTracker } from '../../analysis/processes/process-tracker';
import { distinct, type Hints } from '../../analysis/trials/vocabulary';
import { Cause, trapKind } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { Replay } from '../../emulator/history/replay';
import type { StopReason } from '../../emulator/machine/machine';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import type { Moment } from './failure';
import { type Observation, stallOf } from './observation';
import { scenarioMachine } from './observe';
import type { Scenario } from './scenario';
import type { Miss } from './trials';

/** What a replay shows of a failed check. */
export interface Inquiry {
  readonly symptom: Symptom;
  /** Up to the symptom, or to where the machine was thrown off its course before that. */
  readonly recording: Recording;
  /** The strongest first. */
  readonly leads: readonly Lead[];
  /** About other damage on the way, which need not be why this check has failed. */
  readonly asides: readonly Lead[];
  readonly isDerailed: boolean;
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

/** A call that has printed, and is made again. One that only waits may try again on purpose. */
function repeatedCall({ stays, shown }: Observation, before: number): Symptom | undefined {
  const index = stays.findIndex(({ cause, end }, at) => {
    const next = stays.at(at + 1)?.start;
    const hasPrinted = ({ cycle }: Moment): boolean => cycle >= end.cycle && cycle < (next?.cycle ?? 0);
    return cause === Cause.UserEcall && next?.pc === end.pc && next.cycle <= before && shown.some(hasPrinted);
  });
  if (index < 0) return undefined;
  const { cycle, address } = stays[index + 1].start;
  return { cycle, address, message: '', clue: { kind: 'resumption', advance: 4, since: stays[index].end.cycle } };
}

export function inquire({ scenario, failure, run }: Miss): Inquiry {
  const { project } = run;
  const map = new SourceMap(project);
  const { moment, clue, message } = failure;
  const inOs = (address: number): boolean => map.programAt(address)?.isOs === true;
  const lastReturn = run.stays.findLast(({ start }) => start.cycle <= moment.cycle)?.start.address;
  const address = inOs(moment.address) ? moment.address : (lastReturn ?? project.config.initialPc);
  const symptom: Symptom = {
    cycle: moment.cycle,
    address,
    message,
    clue: clue ?? { kind: 'absence', interrupt: scenario.interrupt },
  };
  const cycle = Math.min(moment.cycle, (clue ? undefined : stallOf(run, scenario)) ?? Infinity);
  const follow = (from: Symptom): Pick<Inquiry, 'recording' | 'leads'> => {
    const recording = recordUpTo(from, new Replay(scenarioMachine(imageOf(project), scenario)), map);
    return { recording, leads: leadsOf(from, recording).filter(({ step }) => inOs(step.pc)) };
  };
  const alarms = alarmsBefore(cycle, project, scenario).filter((alarm) => alarm.cycle < moment.cycle || !clue);
  const derailing =
    repeatedCall(run, cycle) ??
    alarms.find(({ code }) => FINDING_KINDS[code] === 'derails' || code === 'interrupt-blocked');
  // All runs share one memory, so the recording that is kept comes last.
  const asides = alarms.flatMap((alarm) => (alarm === derailing ? [] : follow(alarm).leads));
  const own = follow(derailing ?? { ...symptom, cycle });
  // A word that is wrong in the end shows where it was stored.
  const store =
    clue?.kind === 'value' && isMemory(clue.place) && !derailing ? own.recording.holder(clue.place).step : undefined;
  const shown = store && isKernelCode(store) ? { ...symptom, address: store.pc } : symptom;
  return { ...own, symptom: shown, asides: strongestFirst(asides), isDerailed: derailing !== undefined };
}

/** What the changes that are tried should be about. */
export function hintsOf({ symptom: { clue }, recording }: Inquiry, misses: readonly Miss[]): Omit<Hints, 'labels'> {
  const { steps, machine } = recording;
  const blanks = steps.flatMap(({ isKernel, fetched, result }) =>
    isKernel && fetched && isMemory(fetched.place) && isUnwritten(fetched) && result?.isRead
      ? addressAt(fetched.place)
      : [],
  );
  const keys = steps.flatMap(({ fetched }) => (fetched && isKey(fetched, recording) ? fetched.value : []));
  return {
    registers: [clue, ...misses.map(({ failure }) => failure.clue)].flatMap((other) =>
      other?.kind === 'registers' && other.registers.length < MANY_REGISTERS ? other.registers : [],
    ),
    // Only a kernel that draws tells keys apart.
    numbers: machine.board.screen ? distinct(keys) : [],
    blanks: distinct(blanks.toReversed()).slice(0, 3),
    excess: clue.kind === 'turn' ? clue.excess : undefined,
  };
}
