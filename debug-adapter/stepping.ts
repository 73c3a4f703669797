import type { Debuggee } from './debuggee';

export type StepKind = 'in' | 'over' | 'out';

/** One step in progress. After each move of the machine it says whether to stop, or how far the next move may go. */
export class Step {
  /** While a call runs: where it will return to. The run has to look in there. */
  returnAddress?: number;
  private readonly flowId: number;
  private readonly depth: number;
  private readonly startPc: number;

  constructor(
    private readonly debuggee: Debuggee,
    private readonly kind: StepKind,
    private readonly byInstruction: boolean,
  ) {
    const { running, active } = debuggee.tracker;
    this.flowId = running.id;
    this.depth = running.calls.depth;
    this.startPc = debuggee.machine.hart.pc;
    const isBoot = running.id === 0 && debuggee.machine.hart.enabledInterrupts === 0;
    // Outside calls, handlers and boot code there is nothing to step out of.
    if (kind === 'out' && this.depth === 0 && active.length === 1 && !isBoot) this.kind = 'over';
    if (this.kind === 'out') this.noteReturnAddress(this.depth - 1);
  }

  /** Whether the machine can run until the next `mret` or `returnAddress`, rather than one instruction at a time. */
  get canRunFreely(): boolean {
    const { running } = this.debuggee.tracker;
    return this.kind === 'out' || running.id !== this.flowId || running.calls.depth > this.depth;
  }

  isDone(): boolean {
    const { tracker, machine } = this.debuggee;
    const { running } = tracker;
    if (this.kind === 'in') return machine.hart.justTrapped || this.hasLeftLine();
    if (running.id !== this.flowId) return !tracker.isAlive(this.flowId);
    const { depth } = running.calls;
    if (depth > this.depth && this.kind === 'over') this.noteReturnAddress(this.depth);
    return depth < this.depth || (depth === this.depth && this.kind === 'over' && this.hasLeftLine());
  }

  private noteReturnAddress(depth: number): void {
    const call = this.debuggee.tracker.running.calls.callAt(depth);
    if (call) this.returnAddress = call.site + 4;
  }

  /** A jump back within the line counts too; coming back to it from an interrupt does not. */
  private hasLeftLine(): boolean {
    const { pc, previousPc } = this.debuggee.machine.hart;
    return !this.isOnStartLine(pc) || (this.isOnStartLine(previousPc) && pc >>> 0 <= previousPc >>> 0);
  }

  private isOnStartLine(address: number): boolean {
    if (this.byInstruction) return address === this.startPc;
    const [start, here] = [this.debuggee.map.locate(this.startPc), this.debuggee.map.locate(address)];
    return start?.program === here?.program && start?.statement.line === here?.statement.line;
  }
}
