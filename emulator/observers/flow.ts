import { CallStack } from '../hart/call-stack';
import { Cause, Mode } from '../isa/causes';

/** A line of execution that a trap can suspend: a process, or one run of a trap handler. */
export class Flow {
  calls = new CallStack();
  /** The rest describes its last suspension. */
  readonly registers = new Int32Array(32);
  cause = Cause.Timer;
  mode = Mode.Machine;
  pc = 0;
  cycle = 0;

  /** No two flows of a run have the same `id`. */
  constructor(public id: number) {}
}
