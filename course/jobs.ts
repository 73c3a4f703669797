import { answerTo, type CheckAnswer, type CheckJob } from './check-task';
import type { Course } from './course';
import { courseNamed } from './courses';
import type { Graded } from './grading/grade';
import type { Job } from './grading/grade-all';
import { gradeSubmission } from './grading/grade-submission';

const courses = new Map<string, Course>();

/** Each task begins by reading its kernel, so every file that is read is a step that the watchdog should hear of. */
class CountedFiles extends Map<string, Uint8Array | string> {
  constructor(private readonly job: Job) {
    super(job.submission.files);
  }

  override get(path: string): Uint8Array | string | undefined {
    Atomics.add(this.job.steps, 0, 1);
    return super.get(path);
  }
}

/** The work of a thread in which a class is graded, or a task is checked while its kernel is edited. */
export function carryOut(job: Job | CheckJob): Graded | CheckAnswer {
  if ('config' in job) return answerTo(job);
  const course = courses.get(job.course) ?? courseNamed(job.course);
  courses.set(job.course, course);
  const submission = { ...job.submission, files: new CountedFiles(job) };
  return gradeSubmission(submission, { course, doubt: job.doubt });
}
