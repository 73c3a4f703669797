import type { Clue } from '../../analysis/causes/symptom';
import type { Sentence } from '../../base/support/catalogue';

export interface Moment {
  readonly cycle: number;
  /** An instruction of the OS at which it shows. */
  readonly address: number;
}

/** A run has fallen short. With a `clue`, nothing that comes later in the run could make up for it. */
export class Failure extends Error {
  constructor(
    { text }: Sentence,
    readonly moment: Moment,
    readonly clue?: Clue,
    /** The bytes of a text that was expected, and of the one that came. */
    readonly texts?: readonly [expected: readonly number[], actual: readonly number[]],
  ) {
    // Thousands are thrown while changes are tried, and nobody reads their stacks.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(text);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The run never got to where the check's own property could be judged. */
export class Untested extends Failure {}
