import { resolve } from 'node:path';
import { analyseFile, problemsOfProgram } from '../analysis/lints/file-analysis';
import { distinctProblems, isError, type Problem, withoutCodes } from '../base/text/problems';
import { looksLikeCourse } from '../course/file/locate';
import { readCourse } from '../course/file/read-course';
import { disk } from '../host/disk';
import { configsLoading } from '../host/find-configs';
import { isConfig, loadProject } from '../toolchain/project/load-project';
import { ExitStatus } from './exit-status';
import { expandPatterns } from './patterns';
import { formatProblems, reportsOf } from './report-problems';
import { tryEach } from './try-each';

function problemsOf(path: string): readonly Problem[] {
  const source = disk.read(path);
  if (looksLikeCourse(source)) return readCourse(source, disk).problems;
  const configs = isConfig(source) || source.bytes ? [] : configsLoading(path, disk);
  if (configs.length > 0) return analyseFile(source, configs, disk).problems;
  const project = loadProject(path, disk);
  const ofPrograms = new Set(project.programs.flatMap(({ problems }) => problems));
  const own = project.problems.filter((problem) => !ofPrograms.has(problem));
  return [...own, ...project.programs.flatMap((program) => problemsOfProgram(project, program))];
}

export interface LintOptions {
  readonly json?: boolean;
  readonly disable?: readonly string[];
}

export function lint(args: readonly string[], options: LintOptions): ExitStatus {
  const targets = expandPatterns(args);
  const results = tryEach(targets, (target) => withoutCodes(problemsOf(resolve(target)), options.disable ?? []));
  const problems = distinctProblems(results.flat());
  process.stdout.write(options.json ? `${JSON.stringify(reportsOf(problems), null, 2)}\n` : formatProblems(problems));
  if (results.length < targets.length) return ExitStatus.BadInput;
  return problems.some(isError) ? ExitStatus.Findings : ExitStatus.Success;
}
