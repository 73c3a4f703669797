import { processorSeconds } from '#host/threads';

/** One task is bounded by counts of cycles, and takes about a second of this at most. */
const STUCK_SECONDS = 120;
const LOOK_EVERY_SECONDS = 0.1;

export interface Watch {
  /** The worker adds to the first element whenever it gets further. */
  readonly steps: Int32Array;
  readonly end: () => void;
}

/**
 * Finds a worker that computes and computes without making a step. Only time on a processor counts against it, so a
 * computer that sleeps, or is busy with other things, ends no worker.
 */
export class Watchdog {
  private watched = 0;

  constructor(private readonly stuckSeconds = STUCK_SECONDS) {}

  watch(onStuck: () => void): Watch {
    const steps = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    let [lastSteps, lastSeconds, spent] = [0, processorSeconds(), 0];
    const look = (): void => {
      const [nowSteps, nowSeconds] = [Atomics.load(steps, 0), processorSeconds()];
      // Node 20 tells only the time of the whole process. The workers share it, and one thread can use only one core.
      const share = Math.min((nowSeconds - lastSeconds) / this.watched, LOOK_EVERY_SECONDS);
      spent = nowSteps === lastSteps ? spent + share : 0;
      [lastSteps, lastSeconds] = [nowSteps, nowSeconds];
      if (spent > this.stuckSeconds) onStuck();
    };
    const timer = setInterval(look, 1000 * LOOK_EVERY_SECONDS);
    this.watched++;
    const end = (): void => {
      clearInterval(timer);
      this.watched--;
    };
    return { steps, end };
  }
}
