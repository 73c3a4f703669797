import { isInterrupt } from '../../base/isa/causes';
import { Op } from '../../base/isa/instructions';
import { type Fix, type Problem, type ProblemCode, ProblemList } from '../../base/text/problems';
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

export class LintContext {
  readonly graph: Graph;
  readonly program: LoadedProgram;
  private readonly lists = new Map<SourceText, ProblemList>();
  private readonly reported = new Set<string>();
  private readonly hasEcalls: boolean;

  constructor(
    readonly project: Project,
    readonly flow: ProgramFlow,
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
    { fix, topic = '', through }: { fix?: Fix; topic?: string; through?: CodeStatement } = {},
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
    list.add(code, span, message, statement.unit === this.program.files[0] ? fix : undefined);
  }
}
