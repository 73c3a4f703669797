import type { KeyQueue } from '../../../base/board/board';
import type { KeyLog } from './key-log';

/** A key that arrives at the end of a given cycle, whatever the queue holds. */
export interface ScriptedKey {
  readonly cycle: number;
  readonly byte: number;
}

/** All keys of a run. Two machines that share it run the same way. */
export interface KeyInput {
  /** In the order of their cycles. */
  readonly script: readonly ScriptedKey[];
  readonly log: KeyLog;
}

export interface KeyboardState {
  readyPort: number;
  dataPort: number;
  /** 0 until the first key, since the first delay counts from reset. */
  lastArrival: number;
  /** The last cycle of the access that made room for the next key. */
  freeAt: number;
  nextQueued: number;
  nextScripted: number;
}

export class Keyboard implements KeyQueue {
  readonly state: KeyboardState = {
    readyPort: 0,
    dataPort: 0,
    lastArrival: 0,
    freeAt: 0,
    nextQueued: 0,
    nextScripted: 0,
  };
  readonly log: KeyLog;
  isOpen = false;
  private readonly script: readonly ScriptedKey[];

  constructor(
    private readonly delay: number,
    input: KeyInput,
  ) {
    this.script = input.script;
    this.log = input.log;
  }

  get hasUnreadKey(): boolean {
    return (this.state.readyPort & 1) === 1;
  }

  queuedAt(now: number): number {
    return this.log.lengthAt(now) - this.state.nextQueued;
  }

  waitingAt(now: number, most: number): number[] {
    return this.log.slice(this.state.nextQueued, most, now);
  }

  /** The cycle at whose end the next key arrives, as things stand. */
  get nextArrival(): number {
    return Math.min(this.nextScriptedArrival, this.nextQueuedArrival);
  }

  get mayGetKey(): boolean {
    return this.nextArrival < Infinity || (this.isOpen && !this.hasUnreadKey);
  }

  arrive(): void {
    const { state } = this;
    const cycle = this.nextArrival;
    const isScripted = cycle === this.nextScriptedArrival;
    state.dataPort = isScripted ? this.script[state.nextScripted++].byte : this.log.byteAt(state.nextQueued++);
    state.readyPort = 1;
    state.lastArrival = cycle;
  }

  /** By an access whose first cycle is `cycle`. */
  setReadyPort(value: number, cycle: number): void {
    if (this.hasUnreadKey) this.state.freeAt = cycle + 1;
    this.state.readyPort = value;
  }

  private get nextScriptedArrival(): number {
    return this.script.at(this.state.nextScripted)?.cycle ?? Infinity;
  }

  private get nextQueuedArrival(): number {
    const { lastArrival, freeAt, nextQueued } = this.state;
    return this.hasUnreadKey ? Infinity : Math.max(this.log.typedAt(nextQueued) + 1, lastArrival + this.delay, freeAt);
  }
}
