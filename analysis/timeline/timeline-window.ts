export interface TimelineBar {
  readonly lane: number;
  readonly start: number;
  end: number;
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
  /** Otherwise a bar says only that its lane ran at some time in each of its columns. */
  readonly isExact: boolean;
  readonly lanes: readonly { readonly id: number; readonly name: string }[];
  /** Who ran. */
  readonly bars: readonly TimelineBar[];
  /** Each finished turn of a process, with the system calls that it made. */
  readonly turns: readonly TimelineBar[];
  readonly marks: readonly TimelineMark[];
}
