export interface Moment {
  readonly cycle: number;
  /** The instruction to blame. */
  readonly address: number;
  /** If set, the blame goes to the last instruction of the OS that wrote this register after cycle `since`. */
  readonly written?: { readonly register: number; readonly since: number };
  /** If set, the blame goes to whichever instruction runs in that cycle. */
  readonly isRunning?: boolean;
}

export class Failure extends Error {
  constructor(
    readonly expected: string,
    readonly actual: string,
    readonly moment: Moment,
  ) {
    super(`Expected ${expected}, but ${actual}`);
  }
}
