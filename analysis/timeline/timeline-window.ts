export interface TimelineBar {
  readonly lane: number;
  readonly start: number;
  end: number;
  /** In a sampled window: how much of that time the lane had, up to 1. */
  readonly share?: number;
}

export interface TimelineMark {
  readonly kind: 'timer' | 'external' | 'ecall' | 'fault' | 'key';
  readonly cycle: number;
  readonly label: string;
}

/** A stretch of the run, in as much detail as a view of a given width can show. */
export interface TimelineWindow {
  readonly from: number;
  readonly to: number;
  /** Otherwise each column is a sample, and a bar has its lane's share of it. */
  readonly isExact: boolean;
  readonly lanes: readonly { readonly id: number; readonly name: string }[];
  /** The lane of the process that runs now. */
  readonly current: number;
  /** Who ran. */
  readonly bars: readonly TimelineBar[];
  /** Each finished turn of a process, with the system calls that it made. */
  readonly turns: readonly TimelineBar[];
  readonly marks: readonly TimelineMark[];
}
