import { type Process, topFlow } from '../../analysis/processes/process';
import type { Entry } from '../../toolchain/elf/dwarf-entries';
import { type CodeLocation, nestedLocations, type SourceMap } from '../../toolchain/project/source-map';
import { pastPrologue } from '../c/frame';
import { enteredAt } from '../c/stack';
import type { Debuggee } from '../run/debuggee';

export type StepKind = 'in' | 'over' | 'out';

/** Whether two addresses belong to one step. With `depth`, the macros that are nested deeper count as part of their call. */
export function stepUnit(
  map: SourceMap,
  byInstruction: boolean,
  depth = Infinity,
): (first: number, second: number) => boolean {
  const lineOf = (address: number): CodeLocation | undefined => {
    const location = map.locate(address);
    return location?.expansion ? (nestedLocations(location).at(depth) ?? location) : location;
  };
  return (first, second) => {
    const [one, other] = byInstruction ? [] : [lineOf(first), lineOf(second)];
    if (!one || !other) return first === second;
    return one.path === other.path && one.line === other.line && one.expansion === other.expansion;
  };
}

/** Stepping into a macro takes no time: its first instruction is the next one already. */
export function lineInsideMacro({ map, machine, shownLocations }: Debuggee): CodeLocation | undefined {
  const location = map.locate(machine.hart.pc);
  return location && nestedLocations(location).at(shownLocations.length);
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
  /** A step from a line goes on through code that has none, such as a library's. */
  private readonly needsSource: boolean;
  /** A step over a macro goes through any loop in it. */
  private readonly loopsWithinLine: boolean;
  /** In compiled code: whether an address is one to go on from, although its line is another. */
  private readonly passes: (address: number) => boolean;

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
    const macroDepth = this.isWaiting ? Infinity : Math.max(0, debuggee.shownLocations.length - 1);
    const leavesMacro = kind === 'out' && macroDepth > 0 && !this.isWaiting;
    if (leavesMacro) this.kind = 'over';
    this.needsSource = !byInstruction && debuggee.map.locate(startPc) !== undefined;
    const belongTogether = stepUnit(debuggee.map, byInstruction, leavesMacro ? macroDepth - 1 : macroDepth);
    this.loopsWithinLine = kind !== 'in' && (leavesMacro || lineInsideMacro(debuggee) !== undefined);
    this.isOnStartLine = (address): boolean => belongTogether(startPc, address);
    const functionsAt = (address: number, line = debuggee.map.locate(address)): Entry[] => {
      const program = byInstruction ? undefined : debuggee.map.cProgramAt(address);
      return program ? enteredAt(address, line, program).map(({ entry }) => entry) : [];
    };
    const entered = functionsAt(startPc, this.isWaiting ? undefined : debuggee.shownLocations.at(-1));
    const leavesInlined = kind === 'out' && entered.length > 1;
    if (leavesInlined) this.kind = 'over';
    this.passes = (address): boolean => {
      if (this.kind === 'in') return !byInstruction && pastPrologue(address, debuggee) !== address;
      const now = functionsAt(address);
      return (
        now.length > entered.length - Number(leavesInlined) && entered.every((entry, depth) => now[depth] === entry)
      );
    };
    // Outside calls, handlers and boot code there is nothing to step out of.
    if (this.kind === 'out' && this.depth === 0 && process.flows.length === 1 && process.origin.kind !== 'boot')
      this.kind = 'over';
    const caller = this.kind === 'out' ? flow.calls.callAt(this.depth - 1) : undefined;
    this.returnAddress = caller && debuggee.machine.code.after(caller.site);
  }

  /** Whether the machine can run until the next `mret` or `returnAddress`, rather than one instruction at a time. */
  get canRunFreely(): boolean {
    const { running } = this.debuggee.tracker;
    return (
      this.kind === 'out' || running.id !== this.flowId || (this.kind === 'over' && running.calls.depth > this.depth)
    );
  }

  isDone(): boolean {
    const { tracker, machine } = this.debuggee;
    const { id, calls } = tracker.running;
    if (id === this.flowId) this.isWaiting = false;
    if (this.kind === 'in' && !this.isWaiting) return machine.hart.justTrapped || this.hasLeftLine();
    if (id !== this.flowId) return !tracker.isAlive(this.flowId);
    if (calls.depth === this.depth) return this.kind === 'over' && this.hasLeftLine();
    const call = this.kind === 'over' ? calls.callAt(this.depth) : undefined;
    if (call) this.returnAddress = machine.code.after(call.site);
    return calls.depth < this.depth;
  }

  /** A jump back within the line counts too; coming back to it from an interrupt does not. */
  private hasLeftLine(): boolean {
    const { pc, previousPc } = this.debuggee.machine.hart;
    if ((this.needsSource && !this.debuggee.map.locate(pc)) || this.passes(pc)) return false;
    return (
      !this.isOnStartLine(pc) ||
      (!this.loopsWithinLine && this.isOnStartLine(previousPc) && pc >>> 0 <= previousPc >>> 0)
    );
  }
}
