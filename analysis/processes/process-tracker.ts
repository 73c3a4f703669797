import { callFor } from '../../base/board/calls';
import { type Cause, isEcall, isInterrupt, Mode } from '../../base/isa/causes';
import { Register } from '../../base/isa/registers';
import type { TrapObserver } from '../../emulator/hart/hart';
import type { Companion } from '../../emulator/history/checkpoints';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import { differences, identifyProcess, mayResumeAt } from './identify-process';
import { type Doubt, type Flow, type Process, type Return, topFlow } from './process';
import { copyOf, ProcessTable, type TrackerState } from './process-table';
import { mayClone } from './system-calls';
import { Threads } from './threads';

export interface TrackerListener {
  readonly trapped?: (cause: Cause) => void;
  readonly returned?: (result: Return) => void;
  /** The instruction that is about to run goes to another thread, without a trap. */
  readonly switched?: () => void;
  readonly doubted?: (doubt: Doubt) => void;
}

/** For kernels that leave handlers without `mret`. */
const MAX_NESTING = 16;

/** An estimate, without its call stack. */
const BYTES_PER_FLOW = 800;

/** Infers processes from traps, returns and changes of stack alone. It knows nothing of the kernel's tables. */
export class ProcessTracker implements TrapObserver, Companion<TrackerState> {
  /** Each kind apart, since a kernel may trap a million times a second. */
  private readonly listeners: { [Event in keyof TrackerListener]-?: NonNullable<TrackerListener[Event]>[] } = {
    trapped: [],
    returned: [],
    switched: [],
    doubted: [],
  };
  private readonly table: ProcessTable;
  private readonly threads: Threads;

  constructor(
    private readonly machine: Machine,
    private readonly map: SourceMap,
    private readonly followsCalls: boolean,
  ) {
    this.table = new ProcessTable(machine, map);
    this.threads = new Threads(this.table, machine, map);
    machine.hart.observer = this;
    machine.onMark = (): void => {
      if (!this.threads.reachMark()) return;
      this.followRunning();
      for (const listener of this.listeners.switched) listener();
    };
    this.followRunning();
  }

  get processes(): readonly Process[] {
    return this.table.state.processes;
  }

  get current(): Process {
    return this.table.state.current;
  }

  get running(): Flow {
    return this.table.running;
  }

  listen({ trapped, returned, switched, doubted }: TrackerListener): void {
    if (doubted && this.listeners.doubted.push(doubted))
      this.threads.onDoubt = (doubt): void => this.listeners.doubted.forEach((listener) => listener(doubt));
    if (trapped) this.listeners.trapped.push(trapped);
    if (returned) this.listeners.returned.push(returned);
    if (switched) this.listeners.switched.push(switched);
  }

  /** Whether a process has been there, and is no longer. */
  hasEnded(id: number): boolean {
    return id <= this.table.state.lastProcessId && !this.table.state.processes.some(({ origin }) => origin.id === id);
  }

  isAlive(flowId: number): boolean {
    return this.table.state.processes.some(({ flows }) => flows.some(({ id }) => id === flowId));
  }

  save(): TrackerState {
    return copyOf(this.table.state);
  }

  restore(state: TrackerState): void {
    this.table.state = copyOf(state);
    this.followRunning();
  }

  bytesOf({ processes }: TrackerState): number {
    return processes.flatMap(({ flows }) => flows).reduce((sum, { calls }) => sum + BYTES_PER_FLOW + calls.bytes, 0);
  }

  trapped(cause: Cause, from: Mode): void {
    const { hart } = this.machine;
    const { running, current } = this;
    running.registers.set(hart.ownRegisters);
    running.cause = cause;
    running.isSwitchedOut = false;
    running.mode = from;
    running.pc = hart.previousPc;
    running.cycle = hart.cycle;
    running.call = isEcall(cause) ? callFor(this.map.project.config.calls, hart.registers) : undefined;
    if (current.flows.length === 1 && !hart.isa.isStandard && (mayClone(running) || running.call?.effect === 'creates'))
      this.table.keepTemplate();
    if (current.flows.push(this.table.newFlow()) > MAX_NESTING) current.flows.splice(1, 1);
    this.followRunning();
    for (const listener of this.listeners.trapped) listener(cause);
  }

  returned(): void {
    const { current } = this;
    const { pc, isa } = this.machine.hart;
    // Code that executes `mret` outside a handler, as boot code does, is never resumed, unless it has saved its place.
    if (current.flows.length > 1 || !current.flows[0].isSwitchedOut) this.table.endRunningFlow();
    const result =
      this.threads.resumeAt(pc) ??
      (isa.isStandard ? this.threads.startAt(pc) : (this.resumeHandler() ?? this.resumeProcess()));
    if (this.table.state.current !== current && current.flows[0]?.call?.effect === 'ends') this.table.remove(current);
    this.followRunning();
    for (const listener of this.listeners.returned) listener(result);
  }

  private followRunning(): void {
    if (this.followsCalls) this.machine.hart.calls = this.running.calls;
  }

  /** A handler that was itself interrupted goes on. */
  private resumeHandler(): Return | undefined {
    const { mode, pc } = this.machine.hart;
    if (mode !== Mode.Machine) return undefined;
    const { current, processes } = this.table.state;
    const owner = [current, ...processes].find(
      (process) => process.flows.length > 1 && mayResumeAt(topFlow(process), pc),
    );
    if (owner) this.table.state.current = owner;
    return owner && { resumed: this.running };
  }

  private resumeProcess(): Return {
    const { machine, map } = this;
    const { state } = this.table;
    const { pc, registers } = machine.hart;
    const identity = identifyProcess({
      machine,
      map,
      waiting: state.processes,
      trapped: state.current,
      templates: state.templates,
    });
    if (identity.kind !== 'resumed') {
      this.table.add(identity.template);
      return {};
    }
    const { process, changed, misplaced } = identity;
    const flow = process.flows[0];
    if (process.flows.length > 1) process.flows.length = 1;
    state.current = process;
    if (flow.call?.effect === 'tells-id' && pc !== flow.pc) process.pid = registers[Register.A0];
    // A call that has failed, or is to be tried again, leaves no child.
    if (isEcall(flow.cause) && (registers[Register.A0] < 0 || pc === flow.pc)) {
      state.templates = state.templates.filter(({ cycle }) => cycle !== flow.cycle);
    }
    // A kernel may treat the registers of its own code as it likes.
    const isClobbered =
      (changed !== 0 || misplaced) && (flow.mode === Mode.User || map.programAt(flow.pc)?.isOs === false);
    return {
      resumed: flow,
      isRetry: !isInterrupt(flow.cause) && pc === flow.pc && differences(flow.registers, registers) === 0,
      clobber: isClobbered
        ? { origin: process.origin, suspended: flow.clone(), changedRegisters: changed, misplaced }
        : undefined,
    };
  }
}
