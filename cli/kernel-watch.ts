import { ClobberFilter } from '../analysis/findings/clobber-filter';
import { explainClobber } from '../analysis/findings/explain-clobber';
import { Hints } from '../analysis/findings/hints';
import { type Clobber, ProcessTracker } from '../analysis/processes/process-tracker';
import { History } from '../emulator/history/history';
import type { CourseMachine } from '../emulator/machine/course-machine';
import type { SourceMap } from '../toolchain/project/source-map';

/** The past is needed only to find who wrote a clobbered register, so a few distant checkpoints do. */
const SPARSE_HISTORY = { interval: 20_000_000, maxBytes: 16 * 2 ** 20 };

/** Watches a run for the mistakes that the debugger would explain, and stops the machine when it has something to say. */
export class KernelWatch {
  private readonly history: History;
  private hints: string[] = [];
  private clobber?: Clobber;

  constructor(
    private readonly machine: CourseMachine,
    private readonly map: SourceMap,
  ) {
    const tracker = new ProcessTracker(machine, map, false);
    const filter = new ClobberFilter();
    this.history = new History(machine, tracker, SPARSE_HISTORY);
    new Hints(machine, map, tracker, (hint) => {
      this.hints.push(hint);
      machine.requestStop();
    });
    tracker.listeners.push({
      clobbered: (clobber) => {
        this.clobber = filter.news(clobber);
        if (this.clobber) machine.requestStop();
      },
    });
  }

  /** Call whenever the machine has stopped. */
  takeMessages(): string[] {
    const messages = [...this.hints, ...(this.clobber ? explainClobber(this.clobber, this.history, this.map) : [])];
    this.hints = [];
    this.clobber = undefined;
    // Without a trap there is nothing to explain, and no reason to copy memory.
    if (this.machine.hart.traps > 0) this.history.keepUp();
    return messages;
  }
}
