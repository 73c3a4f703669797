import type { BoardName } from '../../base/board/boards';
import type { Detector } from '../breakpoints/detector';
import type { ConsoleOutput } from '../console/output';
import type { Debuggee } from '../run/debuggee';
import type { Stop } from '../run/stop';

/** One way of moving the machine, from a request until its stop. It works in slices, so that it can be paused. */
export interface Motion {
  /** Works until `deadline` on the host's clock at most. `rest` asks for a break before the next slice. */
  advance(deadline: number): Stop | 'more' | 'rest';
  /** Leaves the machine at a moment where it can be looked at. */
  abort?(): void;
  /** An address that has to end a move although no breakpoint is there. */
  readonly lookIn?: number;
}

export interface MotionContext {
  readonly debuggee: Debuggee;
  readonly detector: Detector;
  readonly output: ConsoleOutput;
  /** Cycles per second of host time. */
  readonly speed: number;
  readonly isDebugging: boolean;
  /** A moment to stop at for the first time that the run gets there. */
  readonly landmark?: { readonly cycle: number; readonly stop: Stop };
  /** Call when `lookIn` has changed. */
  arm(): void;
  suggestBoard(board: BoardName): void;
}

/** Short enough that a move takes well under a millisecond, whatever the program does. */
export const CYCLES_PER_MOVE = 50_000;
