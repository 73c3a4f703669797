import { printable } from '../../../base/support/wording';
import type { History } from '../../../emulator/history/history';
import type { VirtMachine } from '../../../emulator/machine/machines';
import type { SourceMap } from '../../../toolchain/project/source-map';
import { Past } from '../../causes/kernel/past';
import type { Spot } from '../../causes/kernel/spots';
import type { Answer } from '../../causes/lead';
import type { Origin } from '../../processes/process';
import type { ProcessTracker } from '../../processes/process-tracker';
import type { FindingCode } from '../finding';
import type { RuleContext } from '../rules/rule';

export interface Verdict extends Spot {
  readonly code: FindingCode;
  readonly message: string;
  readonly topic?: string;
  readonly answer?: Answer;
}

/** A sound kernel may look wrong in the same way all the time, and must not pay for that each time. */
const MOST_ACQUITTALS = 4;

/**
 * What the rules for a kernel share. While the machine runs they only notice that something looks wrong. Whether it is,
 * and why, is found out once the machine has stopped, on other machines that replay the run or go ahead of it.
 */
export class Inquiry {
  readonly machine: VirtMachine;
  readonly map: SourceMap;
  readonly tracker: ProcessTracker;
  readonly past: Past;
  /** Gives what has gone wrong unnoticed before a cycle. All else would follow from that. */
  upstream?: (cycle: number) => Verdict | undefined;
  private queue: (() => void)[] = [];
  /** By topic: how often it has been looked into, or `Infinity` once it has been told. */
  private readonly looks = new Map<string, number>();

  constructor(
    private readonly context: RuleContext<VirtMachine>,
    history: History<VirtMachine>,
  ) {
    ({ machine: this.machine, map: this.map, tracker: this.tracker } = context);
    this.past = new Past(history, context.map);
  }

  /** Whether a look into this may still be taken. Ask before doing any work for it. */
  isOpen(topic: string): boolean {
    return this.context.isListening() && (this.looks.get(topic) ?? 0) < MOST_ACQUITTALS;
  }

  /** `judge` gives nothing if the kernel is right after all. */
  lookInto(topic: string, judge: () => Verdict | undefined): void {
    if (!this.isOpen(topic)) return;
    this.looks.set(topic, (this.looks.get(topic) ?? 0) + 1);
    this.machine.requestStop();
    this.queue.push(() => {
      const own = this.context.isListening() && this.looks.get(topic) !== Infinity ? judge() : undefined;
      if (!own) return;
      this.looks.set(topic, Infinity);
      this.context.alarm({ ...(this.upstream?.(own.cycle) ?? own), clue: { kind: 'seen' } });
    });
  }

  settle(): void {
    for (const look of this.queue.splice(0)) look();
  }

  reopen(): void {
    this.queue = [];
    this.looks.clear();
  }

  /** Only as far back as can be replayed in good time. */
  explained(cycle: number, explain: () => Answer | undefined): Answer | undefined {
    return this.past.reaches(cycle) ? explain() : undefined;
  }

  nameOf({ kind, name }: Origin): string {
    return kind === 'boot' ? 'the kernel' : printable(name);
  }
}

/** For the start of a sentence. The name of a function stays as it is. */
export const opening = (who: string): string => who.replace(/^the /, 'The ');
