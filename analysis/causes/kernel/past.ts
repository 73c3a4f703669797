import { KeyLog } from '../../../emulator/boards/devices/key-log';
import type { History } from '../../../emulator/history/history';
import { isTooLargeToReplay, Replay } from '../../../emulator/history/replay';
import { restoreSnapshot, takeSnapshot } from '../../../emulator/history/snapshot';
import { Machine } from '../../../emulator/machine/machine';
import type { VirtMachine } from '../../../emulator/machine/machines';
import type { SourceMap } from '../../../toolchain/project/source-map';
import { LONGEST_REPLAY_CYCLES } from '../recording/origin';
import { Recording } from '../recording/recording';

/** Other moments of a run, on machines of their own. They are made only once something looks wrong. */
export class Past {
  private twin?: Replay<VirtMachine>;
  private ahead?: VirtMachine;

  constructor(
    readonly history: History<VirtMachine>,
    readonly map: SourceMap,
  ) {}

  get replay(): Replay<VirtMachine> {
    return (this.twin ??= new Replay(this.history.machine.twin(), this.history.checkpoints));
  }

  /** Whether a moment can be reached again within a second or so. */
  reaches(cycle: number): boolean {
    const { machine, checkpoints } = this.history;
    const work = Math.min(cycle - checkpoints.at(cycle).cycle, machine.hart.cycle - machine.cyclesSkipped);
    return !isTooLargeToReplay(machine) && work <= LONGEST_REPLAY_CYCLES;
  }

  at(cycle: number): VirtMachine {
    this.replay.seek(cycle);
    return this.replay.machine;
  }

  /** The machine stands at `to` afterwards. */
  record(from: number, to: number): Recording<VirtMachine> {
    this.replay.seek(Math.max(0, from));
    const recording = new Recording(this.replay, this.map);
    recording.recordTo(to);
    return recording;
  }

  /** A copy of the present, which may be run on and given keys. The next call takes it back. */
  future(): VirtMachine {
    const { machine } = this.history;
    this.ahead ??= new Machine(machine.image, machine.board.twin(new KeyLog()));
    this.ahead.board.keyboard.log.takeFrom(machine.board.keyboard.log);
    this.ahead.board.keyboard.isOpen = true;
    restoreSnapshot(this.ahead, takeSnapshot(machine));
    return this.ahead;
  }
}
