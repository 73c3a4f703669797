import { Register } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import { isIdleLoop } from './identify-process';
import { type CloneTemplate, Flow, type Origin, type Process, topFlow } from './process';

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

/** Bounds for kernels whose processes exit by a call that is not known. */
export const MAX_PROCESSES = 64;
const MAX_TEMPLATES = 32;

export function copyOf(state: TrackerState): TrackerState {
  const processes = state.processes.map((process) => ({
    ...process,
    flows: process.flows.map((flow) => flow.clone()),
  }));
  return { ...state, processes, current: processes[state.processes.indexOf(state.current)] };
}

/** The processes that are known at present. It decides nothing about who is who. */
export class ProcessTable {
  state: TrackerState;
  /** The flow of the last handler, used again so that a trap allocates nothing. */
  private spare?: Flow;

  constructor(
    private readonly machine: Machine,
    private readonly map: SourceMap,
  ) {
    const { name } = map.project.programs[0];
    const origin: Origin = { id: 1, name, program: name, kind: 'boot', startRegisters: new Int32Array(32) };
    const boot = { origin, flows: [new Flow(0, machine.hart.pc)] };
    this.state = {
      processes: [boot],
      current: boot,
      templates: [],
      lastFlowId: 0,
      lastProcessId: 1,
      counts: new Map(),
    };
  }

  get running(): Flow {
    return topFlow(this.state.current);
  }

  /** With the last of its flows, a process ends. */
  endRunningFlow(): void {
    const { current } = this.state;
    this.spare = current.flows.pop();
    if (current.flows.length === 0) this.remove(current);
  }

  newFlow(): Flow {
    const flow = this.spare ?? new Flow(0, 0);
    this.spare = undefined;
    flow.id = ++this.state.lastFlowId;
    flow.entry = this.machine.hart.pc;
    flow.isSwitchedOut = false;
    flow.departure = undefined;
    flow.calls.clear();
    return flow;
  }

  keepTemplate(): void {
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

  add(template: CloneTemplate | undefined, pc = this.machine.hart.pc): void {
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
    const kind = isClone ? 'cloned' : id > 1 && home?.isOs && isIdleLoop(pc, this.machine) ? 'idle' : 'started';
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

  remove(process: Process): void {
    this.state.processes = this.state.processes.filter((other) => other !== process);
  }
}
