import type { Interrupt } from '../../base/isa/causes';
import { History } from '../../emulator/history/history';
import { isTooLargeToReplay, Replay } from '../../emulator/history/replay';
import type { Machine } from '../../emulator/machine/machine';
import { isCourse, isVirt } from '../../emulator/machine/machines';
import type { SourceMap } from '../../toolchain/project/source-map';
import { explainBadValue } from '../causes/bad-value';
import { explainRegisters, leadsOf, recordUpTo } from '../causes/explain';
import { type Answer, answerOf } from '../causes/lead';
import { LONGEST_REPLAY_CYCLES } from '../causes/recording/origin';
import { ProcessTracker } from '../processes/process-tracker';
import { explanationOf } from './explanation';
import { type Alarm, type Finding, FINDING_KINDS } from './finding';
import { RuleWatch } from './rule-watch';
import { HINTS } from './symptoms';

/** More would bury the first. */
const MAX_FINDINGS = 6;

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
    this.watch = new RuleWatch(history.machine, map, tracker, history);
  }

  /** Call whenever the machine has stopped. Gives the new ones. */
  update(isFinal = false): Finding[] {
    const known = this.list.length;
    for (const alarm of this.watch.take(isFinal)) {
      const isLast = FINDING_KINDS[alarm.code] === 'derails' && this.history.machine.board.host !== undefined;
      const finding = this.list.length < MAX_FINDINGS || isLast ? this.explain(alarm) : undefined;
      if (!finding) continue;
      const isKnown = this.list.some(({ file, line }) => file === finding.file && line === finding.line);
      // Once something is known to be wrong, a symptom that leads nowhere most likely follows from it.
      const isSequel = this.list.length > 0 && finding.basis === 'symptom' && alarm.clue.kind !== 'seen';
      if (!this.history.machine.fault && !alarm.standsAlone && (isKnown || isSequel)) continue;
      this.list.push(finding);
      this.alarms.set(finding, alarm);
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

  /** Nothing, if the replay shows that nothing is wrong. */
  explain(alarm: Alarm): Finding | undefined {
    const answer = alarm.answer ?? this.answerTo(alarm);
    if (!answer && alarm.clue.kind === 'stack') return undefined;
    return {
      code: alarm.code,
      ...explanationOf(alarm, answer, this.map),
      hint: isVirt(this.history.machine) ? undefined : HINTS[alarm.code],
    };
  }

  private answerTo(alarm: Alarm): Answer | undefined {
    const { map, history } = this;
    const { machine, checkpoints } = history;
    const { clue, cycle, badValue } = alarm;
    if (clue.kind === 'seen' && !badValue) return undefined;
    if (isTooLargeToReplay(machine) || cycle - checkpoints.at(cycle).cycle > LONGEST_REPLAY_CYCLES) return undefined;
    if (isCourse(machine)) {
      const recording = recordUpTo(alarm, new Replay(machine.twin(), checkpoints), map);
      return answerOf(leadsOf(alarm, recording).at(0), recording);
    }
    if (clue.kind !== 'registers') return badValue && explainBadValue(badValue, cycle, history, map);
    const recording = recordUpTo(alarm, new Replay(machine.twin(), checkpoints), map);
    return answerOf(explainRegisters(clue.registers, clue.since, recording).at(0), recording);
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
      // Without a trap or a switch there is little to explain, and no reason to copy memory.
      if (machine.hart.traps > 0 || machine.board.host || tracker.processes.length > 1) history.keepUp();
    },
  };
}
