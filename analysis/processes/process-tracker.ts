import { callFor } from '../../base/board/calls';
import { type Cause, isEcall, isInterrupt, Mode } from '../../base/isa/causes';
import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import type { TrapObserver } from '../../emulator/hart/hart';
import type { Companion } from '../../emulator/history/checkpoints';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import { differences, identifyProcess, mayResumeAt } from './identify-process';
import { type CloneTemplate, Flow, type Origin, type Process, topFlow } from './process';
import { mayClone } from './system-calls';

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

export interface TrackerListener {
  trapped?(cause: Cause): void;
  returned?(result: Return): void;
}

export interface TrackerState {
  processes: Process[];
  /** The one that runs, or whose trap is being handled. */
  current: Process;
  templates: readonly CloneTemplate[];
  lastFlowId: number;
  lastProcessId: number;
  /** How many processes each program has had. Never changed in place. */
  counts: ReadonlyMap<string, number>;
}

/** Bounds for kernels that leave handlers without `mret`, or whose processes exit by a call that is not known. */
const MAX_NESTING = 16;
export const MAX_PROCESSES = 64;
const MAX_TEMPLATES = 32;

/** An estimate, without its call stack. */
const BYTES_PER_FLOW = 800;

function copyOf(state: TrackerState): TrackerState {
  const processes = state.processes.map((process) => ({
    ...process,
    flows: process.flows.map((flow) => flow.clone()),
  }));
  return { ...state, processes, current: processes[state.processes.indexOf(state.current)] };
}

/** Infers processes from traps and returns alone. It knows nothing of the kernel's tables. */
export class ProcessTracker implements TrapObserver, Companion<TrackerState> {
  readonly listeners: TrackerListener[] = [];
  private state: TrackerState;
  /** The flow of the last handler, used again so that a trap allocates nothing. */
  private spare?: Flow;

  constructor(
    private readonly machine: Machine,
    private readonly map: SourceMap,
    private readonly followsCalls: boolean,
  ) {
    const { hart } = machine;
    const name = map.project.programs[0].name;
    const origin: Origin = { id: 1, name, program: name, kind: 'boot', startRegisters: new Int32Array(32) };
    const boot = { origin, flows: [new Flow(0, hart.pc)] };
    this.state = {
      processes: [boot],
      current: boot,
      templates: [],
      lastFlowId: 0,
      lastProcessId: 1,
      counts: new Map(),
    };
    hart.observer = this;
    this.followRunning();
  }

  get processes(): readonly Process[] {
    return this.state.processes;
  }

  get current(): Process {
    return this.state.current;
  }

  get running(): Flow {
    return topFlow(this.state.current);
  }

  /** Whether a process has been there, and is no longer. */
  hasEnded(id: number): boolean {
    return id <= this.state.lastProcessId && !this.state.processes.some(({ origin }) => origin.id === id);
  }

  isAlive(flowId: number): boolean {
    return this.state.processes.some(({ flows }) => flows.some(({ id }) => id === flowId));
  }

  save(): TrackerState {
    return copyOf(this.state);
  }

  restore(state: TrackerState): void {
    this.state = copyOf(state);
    this.followRunning();
  }

  bytesOf({ processes }: TrackerState): number {
    return processes.flatMap(({ flows }) => flows).reduce((sum, { calls }) => sum + BYTES_PER_FLOW + calls.bytes, 0);
  }

  trapped(cause: Cause, from: Mode): void {
    const { hart } = this.machine;
    const { running, current } = this;
    for (let number = 1; number < 32; number++) running.registers[number] = hart.registers[number];
    running.cause = cause;
    running.mode = from;
    running.pc = hart.previousPc;
    running.cycle = hart.cycle;
    running.call = isEcall(cause) ? callFor(this.map.project.config.calls, hart.registers) : undefined;
    if (current.flows.length === 1 && (mayClone(running) || running.call?.effect === 'creates')) this.keepTemplate();
    if (current.flows.push(this.newFlow()) > MAX_NESTING) current.flows.splice(1, 1);
    this.followRunning();
    for (const listener of this.listeners) listener.trapped?.(cause);
  }

  returned(): void {
    const { current, processes } = this.state;
    // Code that executes `mret` outside a handler, as boot code does, is never resumed.
    this.spare = current.flows.pop();
    if (current.flows.length === 0) processes.splice(processes.indexOf(current), 1);
    const result = this.resumeHandler() ? { resumed: this.running } : this.resumeProcess();
    if (current.flows.at(0)?.call?.effect === 'ends' && this.state.current !== current) this.remove(current);
    this.followRunning();
    for (const listener of this.listeners) listener.returned?.(result);
  }

  private remove(process: Process): void {
    this.state.processes = this.state.processes.filter((other) => other !== process);
  }

  private followRunning(): void {
    if (this.followsCalls) this.machine.hart.calls = this.running.calls;
  }

  private newFlow(): Flow {
    const flow = this.spare ?? new Flow(0, 0);
    this.spare = undefined;
    flow.id = ++this.state.lastFlowId;
    flow.entry = this.machine.hart.pc;
    flow.calls.clear();
    return flow;
  }

  /** A handler that was itself interrupted goes on. */
  private resumeHandler(): boolean {
    const { mode, pc } = this.machine.hart;
    if (mode !== Mode.Machine) return false;
    const { current, processes } = this.state;
    const owner = [current, ...processes].find(
      (process) => process.flows.length > 1 && mayResumeAt(topFlow(process), pc),
    );
    if (owner) this.state.current = owner;
    return owner !== undefined;
  }

  private resumeProcess(): Return {
    const { machine, map, state } = this;
    const { pc, registers } = machine.hart;
    const identity = identifyProcess({
      machine,
      map,
      waiting: state.processes,
      trapped: state.current,
      templates: state.templates,
    });
    if (identity.kind !== 'resumed') {
      this.addProcess(identity.template);
      return {};
    }
    const { process, changed, misplaced } = identity;
    const [flow] = process.flows;
    process.flows.length = 1;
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

  private keepTemplate(): void {
    const templates = [...this.state.templates, this.running.clone()];
    if (templates.length > MAX_TEMPLATES) {
      templates.splice(
        Math.max(
          0,
          templates.findIndex(({ call }) => !call),
        ),
        1,
      );
    }
    this.state.templates = templates;
  }

  private addProcess(template: CloneTemplate | undefined): void {
    const { state, map } = this;
    const { pc, registers } = this.machine.hart;
    const flow = this.newFlow();
    const isClone = template !== undefined && template.call?.effect !== 'creates';
    if (isClone) Object.assign(flow, { entry: template.entry, calls: template.calls.clone() });
    state.templates = state.templates.filter((other) => other !== template);
    // Code that went on through `mret` without a trap keeps its id.
    const id = state.current.flows.length === 0 ? state.current.origin.id : ++state.lastProcessId;
    const home = map.programAt(flow.entry);
    const program = (home?.isOs ? map.placeBefore(flow.entry)?.name : home?.name) ?? 'process';
    const number = (state.counts.get(program) ?? 0) + 1;
    state.counts = new Map(state.counts).set(program, number);
    const name = number > 1 ? `${program} #${number}` : program;
    const kind = isClone ? 'cloned' : id > 1 && home?.isOs && this.isIdleLoop(pc) ? 'idle' : 'started';
    const origin: Origin = {
      id,
      name,
      program,
      kind,

      startRegisters: registers.slice(0, 32),
    };
    if (state.processes.length === MAX_PROCESSES) {
      const oldest = state.processes.reduce((a, b) => (a.flows[0].cycle <= b.flows[0].cycle ? a : b));
      state.processes.splice(state.processes.indexOf(oldest), 1);
    }
    state.current = { origin, flows: [flow] };
    state.processes.push(state.current);
  }

  /** A jump to itself, or `wfi` or `nop` and a jump back: registers mean nothing to it. */
  private isIdleLoop(address: number): boolean {
    const [first, second] = [address, address + 4].map((place) => this.machine.code.instructionAt(place));
    if (first?.spec.op === Op.Jal) return first.imm === 0;
    const doesNothing = first?.spec.op === Op.Nothing || (first?.spec.op === Op.Addi && first.rd === 0);
    return doesNothing && second?.spec.op === Op.Jal && second.imm === -4;
  }
}
