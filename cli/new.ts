import { count } from '../base/support/wording';
import { courseNamed } from '../course/courses';
import { courseFileIn, newProject } from '../course/new-project';
import { ExitStatus } from './exit-status';

export interface NewOptions {
  readonly solutions?: boolean;
  readonly course?: string;
}

export function createProject(folder: string, options: NewOptions): ExitStatus {
  const course = courseNamed(options.course ?? courseFileIn(folder) ?? '2024');
  const { created, kept } = newProject(folder, course, options.solutions === true);
  for (const name of kept) process.stderr.write(`rvlab: Kept ${name}, which exists already.\n`);
  process.stdout.write(
    `Made ${count(created.length, 'file')} in ${folder}, for ${course.name}. Open that folder in VS Code, and start with README.md.\n`,
  );
  return ExitStatus.Success;
}
