import { Cause, isInterrupt } from '../../base/isa/causes';
import { Op } from '../../base/isa/instructions';
import { type Fix, type Problem, PROBLEM_KINDS, type ProblemCode, ProblemList } from '../../base/text/problems';
import { type SourceText, spanning } from '../../base/text/source-text';
import type { CodeStatement } from '../../toolchain/assembler/program';
import { writtenItem } from '../../toolchain/assembler/unit';
import type { Project } from '../../toolchain/project/load-project';
import type { LoadedProgram } from '../../toolchain/project/loaded-program';
import type { Run, Visitor } from '../flow/explore';
import type { Graph, Node } from '../flow/graph';
import type { ProgramFlow } from '../flow/program-flow';

/** A lint watches the runs of a program, and may have more to say once it has seen them all. */
export type Lint = (context: LintContext) => Visitor & { finish?(): void };

export interface Mark {
  readonly code: ProblemCode;
  readonly address: number;
  readonly message: string;
}

export class LintContext {
  readonly graph: Graph;
  readonly program: LoadedProgram;
  private readonly lists = new Map<SourceText, ProblemList>();
  private readonly reported = new Set<string>();
  readonly hasEcalls: boolean;
  /** The interrupt whose device the handler serves, if no other trap can bring it there and its bit is never set. */
  readonly forgottenInterrupt?: Cause;
  /** Whether the kernel is about other traps, and has a timer that waits for a first write that never comes. */
  readonly hasIdleTimer: boolean;
  /** The warnings by instruction, for the search for a fault's cause. */
  readonly marks: Mark[] = [];
  /** The traps that never get to their code. What that code would have done is not missed again. */
  readonly misrouted = new Set<number | undefined>();

  constructor(
    readonly project: Project,
    readonly flow: ProgramFlow,
  ) {
    this.graph = flow.graph;
    this.program = flow.program;
    this.hasEcalls = project.programs.some(({ code }) => code.some(({ form }) => form?.steps[0].spec.op === Op.Ecall));
    this.forgottenInterrupt = this.findForgottenInterrupt();
    this.hasIdleTimer = this.isTimerIdle();
  }

  get year(): number {
    return this.project.config.edition.year;
  }

  /** Whether a run is a handler's for a trap that can happen, or that the handler is plainly written for. */
  isLiveTrap({ options: { cause } }: Run): boolean {
    if (cause === undefined || !isInterrupt(cause)) return cause !== undefined && this.hasEcalls;
    if (cause === Cause.Timer && this.hasIdleTimer) return false;
    return this.flow.isEnabled(cause) || cause === this.forgottenInterrupt;
  }

  private isTimerIdle(): boolean {
    const { flow } = this;
    return (
      this.project.config.edition.timerWaitsForFirstWrite &&
      (this.hasEcalls || flow.isEnabled(Cause.External)) &&
      !flow.uses('mtimecmp') &&
      !this.program.symbols.references.some(({ symbol }) => symbol.name.startsWith('mtimecmp'))
    );
  }

  private findForgottenInterrupt(): Cause | undefined {
    const { flow } = this;
    if (flow.hasUnknownMask || !flow.startsUserMode || flow.runs.some(({ isComplete }) => !isComplete))
      return undefined;
    if (flow.isEnabled(Cause.Timer) && flow.uses('mtimecmp')) return undefined;
    const isPolled =
      flow.usesOutside('keyboard_data') || (this.hasEcalls && flow.uses('keyboard_data', Cause.UserEcall));
    if (flow.uses('keyboard_data', Cause.External) && !isPolled)
      return flow.isEnabled(Cause.External) ? undefined : Cause.External;
    return flow.uses('mtimecmp', Cause.Timer) && !flow.isEnabled(Cause.Timer) ? Cause.Timer : undefined;
  }

  get problems(): Problem[] {
    return [...this.lists.values()].flatMap((list) => list.sorted());
  }

  /**
   * An instruction is seen in several runs and contexts, but gets each `topic` of a code once. What is wrong in a macro
   * is shown at its call. `through` extends the mark to a later statement.
   */
  report(
    code: ProblemCode,
    where: Node | CodeStatement,
    message: string,
    { fix, topic = '', through, isSure }: { fix?: Fix; topic?: string; through?: CodeStatement; isSure?: boolean } = {},
  ): void {
    const statement = 'statement' in where ? where.statement : where;
    const { syntax, unit } = writtenItem(statement);
    const last = through && writtenItem(through);
    const key = `${code} ${unit.file.path} ${syntax.start} ${topic}`;
    if (this.reported.has(key)) return;
    this.reported.add(key);
    const list = this.lists.get(unit.file) ?? new ProblemList(unit.file, this.project.config.portabilityWarnings);
    this.lists.set(unit.file, list);
    const span = spanning(
      syntax.head ?? syntax,
      last?.unit === unit && last.syntax.end > syntax.end ? last.syntax : syntax,
    );
    list.add(code, span, message, statement.unit === this.program.files[0] ? fix : undefined, isSure);
    if (isSure !== false && PROBLEM_KINDS[code] === 'warning')
      this.marks.push({ code, address: statement.address | 0, message });
  }
}
