import type { Hart, TrapObserver } from '../hart/hart';
import type { Cause, Mode } from '../isa/causes';
import { Flow } from './flow';

/** A kernel that leaves its handler without `mret` would otherwise nest for ever. */
const MAX_NESTING = 16;

/** Follows traps and returns, so that each handler run has a call stack of its own. */
export class ProcessTracker implements TrapObserver {
  /** The interrupted code first, the running handler last. */
  readonly active: Flow[] = [new Flow(0)];
  onReturn?: () => void;
  private lastId = 0;

  constructor(private readonly hart: Hart) {
    hart.observer = this;
    hart.calls = this.running.calls;
  }

  get running(): Flow {
    return this.active[this.active.length - 1];
  }

  isAlive(id: number): boolean {
    return this.active.some((flow) => flow.id === id);
  }

  trapped(cause: Cause, from: Mode): void {
    const { hart, running } = this;
    running.registers.set(hart.registers.subarray(0, 32));
    Object.assign(running, { cause, mode: from, pc: hart.previousPc, cycle: hart.cycle });
    if (this.active.push(new Flow(++this.lastId)) > MAX_NESTING) this.active.splice(1, 1);
    hart.calls = this.running.calls;
  }

  returned(): void {
    this.active.pop();
    if (this.active.length === 0) this.active.push(new Flow(++this.lastId));
    this.hart.calls = this.running.calls;
    this.onReturn?.();
  }
}
