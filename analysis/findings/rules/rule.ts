import type { History } from '../../../emulator/history/history';
import type { CourseMachine } from '../../../emulator/machine/course-machine';
import type { Machine } from '../../../emulator/machine/machine';
import type { SourceMap } from '../../../toolchain/project/source-map';
import type { Clue, Waypoint } from '../../causes/symptom';
import type { ProcessTracker, TrackerListener } from '../../processes/process-tracker';
import type { Alarm, FindingCode } from '../finding';

export interface Blame extends Waypoint {
  readonly trail?: readonly Waypoint[];
}

/** What a rule gets to watch. It may cost time only at traps, returns and probes. */
export interface RuleContext<Of extends Machine = CourseMachine> {
  readonly machine: Of;
  /** Absent where only the alarms of the course board are wanted. */
  readonly history?: History<Of>;
  readonly map: SourceMap;
  readonly tracker: ProcessTracker;
  /** The symptom is at the present moment, or `cyclesAgo`. */
  readonly raise: (code: FindingCode, address: number, message: string, clue: Clue, cyclesAgo?: number) => void;
  /** False while a run is repeated, and once it has derailed. Nothing that is raised then counts. */
  readonly isListening: () => boolean;
  readonly alarm: (alarm: Alarm) => void;
  /** For a symptom at the present instruction, whose cause the rule knows. Without one, there is only the symptom. */
  readonly report: (code: FindingCode, topic: string, message: string, cause?: Blame) => void;
}

export interface Rule extends TrackerListener {
  /** The instruction at `pc` has a probe, and is about to run. */
  probed?(): void;
  /** Called whenever the machine has stopped. */
  stopped?(): void;
  /** Called now and then, and with `isFinal` when the run ends. */
  poll?(isFinal: boolean): void;
  /** The machine has been put at another moment. */
  forget?(): void;
  /** The run takes another course from here. */
  dropAfter?(cycle: number): void;
}
