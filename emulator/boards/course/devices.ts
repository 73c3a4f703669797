import type { Display } from '../devices/display';
import type { Keyboard } from '../devices/keyboard';
import type { Timer } from '../devices/timer';

/** The board, as its ports and its interrupt lines see it. */
export interface CourseDevices {
  readonly timer: Timer;
  readonly keyboard: Keyboard;
  readonly display: Display;
  readonly nextEvent: number;
  reschedule(): void;
  /** The timer's match at the end of this cycle. */
  compareTimer(cycle: number): void;
}
