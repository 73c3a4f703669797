import { withoutIgnored } from '../emulator/assembler/suppression';
import type { FileAccess } from '../emulator/project/file-access';
import type { LoadedProgram, Project } from '../emulator/project/load-project';
import { distinctProblems, type Problem } from '../emulator/text/problems';
import type { SourceText } from '../emulator/text/source-text';
import { pathKey } from '../host/disk';
import { projectsOf } from '../host/find-configs';
import { lintProgram } from './lints';

/** A file as one config loads it. */
export interface FileUse {
  readonly project: Project;
  readonly program: LoadedProgram;
}

/** All that is known about one assembly file. Every feature, and `rvlab lint`, works from this. */
export interface FileAnalysis {
  readonly source: SourceText;
  /** At least one: a file without a config is the OS of a default machine. */
  readonly uses: readonly FileUse[];
  readonly problems: readonly Problem[];
}

/** What the assembler and the lints have to say. */
export function problemsOfProgram(project: Project, program: LoadedProgram): Problem[] {
  const lints = withoutIgnored(lintProgram(project, program), program.source, program.syntax.comments);
  return [...program.problems, ...lints].sort((a, b) => a.span.start - b.span.start);
}

export function analyseFile(source: SourceText, configs: readonly SourceText[], files: FileAccess): FileAnalysis {
  const key = pathKey(source.path);
  const uses = projectsOf(source, configs, files).flatMap((project) =>
    project.programs.filter((program) => pathKey(program.source.path) === key).map((program) => ({ project, program })),
  );
  if (uses.length === 0) return analyseFile(source, [], files);
  const problems = distinctProblems(
    uses.flatMap(({ project, program }) =>
      problemsOfProgram(project, program).map((problem) => ({ ...problem, source })),
    ),
  );
  return { source, uses, problems: problems.sort((a, b) => a.span.start - b.span.start) };
}
