import { join } from 'node:path';
import { courseNamed } from '../../../course/courses';
import { gradeSubmission } from '../../../course/grading/grade-submission';
import { findSubmissions } from '../../../course/submissions/find-submissions';
import { folderWith } from '../../support/files';

const task = (id, points, returns) => ({
  id,
  title: `The ${id}`,
  config: `${id}.json`,
  points,
  checks: [{ name: 'returns', call: id, arguments: [3, 9], expect: { returns } }],
});

/** Two quick tasks, for 2.5 and 6 points. */
export const COURSE = {
  'course/rvlab.course.json': { format: 1, name: 'Sheet 1', tasks: [task('sum', 2.5, 12), task('max', 6, 9)] },
  'course/sum.json': { board: 'plain', os_program_file: 'sum.s' },
  'course/max.json': { board: 'plain', os_program_file: 'max.s' },
  'course/sum.s': 'sum: ret',
  'course/max.s': 'max: ret',
};

export const SUM = 'sum: add a0, a0, a1\nret';
export const MAX = 'max: bge a0, a1, done\nmv a0, a1\ndone: ret';
export const WRONG_SUM = 'sum: ret';

/** Grades `paths` among these files, in this thread. */
export async function gradedIn(files, ...paths) {
  const cwd = folderWith({ ...COURSE, ...files });
  const course = courseNamed(join(cwd, 'course/rvlab.course.json'));
  const submissions = await findSubmissions(
    paths.map((path) => join(cwd, path)),
    [course],
  );
  return { cwd, submissions, graded: submissions.map((submission) => gradeSubmission(submission, { course })) };
}
