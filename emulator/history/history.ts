import type { Machine, StopReason } from '../machine/machine';
import { Checkpoints, type Companion } from './checkpoints';
import { restoreSnapshot, takeSnapshot } from './snapshot';

export interface HistoryOptions {
  /** The least number of cycles between checkpoints. */
  readonly interval: number;
  readonly maxBytes: number;
  /** The part of its cycles by which compiled code lengthens an interval, since it is quick to repeat. */
  readonly compiledDiscount?: number;
}

/** A step back repeats at most one interval, which takes a few milliseconds. */
export const DEBUGGER_HISTORY: HistoryOptions = { interval: 500_000, maxBytes: 64 * 2 ** 20, compiledDiscount: 0.9 };

/** Copying pages should stay a small part of the work, so this many changed pages add one interval, up to a limit. */
const PAGES_PER_INTERVAL = 8;
const MAX_INTERVALS = 32;

/**
 * Reaches any moment of a run again, from the checkpoint before it. That works because the machine is deterministic:
 * keys are logged by cycle, and an edit leaves a checkpoint that is loaded whenever the run passes it.
 */
export class History<Of extends Machine = Machine> {
  readonly checkpoints: Checkpoints;
  /** The furthest cycle of the recorded run. */
  end = 0;
  private nextEdit = Infinity;
  private nextLook = 0;
  private freeAtCheckpoint = 0;

  constructor(
    readonly machine: Of,
    private readonly companion: Companion,
    private readonly options: HistoryOptions,
  ) {
    this.checkpoints = new Checkpoints(options.maxBytes);
    this.addCheckpoint(true);
  }

  /** Like `Machine.run`, but it may stop short of `limit`. */
  run(limit: number): StopReason {
    return this.settle(
      this.machine.run(Math.min(limit, this.nextEdit, this.machine.afterWorking(this.options.interval))),
    );
  }

  step(limit = Infinity): StopReason {
    return this.settle(this.machine.step(Math.min(limit, this.nextEdit)));
  }

  /** Goes to the first moment between instructions at or after `cycle`. It stops for nothing on the way. */
  seek(cycle: number): void {
    const { hart } = this.machine;
    const checkpoint = this.checkpoints.at(cycle);
    if (hart.cycle > cycle || hart.cycle < checkpoint.cycle) this.load(checkpoint.cycle);
    for (let before = -1; hart.cycle < cycle && hart.cycle > before;) {
      before = hart.cycle;
      this.settle(this.machine.runThrough(Math.min(cycle, this.machine.afterWorking(this.options.interval))));
    }
  }

  /** Makes the present quick to come back to. */
  bookmark(): void {
    const { cycle } = this.machine.hart;
    if (this.checkpoints.at(cycle).cycle !== cycle) this.addCheckpoint(false);
  }

  /** Forgets what came after the present, since it is about to be changed. */
  branch(): void {
    const { hart, board } = this.machine;
    this.checkpoints.dropAfter(hart.cycle);
    board.forgetKeysAfter(hart.cycle, hart.cycle < this.end);
    this.end = hart.cycle;
    this.nextEdit = Infinity;
  }

  /** Call after `branch`, once the machine has been changed from outside. */
  recordEdit(): void {
    this.addCheckpoint(true);
  }

  /** Takes a checkpoint if one is due. Only a caller that runs the machine itself needs this. */
  keepUp(): void {
    const { hart, memory } = this.machine;
    const { interval } = this.options;
    if (hart.cycle > this.end) this.end = hart.cycle;
    if (hart.cycle < this.nextLook) return;
    const intervals = Math.min(MAX_INTERVALS, 1 + Math.floor(memory.pagesChanged / PAGES_PER_INTERVAL));
    const skipped = this.cyclesFree - this.freeAtCheckpoint;
    if (hart.cycle - this.checkpoints.at(hart.cycle).cycle - skipped >= intervals * interval) this.addCheckpoint(false);
    this.nextLook = hart.cycle + interval / 4;
  }

  /** Of the cycles run, as many as take no time to repeat. */
  private get cyclesFree(): number {
    return this.machine.cyclesSkipped + (this.options.compiledDiscount ?? 0) * this.machine.jit.compiledCycles;
  }

  private settle(stop: StopReason): StopReason {
    if (this.machine.hart.cycle !== this.nextEdit) {
      this.keepUp();
      return stop;
    }
    this.load(this.nextEdit);
    // Whatever ended the run here, the edit has overruled it.
    return 'cycle-limit';
  }

  private load(cycle: number): void {
    const checkpoint = this.checkpoints.at(cycle);
    restoreSnapshot(this.machine, checkpoint.machine);
    this.companion.restore(checkpoint.companion.state);
    this.nextEdit = this.checkpoints.nextEditAfter(cycle);
    this.nextLook = cycle;
    this.freeAtCheckpoint = this.cyclesFree;
  }

  private addCheckpoint(isEdit: boolean): void {
    const { machine, companion } = this;
    const state = companion.save();
    this.freeAtCheckpoint = this.cyclesFree;
    this.checkpoints.add({
      cycle: machine.hart.cycle,
      machine: takeSnapshot(machine),
      companion: { state, bytes: companion.bytesOf(state) },
      isEdit,
    });
  }
}
