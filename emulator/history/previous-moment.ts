import type { History } from './history';

/** More than any one source line takes. */
const LOOK_BACK_CYCLES = 256;

/** Bookmarks lie on a grid, so that a series of steps back shares one. */
const BOOKMARK_GRID = 2048;

/**
 * The cycle at which the last step began: the last instruction, or the run of consecutive instructions before it that
 * `belongTogether`. It leaves the machine in the past.
 */
export function previousMoment(history: History, belongTogether: (first: number, second: number) => boolean): number {
  const { hart, code } = history.machine;
  // A sleep belongs to its `wfi`.
  const present = hart.lastWork;
  const from = Math.max(0, present - LOOK_BACK_CYCLES);
  history.seek(from - (from % BOOKMARK_GRID));
  history.bookmark();
  history.seek(from);

  let moment = hart.cycle;
  for (let lastPc: number | undefined; hart.cycle < present;) {
    const { pc, cycle } = hart;
    if (hart.isAsleep) lastPc = undefined;
    else if (lastPc === undefined || hart.justTrapped || pc !== code.after(lastPc) || !belongTogether(lastPc, pc))
      moment = cycle;
    if (!hart.isAsleep) lastPc = pc;
    history.step(present);
    if (hart.cycle === cycle) break;
  }
  return moment;
}
