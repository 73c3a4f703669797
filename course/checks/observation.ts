import type { Cause } from '../../base/isa/causes';
import type { Project } from '../../toolchain/project/load-project';
import type { Failure, Moment } from './failure';
import type { Scenario } from './scenario';

/** The processor at one edge of a stay. `address` is the `mret` at its start, and the trapping instruction at its end. */
export interface Edge extends Moment {
  readonly pc: number;
  readonly registers: readonly number[];
  readonly retired: number;
}

/** A stretch of time in user mode. The last one may be cut off by the end of the run, and then has no cause. */
export interface Stay {
  readonly start: Edge;
  readonly end: Edge;
  readonly cause?: Cause;
}

/** What can be seen of a run from outside. */
export interface Observation {
  readonly project: Project;
  readonly stays: Stay[];
  readonly shown: (Moment & { readonly byte: number })[];
  readonly end: Moment;
  /** Set if the run crashed, or did not reach `done`. */
  readonly abort?: Failure;
  readonly isOver: boolean;
  readonly traps: number;
  readonly firstDrop?: Moment & { readonly byte: number };
  readonly firstInterrupt?: Moment & { readonly cause: Cause };
  /** The first arrival at each label that is watched. */
  readonly reached: ReadonlyMap<string, Edge>;
  readonly resets: number;
  /** Only when the run is over, and for a scenario with a `watch`. */
  readonly last?: {
    /** The bytes in the place of each of the watch's contents. */
    readonly contents: readonly (readonly number[])[];
    readonly pixels: readonly number[];
    readonly isIdle: boolean;
  };
  /** The first store of machine mode outside the memory that it may write. */
  readonly strayStore?: Moment & { readonly target: number };
}

/** The cycle by which a run had been quiet for too long, if it was. */
export function stallOf({ shown, stays, end }: Observation, { patience }: Scenario): number | undefined {
  const last = patience?.for === 'character' ? shown.at(-1) : stays.at(-1)?.start;
  const deadline = (last?.cycle ?? 0) + (patience?.cycles ?? Infinity);
  return deadline <= end.cycle ? deadline : undefined;
}
