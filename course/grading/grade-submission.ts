import { basename, relative, resolve } from 'node:path';
import { UserError } from '../../base/support/user-error';
import { decodeText } from '../../base/text/decode-text';
import { SourceText } from '../../base/text/source-text';
import { reasonOf } from '../../host/disk';
import type { FileAccess } from '../../toolchain/project/file-access';
import { loadConfig } from '../../toolchain/project/load-project';
import type { Task } from '../checks/check';
import { ASSEMBLES, type TaskResult, withPaths } from '../checks/results';
import { Checker, TRIAL_CYCLES } from '../checks/run-checks';
import { TASKS } from '../tasks';
import { STANDARD_CONFIGS, type StandardConfig } from '../tasks/standard-configs';
import type { Submission } from './find-submissions';
import { maxPoints, pointsFor } from './points';
import { readSubmission, type SubmissionFiles } from './read-submission';

export interface TaskGrade extends TaskResult {
  readonly points: number;
  readonly maxPoints: number;
}

export interface Grade {
  readonly submission: string;
  readonly path: string;
  /** Without the bonus. */
  readonly points: number;
  readonly bonus: number;
  readonly total: number;
  readonly passed: boolean;
  /** Why the submission as a whole could not be graded. */
  readonly error?: string;
  readonly tasks: readonly TaskGrade[];
}

const MAX_WARNINGS = 100;

/** Submissions are graded as if they lay here. Nothing on the disk is ever asked for. */
const ROOT = resolve('/submission');
const innerPath = (path: string): string => relative(ROOT, path).replaceAll('\\', '/');

function notRun(task: Task, message: string): TaskResult {
  const checks = [ASSEMBLES, ...task.checks].map(({ name, title }) => ({ name, title, passed: false, message }));
  return { task: task.id, passed: false, checks, warnings: [] };
}

function accessTo(files: SubmissionFiles): FileAccess {
  return {
    isFile: (path) => files.has(innerPath(path)),
    namesIn(folder) {
      const prefix = folder === ROOT ? '' : `${innerPath(folder)}/`;
      return [...files.keys()].flatMap((name) =>
        name.startsWith(prefix) ? name.slice(prefix.length).split('/', 1) : [],
      );
    },
    read(path) {
      const bytes = files.get(innerPath(path))?.();
      if (!bytes) throw new UserError(`The submission has no ${innerPath(path)}.`);
      return decodeText(path, bytes);
    },
  };
}

function checkTask(task: Task, { content }: StandardConfig, files: SubmissionFiles): TaskResult {
  const usual = content.os_program_file.slice(1);
  const os = files.has(usual)
    ? usual
    : [...files.keys()].sort().find((name) => basename(name).toLowerCase() === basename(usual));
  if (os === undefined) return notRun(task, `The submission has no ${usual}.`);
  const access = accessTo(files);
  try {
    // The user programs are replaced anyway, so they are not even read.
    const config = {
      ...content,
      os_program_file: os,
      user_programs: content.user_programs.map((user) => ({ ...user, file: '-' })),
    };
    access.read(resolve(ROOT, os));
    const result = new Checker(
      loadConfig(new SourceText(resolve(ROOT, 'config.json'), JSON.stringify(config)), access),
      task,
      TRIAL_CYCLES.wholeClass,
    ).runAll();
    return withPaths({ ...result, warnings: result.warnings.slice(0, MAX_WARNINGS) }, innerPath);
  } catch (error) {
    return notRun(task, reasonOf(error));
  }
}

function gradeOf({ name, path }: Submission, results: readonly TaskResult[], error?: string): Grade {
  const tasks = results.map((result, index) => ({
    ...result,
    points: pointsFor(TASKS[index], result.checks),
    maxPoints: maxPoints(TASKS[index]),
  }));
  const sum = (isBonus: boolean): number =>
    tasks.reduce((total, { points }, index) => total + ((TASKS[index].isBonus ?? false) === isBonus ? points : 0), 0);
  return {
    submission: name,
    path,
    points: sum(false),
    bonus: sum(true),
    total: sum(false) + sum(true),
    passed: tasks.every(({ passed }) => passed),
    error,
    tasks,
  };
}

export function ungradable(submission: Submission, error: string): Grade {
  return gradeOf(
    submission,
    TASKS.map((task) => notRun(task, error)),
    error,
  );
}

/** Never throws: whatever is wrong with a submission goes into its own grade. */
export function gradeSubmission(submission: Submission): Grade {
  try {
    const files = readSubmission(submission.path);
    return gradeOf(
      submission,
      TASKS.map((task, index) => checkTask(task, STANDARD_CONFIGS[index], files)),
    );
  } catch (error) {
    return ungradable(
      submission,
      error instanceof UserError ? error.message : `It cannot be read: ${reasonOf(error)}.`,
    );
  }
}
