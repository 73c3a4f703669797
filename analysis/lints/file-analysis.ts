import { groupBy } from '../../base/support/group-by';
import { distinctProblems, inTextOrder, type Problem } from '../../base/text/problems';
import type { SourceText, Span } from '../../base/text/source-text';
import type { Program } from '../../toolchain/assembler/program';
import { withoutIgnored } from '../../toolchain/assembler/syntax/suppression';
import type { Unit } from '../../toolchain/assembler/unit';
import type { FileAccess } from '../../toolchain/project/file-access';
import { loadStandalone, loadTarget, type Project, type Target } from '../../toolchain/project/load-project';
import type { LoadedProgram } from '../../toolchain/project/loaded-program';
import { lintProgram } from '.';

/** A file as one config loads it. */
export interface FileUse {
  readonly project: Project;
  readonly program: LoadedProgram;
  /** What of the program is written in this file, which may be an included one. */
  readonly file: Program;
}

/** All that is known about one assembly file. Every feature, and `rvlab lint`, works from this. */
export interface FileAnalysis {
  readonly source: SourceText;
  /** At least one, for assembly text: a file without a config is the OS of a default machine. */
  readonly uses: readonly FileUse[];
  readonly problems: readonly Problem[];
  /** The lines that conditionals leave out wherever the file is used. */
  readonly inactive: readonly Span[];
}

export function problemsBesidePrograms({ problems, programs }: Project): Problem[] {
  const ofPrograms = new Set(programs.flatMap((program) => program.problems));
  return problems.filter((problem) => !ofPrograms.has(problem));
}

/** What the assembler and the lints have to say. */
export function problemsOfProgram(project: Project, program: LoadedProgram): Problem[] {
  const [assembly, lints] = [program.problems, lintProgram(project, program)].map((problems) =>
    groupBy(problems, ({ source }) => source),
  );
  return program.files.flatMap(({ file, syntax }) =>
    inTextOrder([...(assembly.get(file) ?? []), ...withoutIgnored(lints.get(file) ?? [], file, syntax.comments)]),
  );
}

/** Most edits ask only for diagnostics, so the file's own view is made when a feature first needs it. */
function useOf(project: Project, program: LoadedProgram, unit: Unit): FileUse {
  let file: Program | undefined;
  const view = (): Program => {
    const written = program.code.filter((statement) => statement.unit === unit);
    const code = [...new Map(written.toReversed().map((statement) => [statement.head.start, statement])).values()].sort(
      (a, b) => a.head.start - b.head.start,
    );
    return { ...program, source: unit.file, syntax: unit.syntax, code, symbols: program.symbols.within(unit.file) };
  };
  return {
    project,
    program,
    get file(): Program {
      return (file ??= view());
    },
  };
}

/** `targets` are what loads the file. */
export function analyseFile(source: SourceText, targets: readonly Target[], files: FileAccess): FileAnalysis {
  const keyOf = (path: string): string => files.keyOf?.(path) ?? path;
  const key = keyOf(source.path);
  const verdicts = new Map<string, boolean>();
  const isThisFile = ({ path }: SourceText): boolean => {
    if (!verdicts.has(path)) verdicts.set(path, keyOf(path) === key);
    return verdicts.get(path) === true;
  };
  const projects =
    targets.length > 0 ? targets.map((target) => loadTarget(target, files)) : [loadStandalone(source, files)];
  const uses = projects.flatMap((project) =>
    project.programs.flatMap((program) =>
      program.files
        .filter(({ file }) => isThisFile(file))
        .slice(0, 1)
        .map((unit) => useOf(project, program, unit)),
    ),
  );
  if (uses.length === 0 && targets.length > 0) return analyseFile(source, [], files);
  const all = [
    ...projects.flatMap((project) => (project.standalone ? problemsBesidePrograms(project) : [])),
    ...uses.flatMap(({ project, program }) => problemsOfProgram(project, program)),
  ];
  const problems = distinctProblems(
    all.filter((problem) => isThisFile(problem.source)).map((problem) => ({ ...problem, source })),
  );
  const [first = [], ...others] = uses
    .flatMap(({ program }) => program.files.filter(({ file }) => isThisFile(file)))
    .map(({ inactive }) => inactive);
  const starts = others.map((spans) => new Set(spans.map(({ start }) => start)));
  const inactive = first.filter(({ start }) => starts.every((set) => set.has(start)));
  return { source, uses, problems: inTextOrder(problems), inactive };
}
