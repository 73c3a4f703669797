import { count } from '../base/support/wording';
import { newProject } from '../course/new-project';
import { ExitStatus } from './exit-status';

export function createProject(folder: string, options: { solutions?: boolean }): ExitStatus {
  const { created, kept } = newProject(folder, options.solutions === true);
  for (const name of kept) process.stderr.write(`rvlab: Kept ${name}, which exists already.\n`);
  process.stdout.write(
    `Made ${count(created.length, 'file')} in ${folder}. Open that folder in VS Code, and start with programs/public/os/systemcalls.s.\n`,
  );
  return ExitStatus.Success;
}
