import type { Sentence } from '../../../base/support/catalogue';
import { printable } from '../../../base/support/wording';
import type { Entry } from '../../../toolchain/elf/dwarf-entries';
import type { SourceMap } from '../../../toolchain/project/source-map';
import type { Answer } from '../lead';
import type { Waypoint } from '../symptom';
import { kernelReason } from './reasons';

// From instructions to the lines of the C program.

export type Spot = Omit<Waypoint, 'message'>;

/** A step, or what was noted of one while it ran. */
export interface Deed {
  readonly pc: number;
  readonly cycle: number;
  readonly call?: Deed;
}

export const spotOf = ({ pc, cycle }: Deed, map: SourceMap): Spot => ({
  address: pc,
  cycle,
  at: map.activationsAt(pc).length > 0 ? map.cProgramAt(pc)?.lineAt(pc >>> 0) : undefined,
});

export function functionAt(address: number, map: SourceMap): string {
  const name = map.activationsAt(address).at(0)?.entry.name;
  return printable(name ?? map.placeBefore(address)?.name ?? 'the code');
}

const NEAR_BYTES = 160;
/** With its two braces. */
const MOST_WRAPPER_LINES = 4;
const MOST_WRAPPER_BYTES = 24;

/** Whether a function has only a statement or two, as `w_mstatus` and `intr_off` have. */
function isWrapper(pc: number, entry: Entry | undefined, isInlined: boolean, map: SourceMap): boolean {
  const near = Array.from({ length: NEAR_BYTES }, (_, index) => (pc - NEAR_BYTES + 2 * index) >>> 0);
  const program = map.cProgramAt(pc);
  if (!entry || !program)
    return 2 * near.filter((address) => map.placeBefore(address) === map.placeBefore(pc)).length <= MOST_WRAPPER_BYTES;
  const own = near.filter((address) => program.activationsAt(address).some((activation) => activation.entry === entry));
  return new Set(own.map((address) => program.lineAt(address)?.line)).size <= MOST_WRAPPER_LINES - (isInlined ? 2 : 0);
}

/** The instruction's line, and the calls that lead to it through wrappers. The first `least` functions count as such anyway. */
export function spotsOutward(deed: Deed, map: SourceMap, least = 0): Spot[] {
  const spots = [spotOf(deed, map)];
  for (let inner: Deed | undefined = deed; inner; inner = inner.call) {
    const program = map.cProgramAt(inner.pc);
    const entries = map.activationsAt(inner.pc).map(({ entry }) => entry);
    for (let depth = Math.max(0, entries.length - 1); depth >= 0; depth--) {
      if (spots.length > least && !isWrapper(inner.pc, entries.at(depth), depth > 0, map)) return spots;
      if (depth > 0) spots.push({ address: inner.pc, cycle: inner.cycle, at: program?.callOf(entries[depth]) });
      // The start-up code's call of `main` says nothing.
      else if (inner.call && spotOf(inner.call, map).at) spots.push(spotOf(inner.call, map));
      else return spots;
    }
  }
  return spots;
}

export const saying = (spot: Spot, { text }: Sentence): Waypoint => ({ ...spot, message: text });

export function answerAt(basis: Answer['basis'], spot: Spot, reason: Sentence, more: Partial<Answer> = {}): Answer {
  return { basis, ...spot, reason, trail: [], way: basis === 'path' ? [spot.address] : undefined, ...more };
}

/** Names the line that asks for something, and shows the wrappers' lines with it. */
export function answerOutside(
  basis: Answer['basis'],
  spots: readonly Spot[],
  reason: Sentence,
  partners: readonly Waypoint[] = [],
): Answer {
  const inner = spots.slice(0, -1).map((spot) => saying(spot, kernelReason('is-reached-from')));
  return answerAt(basis, spots[spots.length - 1], reason, { partners: [...partners, ...inner.reverse()] });
}
