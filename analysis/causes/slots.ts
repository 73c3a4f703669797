import type { Place } from './place';
import type { Step } from './steps';

/** The line of a row of saves or restores beside which an access to `slot` is missing. */
export function gapFor(slot: Place, row: readonly Step[]): Step | undefined {
  const distanceOf = ({ target = Infinity }: Step): number => Math.abs(slot - 1 - target);
  const near = row
    .filter((step) => step.target !== slot && distanceOf(step) <= 17)
    .sort((a, b) => distanceOf(a) - distanceOf(b));
  const isAmongOthers = (step: Step): boolean =>
    near.some((other) => other !== step && Math.abs(other.pc - step.pc) === 4);
  return near.slice(0, 2).find(isAmongOthers) ?? near.at(0);
}
