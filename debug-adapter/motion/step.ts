import { type Process, topFlow } from '../../emulator/observers/process';
import type { SourceMap } from '../../emulator/project/source-map';
import type { Debuggee } from '../debuggee';

export type StepKind = 'in' | 'over' | 'out';

/** Whether two addresses belong to one step. */
export function stepUnit(map: SourceMap, byInstruction: boolean): (first: number, second: number) => boolean {
  return (first, second) => {
    if (byInstruction) return first === second;
    const [one, other] = [map.locate(first), map.locate(second)];
    return one?.program === other?.program && one?.statement.line === other?.statement.line;
  };
}

/** One step in progress. After each move of the machine it says whether to stop, or how far the next move may go. */
export class Step {
  /** While a call runs: where it will return to. The run has to look in there. */
  returnAddress?: number;
  private readonly flowId: number;
  private readonly depth: number;
  private readonly isOnStartLine: (address: number) => boolean;
  /** A step of a process that is not running begins when it is resumed. */
  private isWaiting: boolean;

  constructor(
    private readonly debuggee: Debuggee,
    process: Process,
    private readonly kind: StepKind,
    byInstruction: boolean,
  ) {
    const flow = topFlow(process);
    this.flowId = flow.id;
    this.depth = flow.calls.depth;
    this.isWaiting = process !== debuggee.tracker.current;
    const startPc = this.isWaiting ? flow.pc : debuggee.machine.hart.pc;
    const belongTogether = stepUnit(debuggee.map, byInstruction);
    this.isOnStartLine = (address): boolean => belongTogether(startPc, address);
    // Outside calls, handlers and boot code there is nothing to step out of.
    if (kind === 'out' && this.depth === 0 && process.flows.length === 1 && process.origin.kind !== 'boot')
      this.kind = 'over';
    const caller = this.kind === 'out' ? flow.calls.callAt(this.depth - 1) : undefined;
    this.returnAddress = caller && caller.site + 4;
  }

  /** Whether the machine can run until the next `mret` or `returnAddress`, rather than one instruction at a time. */
  get canRunFreely(): boolean {
    const { running } = this.debuggee.tracker;
    return this.kind === 'out' || running.id !== this.flowId || running.calls.depth > this.depth;
  }

  isDone(): boolean {
    const { tracker, machine } = this.debuggee;
    const { id, calls } = tracker.running;
    if (id === this.flowId) this.isWaiting = false;
    if (this.kind === 'in' && !this.isWaiting) return machine.hart.justTrapped || this.hasLeftLine();
    if (id !== this.flowId) return !tracker.isAlive(this.flowId);
    if (calls.depth === this.depth) return this.kind === 'over' && this.hasLeftLine();
    const call = this.kind === 'over' ? calls.callAt(this.depth) : undefined;
    if (call) this.returnAddress = call.site + 4;
    return calls.depth < this.depth;
  }

  /** A jump back within the line counts too; coming back to it from an interrupt does not. */
  private hasLeftLine(): boolean {
    const { pc, previousPc } = this.debuggee.machine.hart;
    return !this.isOnStartLine(pc) || (this.isOnStartLine(previousPc) && pc >>> 0 <= previousPc >>> 0);
  }
}
