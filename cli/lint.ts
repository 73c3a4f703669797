import { resolve } from 'node:path';
import { analyseFile, problemsBesidePrograms, problemsOfProgram } from '../analysis/lints/file-analysis';
import { distinctProblems, isError, type Problem, withoutCodes } from '../base/text/problems';
import type { SourceText } from '../base/text/source-text';
import { looksLikeCourse } from '../course/file/locate';
import { readCourse } from '../course/file/read-course';
import { disk } from '../host/disk';
import { readAll } from '../host/find-files';
import { targetsLoading } from '../host/find-targets';
import type { Choices } from '../toolchain/config/on-board';
import { filesThatMend } from '../toolchain/project/companions';
import { isAssemblyPath } from '../toolchain/project/file-access';
import { isConfig, loadTarget, type Project } from '../toolchain/project/load-project';
import { ExitStatus } from './exit-status';
import { expandPatterns } from './patterns';
import { formatProblems, reportsOf } from './report-problems';
import { tryEach } from './try-each';

function problemsOfProject(project: Project): Problem[] {
  return [
    ...problemsBesidePrograms(project),
    ...project.programs.flatMap((program) => problemsOfProgram(project, program)),
  ];
}

/** With those of `others` that have the global labels which it lacks. */
function linked(source: SourceText, others: readonly SourceText[], options: LintOptions): Project {
  for (let sources = [source]; ;) {
    const project = loadTarget({ sources, board: options.board, dialect: options.dialect }, disk);
    const rest = others.filter(({ path }) => !sources.some((known) => known.path === path));
    const needed = new Set(filesThatMend(project.problems, rest).values());
    if (needed.size === 0) return project;
    sources = [...sources, ...needed];
  }
}

/** `project` is present where the file has been checked as a program of its own. */
function check(
  path: string,
  others: readonly SourceText[],
  options: LintOptions,
): { problems: readonly Problem[]; project?: Project } {
  const source = disk.read(path);
  if (looksLikeCourse(source)) return readCourse(source, disk);
  const found = isConfig(source) || source.bytes ? [] : targetsLoading(path, disk);
  const targets = found.map((target) =>
    (options.board ?? options.dialect) ? { ...target, board: options.board, dialect: options.dialect } : target,
  );
  if (targets.length > 0) return analyseFile(source, targets, disk);
  const project = linked(source, isConfig(source) ? [] : others, options);
  return { project, problems: problemsOfProject(project) };
}

export interface LintOptions extends Choices {
  readonly json?: boolean;
  readonly disable?: readonly string[];
}

export function lint(args: readonly string[], options: LintOptions): ExitStatus {
  const targets = expandPatterns(args);
  const assembly = readAll(
    targets.filter(isAssemblyPath).map((target) => resolve(target)),
    disk,
  );
  const results = tryEach(targets, (target) => check(resolve(target), assembly, options));
  // A library has been checked with the program that needs it.
  const isPart = ({ project }: (typeof results)[number]): boolean =>
    results.some(({ project: other }) => {
      const [own, whole] = [project, other].map((one) => (one?.standalone && one.programs.at(0)?.sources) || []);
      return whole.length > own.length && whole.some(({ path }) => path === own.at(0)?.path);
    });
  const found = results.filter((result) => !isPart(result)).flatMap(({ problems }) => problems);
  const problems = distinctProblems(withoutCodes(found, options.disable ?? []));
  process.stdout.write(options.json ? `${JSON.stringify(reportsOf(problems), null, 2)}\n` : formatProblems(problems));
  if (results.length < targets.length) return ExitStatus.BadInput;
  return problems.some(isError) ? ExitStatus.Findings : ExitStatus.Success;
}
