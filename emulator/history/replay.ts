import type { Machine, StopReason } from '../machine/machine';
import type { Checkpoints } from './checkpoints';
import { restoreSnapshot } from './snapshot';

/** Goes through a recorded run again on a second machine, so that the first stays where it is. */
export class Replay<Of extends Machine = Machine> {
  /** Whether the last move ended where the machine was changed from outside. */
  wasEdited = false;

  /** `machine` is a twin of the one whose checkpoints these are. Without any, it must be at reset, and only goes forward. */
  constructor(
    readonly machine: Of,
    private readonly checkpoints?: Checkpoints,
  ) {
    if (checkpoints) restoreSnapshot(machine, checkpoints.at(0).machine);
  }

  /** Goes to the first moment between instructions at or after `cycle`. */
  seek(cycle: number): void {
    const { hart } = this.machine;
    const checkpoint = this.checkpoints?.at(cycle);
    if (checkpoint && (hart.cycle > cycle || hart.cycle < checkpoint.cycle))
      restoreSnapshot(this.machine, checkpoint.machine);
    for (let before = -1; hart.cycle < cycle && hart.cycle > before;) {
      before = hart.cycle;
      this.move((edit) => this.machine.runThrough(Math.min(cycle, edit)));
    }
  }

  /** `look` sees the machine before any edit at the same moment is applied. */
  step(look?: (stop: StopReason) => void, limit = Infinity): StopReason {
    return this.move((edit) => this.machine.step(Math.min(limit, edit)), look);
  }

  /** Like `Machine.run`, but it also ends at an edit. */
  run(limit: number, look?: (stop: StopReason) => void): StopReason {
    return this.move((edit) => this.machine.run(Math.min(limit, edit)), look);
  }

  private move(go: (nextEdit: number) => StopReason, look?: (stop: StopReason) => void): StopReason {
    const { machine, checkpoints } = this;
    const edit = checkpoints?.nextEditAfter(machine.hart.cycle) ?? Infinity;
    const stop = go(edit);
    look?.(stop);
    this.wasEdited = machine.hart.cycle === edit;
    if (checkpoints && this.wasEdited) restoreSnapshot(machine, checkpoints.at(edit).machine);
    return stop;
  }
}

const MOST_REPLAYED_PAGES = 16_384;

/** A replay needs as much memory again. */
export const isTooLargeToReplay = ({ memory }: Machine): boolean => memory.pagesInUse > MOST_REPLAYED_PAGES;
