import type { Explanation, TrailStep } from '../../analysis/findings/trail-step';
import type { TimelineWindow } from '../../analysis/timeline/timeline-window';
import type { BoardName } from '../../base/board/boards';
import type { MachineQuery, MachineState } from '../machine-view/state';

// What the adapter and the extension say to each other beyond the standard protocol. Lines and columns count from 1.

/** Cycles per second of host time. */
export type Speed = number | 'max';

/** Up to this speed, the editor shows which line runs. */
export const WATCHABLE_SPEED = 30;

/** The id of the frame that shows the line which a finding names. It is of no thread, so it sees the machine's registers. */
export const NAMED_LINE_FRAME = 1;

/** The console takes whole lines, and the pixel display single keys. */
export type KeyTarget = 'console' | 'pixels';

export interface Status {
  readonly cycle: number;
  /** The furthest cycle of the recorded run. */
  readonly end: number;
  readonly board: BoardName;
  readonly mode: string;
  readonly speed: Speed;
  readonly running: boolean;
  readonly hasPixels: boolean;
  /** Present while the program runs and waits for a key. */
  readonly keyTarget?: KeyTarget;
  /** Whether a file of the run has been edited since it was loaded. */
  readonly hasEdits: boolean;
  /** Differs from one launch or restart to the next. */
  readonly run: number;
  readonly place?: { readonly file: string; readonly line: number };
}

/** The pixel display, row by row. After a reset, the screen is dark where memory is not. */
export interface Pixels {
  readonly address: number;
  readonly words: readonly number[];
  readonly screen: readonly number[];
}

/** Steps of the run that lead to something. */
export interface Trail {
  readonly title: string;
  readonly steps: readonly TrailStep[];
}

/** What F5 has to know of a run. */
export interface Standing {
  /** Whether the file that was asked about is a part of it. */
  readonly holdsFile: boolean;
  /** Whether the saved files differ from what runs. */
  readonly isOutdated: boolean;
  /** `over` is a program that cannot go on, or a check at its verdict. */
  readonly state: 'running' | 'stopped' | 'over';
}

export interface CustomEvents {
  /** Restart has been pressed. It goes on with `rvlab/reload`, once the files are saved. */
  'rvlab/restartWanted': object;
  /** Something is wrong at this line. */
  'rvlab/finding': Explanation & { readonly isAtStop: boolean };
  /** A launch failed here. */
  'rvlab/problem': { file: string; line: number; column: number; message: string };
  /** The display now shows just this text; `stdout` events go on from it. */
  'rvlab/displayReset': { text: string };
  /** The program seems to be written for this board. */
  'rvlab/otherBoard': { board: BoardName };
  'rvlab/status': Status;
  'rvlab/trail': Trail;
}

export interface CustomRequests {
  'rvlab/type': (args: { text: string }) => void;
  /** The editor has a change to this file that may not be saved. */
  'rvlab/edited': (args: { path: string }) => void;
  'rvlab/standing': (args: { path?: string }) => Standing;
  'rvlab/reload': (args: object) => void;
  'rvlab/setSpeed': (args: { speed: Speed }) => void;
  /** Stops at the first moment between instructions at or after this cycle of the recorded run. */
  'rvlab/travel': (args: { cycle: number }) => void;
  /** Answers with an `rvlab/trail` event. */
  'rvlab/why': (args: { expression: string; frameId?: number }) => void;
  /** Has the client fetch the present stop again. */
  'rvlab/refresh': (args: object) => void;
  'rvlab/machine': (args: MachineQuery) => MachineState;
  'rvlab/assign': (args: { expression: string; value: string; frameId?: number }) => void;
  /** Sets a data breakpoint on a word, or takes it away. No client lets an extension add one to its own list. */
  'rvlab/toggleWatch': (args: { address: number }) => void;
  'rvlab/pixels': (args: object) => Pixels;
  'rvlab/timeline': (args: { from: number; to: number; columns: number }) => TimelineWindow;
}
