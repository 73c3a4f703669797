import { resolve } from 'node:path';
import { isConfig, loadConfig } from '../emulator/project/load-project';
import { UserError } from '../emulator/support/user-error';
import { distinctProblems, isError, type Problem } from '../emulator/text/problems';
import { disk } from '../host/disk';
import { configsLoading } from '../host/find-configs';
import { analyseFile } from '../language-server/analysis';
import { ExitStatus } from './exit-status';
import { formatProblems, reportsOf } from './report-problems';

function problemsOf(path: string): readonly Problem[] {
  const source = disk.read(path);
  return isConfig(source)
    ? loadConfig(source, disk).problems
    : analyseFile(source, configsLoading(path, disk), disk).problems;
}

export function lint(targets: readonly string[], options: { json?: boolean }): ExitStatus {
  let unreadable = false;
  const problems = distinctProblems(
    targets.flatMap((target) => {
      try {
        return problemsOf(resolve(target));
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
