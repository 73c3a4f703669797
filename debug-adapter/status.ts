import { modeName } from '../base/isa/causes';
import type { Client } from './client';
import { WATCHABLE_SPEED } from './custom-protocol';
import type { Debuggee } from './debuggee';

const INTERVAL_MS = 200;

interface Reported {
  readonly debuggee: Debuggee;
  readonly speed: number;
  readonly stop?: object;
}

/** Keeps the status bar and the timeline up to date. */
export class StatusReporter {
  private readonly run = performance.timeOrigin + performance.now();
  private lastTime = 0;
  private lastCycle = -1;

  constructor(
    private readonly execution: Reported,
    private readonly client: Client,
  ) {}

  report(): void {
    const { debuggee, speed, stop } = this.execution;
    const { cycle, mode, pc } = debuggee.machine.hart;
    const location = debuggee.map.locate(pc);
    this.lastTime = performance.now();
    this.lastCycle = cycle;
    this.client.send('rvlab/status', {
      run: this.run,
      cycle,
      end: debuggee.history.end,
      mode: modeName(mode),
      speed: speed === Infinity ? 'max' : speed,
      running: stop === undefined,
      place: location && { file: location.path, line: location.line + 1 },
      hasPixels: debuggee.project.config.pixels !== undefined,
      board: debuggee.project.config.board,
    });
  }

  /** At a speed that the eye can follow, every instruction is reported. Gives whether it was time. */
  reportNowAndThen(): boolean {
    const { debuggee, speed } = this.execution;
    const isDue = speed <= WATCHABLE_SPEED || performance.now() - this.lastTime >= INTERVAL_MS;
    if (isDue && debuggee.machine.hart.cycle !== this.lastCycle) this.report();
    return isDue;
  }
}
