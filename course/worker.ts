import { parentPort } from 'node:worker_threads';
import { messageOf } from '../base/support/user-error';
import { checkTask, type TaskReport } from './check-task';
import type { Course } from './course';
import { courseNamed } from './courses';
import type { Job } from './grading/grade-all';
import { gradeSubmission } from './grading/grade-submission';

// The thread in which a class is graded, or a task is checked while its kernel is edited.

export interface CheckJob {
  readonly config: string;
}

/** Text says why nothing could be checked. */
export type CheckAnswer = TaskReport | string;

const courses = new Map<string, Course>();

function answer({ config }: CheckJob): CheckAnswer {
  try {
    return checkTask(config);
  } catch (error) {
    return messageOf(error);
  }
}

parentPort?.on('message', (job: Job | CheckJob) => {
  if ('config' in job) return parentPort?.postMessage(answer(job));
  const course = courses.get(job.course) ?? courseNamed(job.course);
  courses.set(job.course, course);
  parentPort?.postMessage(gradeSubmission(job.submission, { course, doubt: job.doubt }));
});
