import { factsOf } from '../../base/board/boards';
import type { Port } from '../../base/board/course-board';
import { Cause, Interrupt, trapTarget } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { writesCsr } from '../../base/isa/encoding';
import { accessesMemory, Op } from '../../base/isa/instructions';
import type { CodeStatement } from '../../toolchain/assembler/program';
import type { ProjectConfig } from '../../toolchain/config/project-config';
import type { LoadedProgram } from '../../toolchain/project/loaded-program';
import { addressOf, csrOperand } from './effects';
import { Run, type RunOptions, type Visitor } from './explore';
import { Graph, type Node } from './graph';
import { constantOf, Location } from './values';

const CAUSES = [Cause.UserEcall, Cause.Timer, Cause.External];

/** A kernel has a handful of handlers and starts a handful of processes within its own file. */
const MAX_RUNS = 24;

/** A constant that an instruction writes to a CSR, sets or clears in it, or compares with `mcause`. */
export interface CsrConstant {
  readonly csr: Csr;
  readonly op: Op;
  readonly value: number;
  readonly node: Node;
}

/** How control and constants flow through one program: from its start, and from each trap it sets up a handler for. */
export class ProgramFlow {
  readonly graph: Graph;
  readonly runs: Run[] = [];
  readonly handlers = new Set<Node>();
  /** By the statement that made the constant. */
  readonly csrConstants = new Map<CodeStatement | undefined, CsrConstant>();
  /** The bits that are known to be set in `mie` somewhere. */
  enabledInterrupts = 0;
  /** Whether something that is not known is written there too. */
  hasUnknownMask = false;
  /** The devices that are known to be accessed, by the cause of the run. */
  private readonly ports = new Map<number | undefined, Set<Port>>();
  /** Whether boot code ends in an `mret` to user mode. */
  startsUserMode = false;
  /** Whether boot code is known to go on to another program without leaving machine mode. */
  keepsMachineMode = false;
  private readonly starts: RunOptions[] = [];

  constructor(
    readonly program: LoadedProgram,
    config: ProjectConfig,
  ) {
    this.graph = new Graph(program);
    const services = factsOf(config).hasKernel ? undefined : config.plain.dialect;
    const entry = services ? this.graph.at(config.initialPc) : this.graph.nodes.at(0);
    if (entry) this.starts.push({ entry, isBoot: program.isOs && !services, services });
    // Each run can add further starts.
    for (const start of this.starts) this.runs.push(new Run(this.graph, config, start, this.collector));
  }

  visit(visitors: readonly Visitor[]): void {
    for (const run of this.runs) run.visit(visitors);
  }

  /** Whether the trap of a handler's run is known to be able to happen. */
  isEnabled(cause: Cause): boolean {
    return (this.enabledInterrupts & (cause === Cause.Timer ? Interrupt.Timer : Interrupt.External)) !== 0;
  }

  /** Whether a port whose name starts like this is accessed: in the handler for `cause`, or else anywhere. */
  uses(prefix: string, cause?: Cause): boolean {
    const sets = cause === undefined ? [...this.ports.values()] : [this.ports.get(cause) ?? []];
    return sets.some((ports) => [...ports].some((port) => port.startsWith(prefix)));
  }

  /** Whether code outside the handlers accesses a port. */
  usesOutside(port: Port): boolean {
    return this.ports.get(undefined)?.has(port) === true;
  }

  private readonly collector: Visitor = {
    instruction: (node, instruction, state, { options, effects }) => {
      const { spec, rs1, rs2, csr } = instruction;
      if (writesCsr(instruction)) {
        const { base, offset: value, origin } = csrOperand(instruction, state, node.address);
        this.hasUnknownMask ||= base !== undefined && csr === Csr.Mie && spec.op !== Op.Csrrc;
        if (base) return;
        this.csrConstants.set(this.graph.at(origin)?.statement, { csr, op: spec.op, value, node });
        if (csr === Csr.Mie && spec.op !== Op.Csrrc) this.enabledInterrupts |= value;
        if (csr === Csr.Mtvec && spec.op === Op.Csrrw && this.program.isOs) this.addHandler(value);
      } else if (accessesMemory(spec)) {
        const port = effects.portAt(addressOf(instruction, state));
        if (port) this.ports.set(options.cause, (this.ports.get(options.cause) ?? new Set<Port>()).add(port));
      } else if (spec.format === 'branch') {
        const [a, b] = [state.values[rs1], state.values[rs2]];
        const other = a.cause === 'whole' ? b : b.cause === 'whole' ? a : undefined;
        if (other && !other.base)
          this.csrConstants.set(this.graph.at(other.origin)?.statement, {
            csr: Csr.Mcause,
            op: spec.op,
            value: other.offset,
            node,
          });
      } else if (spec.op === Op.Mret && options.isBoot) {
        const [status, target] = [constantOf(state.values[Location.Mstatus]), constantOf(state.values[Location.Mepc])];
        if (status !== undefined && (status & Mstatus.Mpp) !== Mstatus.Mpp) this.startsUserMode = true;
        else this.keepsMachineMode = true;
        this.addRun(this.graph.at(target));
      } else if (spec.op === Op.Jalr && options.isBoot) {
        const target = constantOf(state.values[rs1]);
        if (target !== undefined && !this.graph.at(target + instruction.imm)) this.keepsMachineMode = true;
      }
    },
  };

  private addHandler(vector: number): void {
    for (const cause of CAUSES) {
      const entry = this.graph.at(trapTarget(vector, cause));
      if (entry) this.handlers.add(entry);
      this.addRun(entry, cause);
    }
  }

  private addRun(entry: Node | undefined, cause?: Cause): void {
    const isKnown = this.starts.some((start) => start.entry === entry && start.cause === cause);
    if (entry && !isKnown && this.starts.length < MAX_RUNS) this.starts.push({ entry, cause });
  }
}

const flows = new WeakMap<LoadedProgram, ProgramFlow>();

export function flowOf(program: LoadedProgram, config: ProjectConfig): ProgramFlow {
  const flow = flows.get(program) ?? new ProgramFlow(program, config);
  flows.set(program, flow);
  return flow;
}
