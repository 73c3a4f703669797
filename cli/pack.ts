import { resolve } from 'node:path';
import { pack } from '../course/pack';
import { ExitStatus } from './exit-status';
import { formatProblems, shortPath } from './report-problems';

export function packProject(folder: string): ExitStatus {
  const { path, problems, lacksContributions } = pack(resolve(folder));
  if (problems.length > 0)
    process.stderr.write(
      `rvlab: warning: The course's assembler would refuse or mis-assemble these lines:\n${formatProblems(problems)}`,
    );
  if (lacksContributions)
    process.stderr.write('rvlab: warning: CONTRIBUTIONS.md is missing, and the course asks for it.\n');
  process.stdout.write(`${shortPath(path)}\n`);
  return ExitStatus.Success;
}
