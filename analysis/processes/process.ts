import type { Call } from '../../base/board/calls';
import { Cause, Mode } from '../../base/isa/causes';
import { CallStack } from '../../emulator/hart/call-stack';

/** A line of execution that a trap can suspend: a process's own code, or one run of a trap handler. */
export class Flow {
  calls = new CallStack();
  /** These six describe its last suspension. */
  readonly registers = new Int32Array(32);
  cause = Cause.Timer;
  mode = Mode.Machine;
  pc = 0;
  cycle = 0;
  call: Call | undefined = undefined;
  /** Whether that was by a call of a routine that switches stacks, and not by a trap. */
  isSwitchedOut = false;
  /** The cycle in which it entered that routine. */
  departedAt = 0;
  /** Where and how it last entered such a routine. It is never changed in place. */
  departure: { readonly pc: number; readonly cycle: number; readonly registers: Int32Array } | undefined = undefined;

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
      call: this.call,
      isSwitchedOut: this.isSwitchedOut,
      departure: this.departure,
      departedAt: this.departedAt,
    });
  }
}

/** What never changes about a process. */
export interface Origin {
  /** Counted in the order in which processes first run. The first takes over the boot code's 1. */
  readonly id: number;
  /** Its program's name, with a number from that program's second process on. */
  readonly name: string;
  readonly program: string;
  readonly kind: 'boot' | 'started' | 'cloned' | 'idle';
  readonly startRegisters: Int32Array;
}

export interface Process {
  readonly origin: Origin;
  /** Its own code first, then the handlers that have interrupted it and not returned. */
  readonly flows: Flow[];
  /** The kernel's own id for it, once getpid has told. */
  pid?: number;
}

/** The caller of a system call that may have made a new process, as it stood then. It is never changed. */
export type CloneTemplate = Flow;

export function topFlow({ flows }: Process): Flow {
  return flows[flows.length - 1];
}

/** A process has been resumed with something changed that the trap had no right to change. */
export interface Clobber {
  readonly origin: Origin;
  /** As the trap left it. */
  readonly suspended: Flow;
  /** As bits. */
  readonly changedRegisters: number;
  readonly misplaced: boolean;
}

/** Where an `mret` has gone. */
export interface Return {
  /** As its trap left it. Absent if a new process starts. */
  readonly resumed?: Flow;
  /** Whether the instruction that caused an exception is to run again, on the same registers. */
  readonly isRetry?: boolean;
  readonly clobber?: Clobber;
}

/** A thread is being gone to, and something does not fit. Whether that is meant is for a rule to say. */
export interface Doubt {
  /** It goes on `elsewhere` than it was left, with registers `changed`, or with a `lost-stack`; or another starts on its stack. */
  readonly kind: 'elsewhere' | 'changed' | 'lost-stack' | 'shared-stack';
  readonly origin: Origin;
  /** As it was left. It changes once the listener has returned. */
  readonly flow: Flow;
  readonly target: number;
  /** The registers that no convention lets a trap change, as bits. */
  readonly changed: number;
  /** Present at the `ret` of a switching routine, which is about to run: the cycle in which that routine was entered. */
  readonly enteredAt?: number;
}
