import type { CourseMachine } from '../../emulator/machine/course-machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { ProcessTracker } from '../processes/process-tracker';
import { explainEnding } from './explain-ending';
import { type Alarm, FINDING_KINDS } from './finding';
import { devices } from './rules/devices';
import { handlers } from './rules/handlers';
import { programs } from './rules/programs';
import { returns } from './rules/returns';
import type { Rule, RuleContext } from './rules/rule';
import { traps } from './rules/traps';

const RULES = [returns, traps, handlers, programs, devices];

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
    private readonly machine: CourseMachine,
    private readonly map: SourceMap,
    tracker: ProcessTracker,
  ) {
    const raise: RuleContext['raise'] = (code, address, message, clue, cyclesAgo = 0) =>
      this.raise({ code, address, message, clue, cycle: machine.hart.cycle - cyclesAgo });
    this.rules = RULES.map((rule) => rule({ machine, map, tracker, raise }));
    tracker.listeners.push(...this.rules);
    machine.onProbe = (): void => {
      for (const rule of this.muted ? [] : this.rules) rule.probed?.();
    };
  }

  /** Call whenever the machine has stopped, and with `isFinal` when the run is over. */
  take(isFinal = false): Alarm[] {
    const { hart, code } = this.machine;
    if (isFinal || hart.cycle >= this.nextPoll) {
      this.nextPoll = hart.cycle + Math.min(hart.cycle + 1000, LONGEST_POLL_CYCLES);
      for (const rule of this.rules) rule.poll?.(isFinal);
    }
    if (code.slotAt(hart.pc) < 0 && hart.instructions > 0) {
      const message = explainEnding('no-instruction', this.machine, this.map);
      this.raise({
        code: 'no-instruction',
        cycle: hart.cycle,
        address: hart.previousPc,
        message,
        clue: { kind: 'destination' },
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
  }

  private raise(alarm: Alarm): void {
    if (this.muted || this.derailedAt < Infinity) return;
    const { code, clue, cycle } = alarm;
    const topics = clue.kind === 'registers' ? clue.registers.map((register) => `${code} ${register}`) : [code];
    if (topics.every((topic) => this.raised.has(topic))) return;
    for (const topic of topics) if (!this.raised.has(topic)) this.raised.set(topic, cycle);
    if (FINDING_KINDS[code] === 'derails') this.derailedAt = cycle;
    this.alarms.push(alarm);
    this.machine.requestStop();
  }
}
