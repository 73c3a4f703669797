import type { CodeStatement } from '../../emulator/assembler/program';
import type { Run, Visitor } from '../../emulator/flow/explore';
import type { Graph, Node } from '../../emulator/flow/graph';
import type { ProgramFlow } from '../../emulator/flow/program-flow';
import { isInterrupt } from '../../emulator/isa/causes';
import { Op } from '../../emulator/isa/instructions';
import type { LoadedProgram, Project } from '../../emulator/project/load-project';
import type { Fix, ProblemCode, ProblemList } from '../../emulator/text/problems';
import { spanning } from '../../emulator/text/source-text';

/** A lint watches the runs of a program, and may have more to say once it has seen them all. */
export type Lint = (context: LintContext) => Visitor & { finish?(): void };

export class LintContext {
  readonly graph: Graph;
  readonly program: LoadedProgram;
  private readonly reported = new Set<string>();
  private readonly hasEcalls: boolean;

  constructor(
    readonly project: Project,
    readonly flow: ProgramFlow,
    readonly problems: ProblemList,
  ) {
    this.graph = flow.graph;
    this.program = flow.program;
    this.hasEcalls = project.programs.some(({ code }) => code.some(({ form }) => form?.steps[0].spec.op === Op.Ecall));
  }

  get year(): number {
    return this.project.config.edition.year;
  }

  /** Whether a run is a handler's for a trap that can happen. Without `ecall` or the bit in `mie`, it cannot. */
  isLiveTrap({ options: { cause } }: Run): boolean {
    return cause !== undefined && (isInterrupt(cause) ? this.flow.isEnabled(cause) : this.hasEcalls);
  }

  /** Counted from 1. */
  lineOf(address: number | undefined): number {
    return (this.graph.at(address)?.statement.line ?? 0) + 1;
  }

  /** An instruction is seen in several runs and contexts, but gets each `topic` of a code once. */
  report(
    code: ProblemCode,
    where: Node | CodeStatement,
    message: string,
    { fix, topic = '' }: { fix?: Fix; topic?: string } = {},
  ): void {
    const { head, syntax } = 'statement' in where ? where.statement : where;
    const key = `${code} ${head.start} ${topic}`;
    if (!this.reported.has(key)) this.problems.add(code, spanning(head, syntax), message, fix);
    this.reported.add(key);
  }
}
