import { CallStack } from '../hart/call-stack';
import { Cause, Mode } from '../isa/causes';

/** A line of execution that a trap can suspend: a process's own code, or one run of a trap handler. */
export class Flow {
  calls = new CallStack();
  /** These five describe its last suspension. */
  readonly registers = new Int32Array(32);
  cause = Cause.Timer;
  mode = Mode.Machine;
  pc = 0;
  cycle = 0;

  /** No two flows of a run have the same `id`. `entry` is where it began. */
  constructor(
    public id: number,
    public entry: number,
  ) {}

  clone(): Flow {
    const copy = new Flow(this.id, this.entry);
    copy.registers.set(this.registers);
    return Object.assign(copy, {
      calls: this.calls.clone(),
      cause: this.cause,
      mode: this.mode,
      pc: this.pc,
      cycle: this.cycle,
    });
  }
}

/** What never changes about a process. */
export interface Origin {
  /** What clone returned for it, or else the next free number. The first process takes over the boot code's 1. */
  readonly id: number;
  /** Its program's name, with the id if an earlier process runs the same program. */
  readonly name: string;
  readonly program: string;
  readonly kind: 'boot' | 'started' | 'cloned' | 'idle';
  readonly parentId?: number;
  readonly startRegisters: Int32Array;
}

export interface Process {
  readonly origin: Origin;
  /** Its own code first, then the handlers that have interrupted it and not returned. */
  readonly flows: Flow[];
}

/** A system call that may have cloned its caller, as the caller stood then. It is never changed. */
export interface CloneTemplate {
  readonly parentId: number;
  readonly flow: Flow;
  /** What a clone call returned to the parent. */
  readonly childId?: number;
}

export function topFlow({ flows }: Process): Flow {
  return flows[flows.length - 1];
}
