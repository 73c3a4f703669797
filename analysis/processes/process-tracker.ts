import { callFor } from '../../base/board/calls';
import { type Cause, isEcall, isInterrupt, Mode } from '../../base/isa/causes';
import { isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import type { TrapObserver } from '../../emulator/hart/hart';
import type { Companion } from '../../emulator/history/checkpoints';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import { differences, identifyProcess, mayResumeAt } from './identify-process';
import { goesOnAt, lostBy, threadAt } from './identify-thread';
import { type CloneTemplate, Flow, type Origin, type Process, topFlow } from './process';
import { type SwitchSite, switchSitesOf } from './switch-sites';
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
  /** The instruction that is about to run goes to another thread, without a trap. */
  switched?(): void;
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

/** Infers processes from traps, returns and changes of stack alone. It knows nothing of the kernel's tables. */
export class ProcessTracker implements TrapObserver, Companion<TrackerState> {
  readonly listeners: TrackerListener[] = [];
  private state: TrackerState;
  /** The flow of the last handler, used again so that a trap allocates nothing. */
  private spare?: Flow;
  private readonly switchSites: readonly SwitchSite[];

  constructor(
    private readonly machine: Machine,
    private readonly map: SourceMap,
    private readonly followsCalls: boolean,
  ) {
    const { hart } = machine;
    const [kernel] = map.project.programs;
    const { name } = kernel;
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
    this.switchSites =
      hart.isa.isStandard || (kernel.elf && !machine.board.host) ? switchSitesOf(kernel, hart.isa) : [];
    for (const { entries, exit } of this.switchSites)
      for (const address of [...entries, exit]) machine.code.setMark(address);
    machine.onMark = (): void => this.reachedMark();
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
    running.isSwitchedOut = false;
    running.mode = from;
    running.pc = hart.previousPc;
    running.cycle = hart.cycle;
    running.call = isEcall(cause) ? callFor(this.map.project.config.calls, hart.registers) : undefined;
    if (current.flows.length === 1 && !hart.isa.isStandard && (mayClone(running) || running.call?.effect === 'creates'))
      this.keepTemplate();
    if (current.flows.push(this.newFlow()) > MAX_NESTING) current.flows.splice(1, 1);
    this.followRunning();
    for (const listener of this.listeners) listener.trapped?.(cause);
  }

  returned(): void {
    const { current, processes } = this.state;
    const { hart } = this.machine;
    // Code that executes `mret` outside a handler, as boot code does, is never resumed, unless it has saved its place.
    if (current.flows.length > 1 || !current.flows[0].isSwitchedOut) this.spare = current.flows.pop();
    if (current.flows.length === 0) processes.splice(processes.indexOf(current), 1);
    const result =
      this.resumeThread(hart.pc) ??
      (hart.isa.isStandard
        ? this.startThread(hart.pc)
        : this.resumeHandler()
          ? { resumed: this.running }
          : this.resumeProcess());
    if (current.flows.at(0)?.call?.effect === 'ends' && this.state.current !== current) this.remove(current);
    this.followRunning();
    for (const listener of this.listeners) listener.returned?.(result);
  }

  private reachedMark(): void {
    const { hart, code } = this.machine;
    const { running, current } = this;
    const site = this.switchSites.find(({ exit }) => exit === hart.pc);
    if (!site) {
      if (isJump(code.instructionAt(hart.previousPc)))
        running.departure = { pc: hart.pc, registers: hart.registers.slice(0, 32) };
      return;
    }
    const jump = code.instructionAt(hart.pc);
    const { departure } = running;
    running.departure = undefined;
    if (site.savesStack && departure) {
      running.registers.set(departure.registers);
      Object.assign(running, {
        pc: departure.pc,
        mode: hart.mode,
        cycle: hart.cycle,
        call: undefined,
        isSwitchedOut: true,
      });
    }
    if (jump?.spec.op !== Op.Jalr) return;
    const target = (hart.registers[jump.rs1] + jump.imm) & ~1;
    const waiting = this.state.processes.filter((process) => process !== current || running.isSwitchedOut);
    const next = threadAt(target, waiting, this.machine);
    // `longjmp` goes back to just after a call, where no thread begins.
    if (!next && this.map.labelAt(target) === undefined) return void (running.isSwitchedOut = false);
    if (!running.isSwitchedOut) {
      current.flows.pop();
      if (current.flows.length === 0) this.remove(current);
    }
    if (next) this.goOnWith(next);
    else this.startThread(target);
    this.followRunning();
    for (const listener of this.listeners) listener.switched?.();
  }

  private goOnWith(process: Process): void {
    this.state.current = process;
    this.running.isSwitchedOut = false;
  }

  /** On the course board this is only for those that have been switched out, since its programs need no stack. */
  private resumeThread(address: number): Return | undefined {
    const { machine } = this;
    const { isStandard } = machine.hart.isa;
    if (!isStandard && this.switchSites.length === 0) return undefined;
    const { processes, current } = this.state;
    // A handler that has been interrupted counts as much as a process, and its own trap may be what ends here.
    const waiting = isStandard ? processes : processes.filter((process) => topFlow(process).isSwitchedOut);
    const process = threadAt(address, waiting.includes(current) ? [current, ...waiting] : waiting, machine);
    if (!process) return undefined;
    const flow = topFlow(process);
    const changedRegisters = this.isIdleLoop(address) ? 0 : lostBy(flow, machine);
    const isRetry =
      !flow.isSwitchedOut &&
      !isInterrupt(flow.cause) &&
      address === flow.pc &&
      differences(flow.registers, machine.hart.registers) === 0;
    const clobber =
      changedRegisters === 0
        ? undefined
        : { origin: process.origin, suspended: flow.clone(), changedRegisters, misplaced: false };
    if (!goesOnAt(flow, address, machine)) {
      flow.entry = address;
      flow.calls.clear();
    }
    this.goOnWith(process);
    return { resumed: flow, isRetry, clobber };
  }

  private startThread(address: number): Return {
    const stack = this.machine.hart.registers[Register.Sp];
    // Whoever has begun on the same stack must have ended.
    this.state.processes = this.state.processes.filter(
      ({ origin }) => stack === 0 || origin.startRegisters[Register.Sp] !== stack,
    );
    this.addProcess(undefined, address);
    return {};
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
    flow.isSwitchedOut = false;
    flow.departure = undefined;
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
    const { pc, call, registers } = this.running;
    if (!call && this.state.templates.length === MAX_TEMPLATES) {
      // A call that has been made so often with no child is one such as `write`, and copying each would be slow.
      let alike = 0;
      for (const other of this.state.templates)
        if (other.pc === pc && other.registers[Register.A7] === registers[Register.A7]) alike++;
      if (alike >= MAX_TEMPLATES / 2) return;
    }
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

  private addProcess(template: CloneTemplate | undefined, pc = this.machine.hart.pc): void {
    const { state, map } = this;
    const { registers } = this.machine.hart;
    const flow = this.newFlow();
    flow.entry = pc;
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
    const { code } = this.machine;
    const first = code.instructionAt(address);
    if (first?.spec.op === Op.Jal && first.imm === 0) return true;
    const top =
      first?.spec.op === Op.Jal && code.instructionAt(address - 4)?.spec.op === Op.Wfi ? address - 4 : address;
    const [body, jump] = [code.instructionAt(top), code.instructionAt(code.after(top))];
    const doesNothing =
      body?.spec.op === Op.Nothing || body?.spec.op === Op.Wfi || (body?.spec.op === Op.Addi && body.rd === 0);
    return doesNothing && jump?.spec.op === Op.Jal && jump.imm === -body.size;
  }
}
