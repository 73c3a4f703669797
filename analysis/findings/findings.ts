import type { Interrupt } from '../../base/isa/causes';
import { History } from '../../emulator/history/history';
import { isTooLargeToReplay, Replay } from '../../emulator/history/replay';
import type { Machine } from '../../emulator/machine/machine';
import { isCourse } from '../../emulator/machine/machines';
import type { SourceMap } from '../../toolchain/project/source-map';
import { suspectOfValue } from '../causes/bad-value';
import { explainRegisters, recordUpTo, suspectsOf } from '../causes/explain';
import { type Suspect, type Symptom, Weight } from '../causes/symptom';
import { ProcessTracker } from '../processes/process-tracker';
import { type Alarm, explanationOf, type Finding, FINDING_KINDS } from './finding';
import { furtherLosses } from './further-losses';
import { RuleWatch } from './rule-watch';

/** More would bury the first. */
const MAX_FINDINGS = 6;

/** Beyond this, a replay would take seconds. */
const LONGEST_REPLAY_CYCLES = 300_000_000;

const SPARSE_HISTORY = { interval: 20_000_000, maxBytes: 16 * 2 ** 20 };

/** The findings of one run: each broken rule with its cause, and each cause once. */
export class Findings {
  list: Finding[] = [];
  readonly watch: RuleWatch;
  private readonly alarms = new WeakMap<Finding, Alarm>();

  constructor(
    private readonly history: History,
    private readonly map: SourceMap,
    tracker: ProcessTracker,
  ) {
    this.watch = new RuleWatch(history.machine, map, tracker);
  }

  /** Call whenever the machine has stopped. Gives the new ones. */
  update(isFinal = false): Finding[] {
    const known = this.list.length;
    for (const alarm of this.watch.take(isFinal)) {
      const isLast = FINDING_KINDS[alarm.code] === 'derails' && this.history.machine.board.host !== undefined;
      for (const finding of this.list.length < MAX_FINDINGS || isLast ? this.explain(alarm, this.list.length > 0) : [])
        if (
          this.history.machine.fault ||
          !this.list.some(({ file, line }) => file === finding.file && line === finding.line)
        ) {
          this.list.push(finding);
          this.alarms.set(finding, alarm);
        }
    }
    return this.list.slice(known);
  }

  /** Whether the kernel has been found to need an interrupt that it holds back. */
  isBlocked(interrupt: Interrupt): boolean {
    return this.list.some((finding) => {
      const { code, clue } = this.alarms.get(finding) ?? {};
      return code === 'interrupt-blocked' && clue?.kind === 'absence' && clue.interrupt === interrupt;
    });
  }

  dropAfter(cycle: number): void {
    this.list = this.list.filter((finding) => finding.cycle <= cycle);
    this.watch.dropAfter(cycle);
  }

  /** One finding, unless registers are lost at different lines. None if the replay shows that nothing is wrong. */
  explain(alarm: Alarm, mustBeSure = false): Finding[] {
    const { map, history } = this;
    const finding = (cause: Suspect | undefined, symptom: Symptom = alarm): Finding => ({
      code: alarm.code,
      ...explanationOf(symptom, cause, map),
    });
    if (alarm.cause) return [finding(alarm.cause)];
    if (
      (alarm.clue.kind === 'seen' && !alarm.badValue) ||
      isTooLargeToReplay(history.machine) ||
      alarm.cycle - history.checkpoints.at(alarm.cycle).cycle > LONGEST_REPLAY_CYCLES
    )
      return [finding(undefined)];
    const { machine } = history;
    if (!isCourse(machine) && alarm.clue.kind === 'registers') {
      const recording = recordUpTo(alarm, new Replay(machine.twin(), history.checkpoints), map);
      return [
        finding(
          explainRegisters(alarm.clue.registers, alarm.clue.since, recording).find(
            ({ weight }) => weight >= Weight.Likely,
          ),
        ),
      ];
    }
    if (!isCourse(machine))
      return [finding(alarm.badValue && suspectOfValue(alarm.badValue, alarm.cycle, history, map))];
    const recording = recordUpTo(alarm, new Replay(machine.twin(), history.checkpoints), map);
    const [cause] = suspectsOf(alarm, recording) as [Suspect?];
    if (!cause) return alarm.clue.kind === 'stack' ? [] : [finding(undefined)];
    // Once something is known to be wrong, a mere guess at what follows is more likely to mislead than to help.
    if (mustBeSure && cause.weight < Weight.Likely - 0.05) return [];
    return [
      finding(cause),
      ...furtherLosses(alarm, cause, recording).map((other) => finding(other.cause, other.symptom)),
    ];
  }
}

export interface RunWatch {
  readonly findings: Findings;
  readonly tracker: ProcessTracker;
  readonly history: History;
  /** Call now and then. */
  readonly keepUp: () => void;
}

/** For a run that nobody travels through. Its past serves only to find causes, so a few distant checkpoints do. */
export function watchRun(machine: Machine, map: SourceMap): RunWatch {
  const tracker = new ProcessTracker(machine, map, false);
  const history = new History(machine, tracker, SPARSE_HISTORY);
  return {
    findings: new Findings(history, map, tracker),
    tracker,
    history,
    keepUp(): void {
      // Without a trap there is little to explain, and no reason to copy memory.
      if (machine.hart.traps > 0 || machine.board.host) history.keepUp();
    },
  };
}
