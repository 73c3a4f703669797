import type { BoardName } from '../base/board/boards';
import { UserError } from '../base/support/user-error';
import { count } from '../base/support/wording';
import { courseNamed } from '../course/courses';
import { courseFileIn, newProject } from '../course/new-project';
import { newStarter, STARTERS } from '../course/starters';
import { ExitStatus } from './exit-status';
import { solutionsOf } from './solutions';

export interface NewOptions {
  readonly solutions?: boolean;
  readonly course?: string;
  readonly board?: BoardName;
}

export function createProject(folder: string, options: NewOptions): ExitStatus {
  const starter = STARTERS.find(({ board }) => board === options.board);
  if (starter && (options.course !== undefined || options.solutions))
    throw new UserError(
      `--board ${starter.board} makes a project of no course, so it goes with neither --course nor --solutions.`,
    );
  const subject = starter ?? courseNamed(options.course ?? courseFileIn(folder) ?? '2024');
  const { created, kept } =
    'board' in subject
      ? newStarter(folder, subject)
      : newProject(folder, subject, options.solutions ? solutionsOf(subject) : undefined);
  for (const name of kept) process.stderr.write(`rvlab: Kept ${name}, which exists already.\n`);
  process.stdout.write(
    `Made ${count(created.length, 'file')} in ${folder}, for ${'board' in subject ? `the ${subject.board} board` : subject.name}. Open that folder in VS Code, and start with README.md.\n`,
  );
  return ExitStatus.Success;
}
