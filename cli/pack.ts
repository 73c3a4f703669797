import { resolve } from 'node:path';
import { attempt } from '../base/support/user-error';
import { checkTask } from '../course/check-task';
import { failingTasks, pack } from '../course/pack';
import { disk } from '../host/disk';
import { configsBelow } from '../host/find-configs';
import { ExitStatus } from './exit-status';
import { formatProblems, shortPath } from './report-problems';

export function packProject(folder: string): ExitStatus {
  const { path, problems, contributions } = pack(resolve(folder));
  const reports = configsBelow([resolve(folder)], disk).flatMap(
    (config) => attempt(() => checkTask(config.path, { trialCycles: 0 })) ?? [],
  );
  const refused =
    problems.length > 0
      ? `The course's assembler would refuse or mis-assemble these lines:\n${formatProblems(problems).trimEnd()}`
      : undefined;
  for (const warning of [failingTasks(reports), refused, contributions])
    if (warning !== undefined) process.stderr.write(`rvlab: warning: ${warning}\n`);
  process.stdout.write(`${shortPath(path)}\n`);
  return ExitStatus.Success;
}
