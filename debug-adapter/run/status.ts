import { modeName } from '../../base/isa/causes';
import type { Client } from '../protocol/client';
import { type KeyTarget, WATCHABLE_SPEED } from '../protocol/custom-protocol';
import type { Debuggee } from './debuggee';

const INTERVAL_MS = 200;

interface Reported {
  readonly debuggee: Debuggee;
  readonly speed: number;
  readonly stop?: object;
  readonly keyTarget?: KeyTarget;
  readonly sources: { readonly hasEdits: boolean };
}

/** Keeps the status bar and the timeline up to date. */
export class StatusReporter {
  private readonly run = performance.timeOrigin + performance.now();
  private lastTime = 0;
  private lastCycle = -1;
  private lastTarget?: KeyTarget;

  constructor(
    private readonly execution: Reported,
    private readonly client: Client,
  ) {}

  /** A wait for a key is told only once the machine has run for a while, since a stop may come first. */
  report(keyTarget?: KeyTarget): void {
    const { debuggee, speed, stop, sources } = this.execution;
    const { cycle, mode, pc } = debuggee.machine.hart;
    const location = debuggee.map.locate(pc);
    this.lastTime = performance.now();
    this.lastCycle = cycle;
    this.lastTarget = keyTarget;
    this.client.send('rvlab/status', {
      run: this.run,
      cycle,
      end: debuggee.history.end,
      mode: modeName(mode),
      speed: speed === Infinity ? 'max' : speed,
      running: stop === undefined,
      keyTarget,
      hasEdits: sources.hasEdits,
      place: location && { file: location.path, line: location.line + 1 },
      hasPixels: debuggee.machine.board.screen !== undefined,
      board: debuggee.project.config.board,
    });
  }

  /** At a speed that the eye can follow, every instruction is reported. Gives whether it was time. */
  reportNowAndThen(): boolean {
    const { debuggee, speed } = this.execution;
    const isDue = speed <= WATCHABLE_SPEED || performance.now() - this.lastTime >= INTERVAL_MS;
    if (!isDue) return false;
    const { keyTarget } = this.execution;
    if (debuggee.machine.hart.cycle !== this.lastCycle || keyTarget !== this.lastTarget) this.report(keyTarget);
    return true;
  }
}
