import { basename } from '#host/paths';
import { messageOf, UserError } from '../base/support/user-error';
import { SourceText } from '../base/text/source-text';
import { disk } from '../host/disk';
import { loadProject, sourcesOf } from '../toolchain/project/load-project';
import { refusalOf } from './checks/portability';
import type { TaskResult } from './checks/results';
import { Checker, TRIAL_CYCLES } from './checks/run-checks';
import type { Course } from './course';
import { courseOf, taskOf } from './courses';
import { courseFileOf, looksLikeCourse } from './file/locate';
import { maxPoints, pointsFor } from './grading/points';

/** What a student is told about one task. */
export interface TaskReport {
  readonly result: TaskResult;
  /** The checks without which a part of the task earns nothing. */
  readonly essential: readonly string[];
  readonly points: number;
  readonly maxPoints: number;
  readonly pointsNote?: string;
  /** A change to any of these files can change the result. */
  readonly files: readonly string[];
}

export interface TaskOptions {
  readonly task?: string;
  readonly course?: Course;
  /** A line that the course's assembler refuses fails the task. */
  readonly portable?: boolean;
  /** 0 saves time where only the verdicts matter. */
  readonly trialCycles?: number;
}

/** Work for an edition is graded by that course's tools in the end, so it gets portability warnings in any case. */
export function checkTask(configPath: string, options: TaskOptions = {}): TaskReport {
  const isEdition = options.course
    ? !options.course.source
    : courseFileOf({ source: new SourceText(configPath, ''), files: disk }) === undefined;
  const project = loadProject(configPath, disk, { portable: isEdition || options.portable });
  if (looksLikeCourse(project.source))
    throw new UserError(
      `${basename(configPath)} is a course file. Name a task's config, and the course with --course.`,
    );
  const course = options.course ?? courseOf(project);
  const task = taskOf(project, options.task, course);
  const result = new Checker(project, task, options.trialCycles ?? TRIAL_CYCLES.oneKernel).runAll();
  const refusal = options.portable ? refusalOf(result) : undefined;
  return {
    result: refusal ? { ...result, passed: false, checks: [...result.checks, refusal] } : result,
    essential: task.parts.flatMap(({ essential }) => essential),
    points: pointsFor(task, result.checks),
    maxPoints: maxPoints(task),
    pointsNote: course.pointsNote,
    files: sourcesOf(project),
  };
}

export interface CheckJob {
  readonly config: string;
}

/** Text says why nothing could be checked. */
export type CheckAnswer = TaskReport | string;

/** What a thread sends back. */
export function answerTo({ config }: CheckJob): CheckAnswer {
  try {
    return checkTask(config);
  } catch (error) {
    return messageOf(error);
  }
}
