import type { History } from '../../emulator/history/history';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { Answer } from '../causes/lead';
import type { ProcessTracker } from '../processes/process-tracker';
import { watchOf } from './boards';
import { explainEnding } from './explain-ending';
import { alarmOfFault, badTarget } from './faults';
import { type Alarm, FINDING_KINDS } from './finding';
import type { Rule, RuleContext } from './rules/rule';

/** The waits between polls double, up to this. */
const LONGEST_POLL_CYCLES = 4_000_000;

/** Watches a run for broken rules. It stops the machine when it has an alarm, and looks for no cause itself. */
export class RuleWatch {
  /** Set while a run is repeated. */
  muted = false;
  private alarms: Alarm[] = [];
  /** A kernel makes the same mistake at every trap. By what was raised, with its cycle. */
  private readonly raised = new Map<string, number>();
  private derailedAt = Infinity;
  private nextPoll = 0;
  private readonly rules: Rule[];

  constructor(
    private readonly machine: Machine,
    private readonly map: SourceMap,
    tracker: ProcessTracker,
    history?: History,
  ) {
    const isListening = (): boolean => !this.muted && this.derailedAt === Infinity;
    const raise: RuleContext['raise'] = (code, address, message, clue, cyclesAgo = 0) =>
      this.raise({ code, address, message, clue, cycle: machine.hart.cycle - cyclesAgo });
    const report: RuleContext['report'] = (code, topic, message, blame) => {
      const { pc: address, cycle } = machine.hart;
      const answer: Answer | undefined = blame && {
        trail: [],
        ...blame,
        basis: 'cause',
        reason: { key: code, text: blame.message },
      };
      this.raise({ code, topic, address, cycle, message, answer, clue: { kind: 'seen' } });
    };
    const context = {
      machine,
      history,
      map,
      tracker,
      isListening,
      raise,
      report,
      alarm: (alarm: Alarm): void => this.raise(alarm),
    };
    this.rules = watchOf(machine).rules.flatMap((rule) => rule(context));
    for (const rule of this.rules) tracker.listen(rule);
    machine.onProbe = (): void => {
      for (const rule of this.muted ? [] : this.rules) rule.probed?.();
    };
  }

  /** Call whenever the machine has stopped, and with `isFinal` when the run is over. */
  take(isFinal = false): Alarm[] {
    const { hart, fault, endingHere } = this.machine;
    if (isFinal || hart.cycle >= this.nextPoll) {
      this.nextPoll = hart.cycle + Math.min(hart.cycle + 1000, LONGEST_POLL_CYCLES);
      for (const rule of this.rules) rule.poll?.(isFinal);
    }
    for (const rule of this.rules) rule.stopped?.();
    if (fault) this.raise(alarmOfFault(fault, this.machine, this.map));
    if (endingHere === 'no-instruction' && hart.instructions > 0) {
      const message = explainEnding('no-instruction', this.machine, this.map);
      this.raise({
        code: 'no-instruction',
        cycle: hart.cycle,
        address: hart.previousPc,
        message,
        clue: { kind: 'destination' },
        badValue: badTarget(this.machine),
      });
    }
    const { alarms } = this;
    if (alarms.length > 0) this.alarms = [];
    return alarms;
  }

  /** After the machine has been put at another moment. */
  forget(): void {
    this.nextPoll = 0;
    for (const rule of this.rules) rule.forget?.();
  }

  /** The run takes another course from here. */
  dropAfter(cycle: number): void {
    for (const [topic, at] of this.raised) if (at > cycle) this.raised.delete(topic);
    if (this.derailedAt >= cycle) this.derailedAt = Infinity;
    for (const rule of this.rules) rule.dropAfter?.(cycle);
  }

  private raise(alarm: Alarm): void {
    if (this.muted || this.derailedAt < Infinity) return;
    const { code, clue, cycle } = alarm;
    const topics =
      clue.kind === 'registers'
        ? clue.registers.map((register) => `${code} ${register}`)
        : [`${code} ${alarm.topic ?? (code === 'missing-feature' ? alarm.message : '')}`];
    if (topics.every((topic) => this.raised.has(topic))) return;
    for (const topic of topics) if (!this.raised.has(topic)) this.raised.set(topic, cycle);
    if (alarm.derails || FINDING_KINDS[code] === 'derails') this.derailedAt = cycle;
    this.alarms.push(alarm);
    this.machine.requestStop();
  }
}
