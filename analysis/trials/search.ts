import type { Image } from '../../base/board/image';
import type { Recording } from '../causes/recording';
import { type Suspect, type Waypoint, Weight } from '../causes/symptom';
import { type Edit, EDIT_REASONS, withEdit } from './edit';

/** Work is counted in cycles of the guest, never in time, so that every computer comes to the same result. */
export interface Budget {
  cycles: number;
}

/** What an edit does for a fault. Only `cures` leaves nothing wrong. */
export type Effect = 'none' | 'helps' | 'cures';

export interface Repair {
  readonly edit: Edit;
  readonly image: Image;
  readonly effect: Exclude<Effect, 'none'>;
}

/** Of what is left: a kernel may have several faults, and the later ones need their share. */
const SHARE_OF_A_SEARCH = 0.7;
const SHARE_AFTER_PARTIAL_REPAIR = 0.35;

/** Tries the edits in order, until one cures or the budget is spent. `judge` runs an image, and charges the budget. */
export function searchRepair(
  edits: Iterable<Edit>,
  original: Image,
  budget: Budget,
  judge: (image: Image) => Effect,
): Repair | undefined {
  let partial: Repair | undefined;
  let floor = budget.cycles * (1 - SHARE_OF_A_SEARCH);
  for (const edit of edits) {
    if (budget.cycles <= floor) break;
    const image = withEdit(original, edit);
    const effect = image ? judge(image) : 'none';
    if (!image || effect === 'none') continue;
    if (effect === 'cures') return { edit, image, effect };
    if (!partial) floor = Math.max(floor, budget.cycles * (1 - SHARE_AFTER_PARTIAL_REPAIR));
    partial ??= { edit, image, effect };
  }
  return partial;
}

/** The weight of a repair that mends one check of several: some more than the recording gives its line. */
export function supportOf({ edit: { address, replaced } }: Repair, suspects: readonly Suspect[]): number {
  const own = suspects.find((found) => found.address >= address && found.address <= address + 4 * replaced);
  return Math.max(own?.weight ?? 0, Weight.Possible) + 0.25;
}

/** The suspect that a repair makes of its line. Where the recording already says what is wrong there, that says more. */
export function suspectOf({ edit }: Repair, suspects: readonly Suspect[], recording: Recording): Suspect {
  const { address, replaced, kind } = edit;
  const isOwn = (found: Suspect): boolean => found.address >= address && found.address < address + 4 * replaced;
  const isBeside = (found: Suspect): boolean =>
    (kind === 'missing-after' && found.address === address + 4 * replaced) || isOwn(found);
  const isNear = (found: Suspect): boolean => found.address >= address - 4 && found.address <= address + 4 * replaced;
  const telling = suspects.find(
    (found) =>
      (isBeside(found) && found.weight >= Weight.Odd + 0.05) ||
      (kind.startsWith('missing') && isNear(found) && found.weight >= Weight.Likely),
  );
  if (telling) return { ...telling, weight: Weight.Certain };
  const known = suspects.find(isOwn);
  return {
    address,
    cycle: known?.cycle ?? recording.steps.findLast(({ pc, instruction }) => instruction && pc === address)?.cycle ?? 0,
    reason: `${EDIT_REASONS[kind]} RV Lab has tried a small change here, and the check passed with it.`,
    weight: Weight.Certain,
    trail: known?.trail ?? ((): Waypoint[] => []),
  };
}
