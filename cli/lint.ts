import { resolve } from 'node:path';
import { isConfig, loadProject } from '../emulator/project/load-project';
import { UserError } from '../emulator/support/user-error';
import { distinctProblems, isError, type Problem, withoutCodes } from '../emulator/text/problems';
import { disk } from '../host/disk';
import { configsLoading } from '../host/find-configs';
import { analyseFile, problemsOfProgram } from '../language-server/analysis';
import { ExitStatus } from './exit-status';
import { formatProblems, reportsOf } from './report-problems';

function problemsOf(path: string): readonly Problem[] {
  const source = disk.read(path);
  const configs = isConfig(source) || source.bytes ? [] : configsLoading(path, disk);
  if (configs.length > 0) return analyseFile(source, configs, disk).problems;
  const project = loadProject(path, disk);
  const own = project.problems.filter(
    (problem) =>
      problem.source === project.source && !project.programs.some(({ problems }) => problems.includes(problem)),
  );
  return [...own, ...project.programs.flatMap((program) => problemsOfProgram(project, program))];
}

export interface LintOptions {
  readonly json?: boolean;
  readonly disable?: readonly string[];
}

export function lint(targets: readonly string[], options: LintOptions): ExitStatus {
  let unreadable = false;
  const problems = distinctProblems(
    targets.flatMap((target) => {
      try {
        return withoutCodes(problemsOf(resolve(target)), options.disable ?? []);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        process.stderr.write(`rvlab: ${error.message}\n`);
        unreadable = true;
        return [];
      }
    }),
  );
  process.stdout.write(options.json ? `${JSON.stringify(reportsOf(problems), null, 2)}\n` : formatProblems(problems));
  if (unreadable) return ExitStatus.BadInput;
  return problems.some(isError) ? ExitStatus.Findings : ExitStatus.Success;
}
