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
  const { hart } = history.machine;
  const present = hart.cycle;
  const from = Math.max(0, present - LOOK_BACK_CYCLES);
  history.seek(from - (from % BOOKMARK_GRID));
  history.bookmark();
  history.seek(from);

  let moment = hart.cycle;
  for (let lastPc: number | undefined; hart.cycle < present;) {
    const { pc, cycle } = hart;
    if (lastPc === undefined || hart.justTrapped || pc !== ((lastPc + 4) | 0) || !belongTogether(lastPc, pc))
      moment = cycle;
    lastPc = pc;
    history.step();
    if (hart.cycle === cycle) break;
  }
  return moment;
}
