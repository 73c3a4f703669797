import { countHits, type Hit, stopFor } from '../breakpoints/hits';
import type { Stop } from '../run/stop';
import { CYCLES_PER_MOVE, type Motion, type MotionContext } from './motion';

export const AT_RESET: Stop = { reason: 'entry', description: 'At the start of the run' };

/** Reverse Continue. It repeats the stretches between checkpoints, the latest first, until one holds a stop. */
export class Backward implements Motion {
  private readonly origin: number;
  /** The stretch being searched. All that lies after it holds no stop. */
  private start = 0;
  private end: number;
  private candidates: { cycle: number; hits: readonly Hit[] }[] = [];

  constructor(private readonly context: MotionContext) {
    this.origin = this.end = context.debuggee.machine.hart.cycle;
    context.detector.stopsAtReturns = false;
    context.debuggee.depart();
    this.beginStretch();
  }

  advance(deadline: number): Stop | 'more' {
    const { debuggee, detector } = this.context;
    const { hart } = debuggee.machine;
    while (performance.now() < deadline) {
      const { cycle } = hart;
      if (cycle < this.end) detector.move(Math.min(this.end, debuggee.machine.afterWorking(CYCLES_PER_MOVE)));
      if (hart.cycle > cycle) {
        this.noteHits();
        continue;
      }
      const stop = this.lastStopOfStretch();
      if (stop) return stop;
      this.end = this.start;
      if (this.end === 0) {
        this.abort();
        return AT_RESET;
      }
      this.beginStretch();
    }
    return 'more';
  }

  abort(): void {
    this.context.debuggee.history.seek(this.end);
  }

  private beginStretch(): void {
    const { history } = this.context.debuggee;
    this.start = history.checkpoints.at(this.end - 1).cycle;
    this.candidates = [];
    history.seek(this.start);
    if (this.start === 0) this.noteHits();
  }

  private noteHits(): void {
    const { cycle } = this.context.debuggee.machine.hart;
    const hits = this.context.detector.hits().filter(({ breakpoint }) => !breakpoint.message);
    if (hits.length === 0 || cycle >= this.origin) return;
    // A hit that needs no counting is a sure stop, which makes the earlier ones irrelevant.
    if (hits.some(({ breakpoint }) => !breakpoint.counter)) this.candidates.length = 0;
    this.candidates.push({ cycle, hits });
  }

  private lastStopOfStretch(): Stop | undefined {
    for (const { cycle, hits } of this.candidates.reverse()) {
      const due = countHits(hits, cycle);
      if (due.length === 0) continue;
      this.context.debuggee.history.seek(cycle);
      return stopFor(due);
    }
    return undefined;
  }
}
