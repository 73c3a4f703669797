import type { Stop } from '../run/stop';
import type { Breakpoint } from './breakpoint';

/** A breakpoint whose event has come and whose condition holds. Its hit count has not been looked at. */
export interface Hit {
  readonly breakpoint: Breakpoint;
  /** To be called while the machine stands where the hit was. */
  readonly explain?: () => Partial<Stop>;
}

/** Counts the hits of one moment, and gives those that are due. */
export function countHits(hits: readonly Hit[], cycle: number): Hit[] {
  return hits.filter(({ breakpoint }) => breakpoint.counter?.accepts(cycle) ?? true);
}

/** The stop for the hits of one moment. The first says why. */
export function stopFor(hits: readonly Hit[]): Stop {
  const [{ breakpoint, explain }] = hits;
  const ids = hits.filter((hit) => hit.breakpoint.site.reason !== 'exception').map((hit) => hit.breakpoint.id);
  const locations = 'locations' in breakpoint.site ? breakpoint.site.locations : undefined;
  return {
    reason: breakpoint.site.reason,
    locations,
    hitBreakpointIds: ids.length > 0 ? ids : undefined,
    ...explain?.(),
  };
}
