import type { Image } from '../../base/board/image';
import { type Edit, isInsertion, withEdit } from './edit';

/** Work is counted in cycles of the guest, never in time, so that every computer comes to the same result. */
export interface Budget {
  cycles: number;
}

/** What an edit does for a check. It `helps` if others still fail, and has no effect if it breaks one. */
export type Effect = 'none' | 'helps' | 'cures';

export interface Repair {
  readonly edit: Edit;
  readonly image: Image;
  readonly effect: Exclude<Effect, 'none'>;
}

/** A kernel may have several faults, so one search does not get the whole budget. */
const CYCLES_OF_A_SEARCH = 10_000_000;

/** No budget cuts this short. So with a smaller budget the same is found, or nothing. */
const CYCLES_FOR_RIVALS = 3_000_000;

/**
 * Tries the edits in order until one cures. Then it looks for other lines that can be mended as well,
 * first among `rivalsOf` that one. `judge` runs an image, and charges the budget. Gives those with the best effect.
 */
export function searchRepairs(
  edits: Iterator<Edit>,
  rivalsOf: ((edit: Edit) => Iterator<Edit>) | undefined,
  original: Image,
  budget: Budget,
  judge: (image: Image) => Effect,
): Repair[] {
  const repairs: Repair[] = [];
  const tryWhile = (list: Iterator<Edit>, goesOn: () => boolean): void => {
    for (let next; goesOn() && !(next = list.next()).done;) {
      const edit = next.value;
      const isSettled = ({ edit: known, effect }: Repair): boolean =>
        effect === 'cures' && known.address === edit.address && isInsertion(known) === isInsertion(edit);
      const image = repairs.some(isSettled) ? undefined : withEdit(original, edit);
      const effect = image ? judge(image) : 'none';
      if (image && effect !== 'none') repairs.push({ edit, image, effect });
    }
  };
  const cures = (): Repair[] => repairs.filter(({ effect }) => effect === 'cures');
  const floor = Math.max(0, budget.cycles - CYCLES_OF_A_SEARCH);
  tryWhile(edits, () => budget.cycles > floor && cures().length === 0);
  const [first, end] = [cures().at(0), budget.cycles - CYCLES_FOR_RIVALS];
  for (const list of first && rivalsOf ? [rivalsOf(first.edit), edits] : []) tryWhile(list, () => budget.cycles > end);
  return first ? cures() : repairs;
}
