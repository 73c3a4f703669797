import { ProgressLocation, window } from 'vscode';
import { courseNamed, coursesToExpect } from '../../course/courses';
import { gradeAll } from '../../course/grading/grade-all';
import { findSubmissions } from '../../course/submissions/find-submissions';
import { chooseCourse } from '../course/choose-course';
import { chooseFolder } from '../course/choose-folder';
import type { GradesView } from './grades-view';

export async function gradeSubmissions(view: GradesView): Promise<void> {
  const folder = await chooseFolder('Grade', 'A folder of submissions, as folders, zips or tar files');
  const item =
    folder &&
    (await chooseCourse('Which course are the submissions for?', { label: 'Tell the edition from the files' }));
  if (!folder || !item) return;
  const course = item.course === undefined ? undefined : courseNamed(item.course);
  await window.withProgress(
    { location: ProgressLocation.Notification, title: 'Grading', cancellable: true },
    async (progress, token) => {
      const abort = new AbortController();
      token.onCancellationRequested(() => abort.abort());
      progress.report({ message: 'reading the submissions' });
      const submissions = await findSubmissions([folder.fsPath], coursesToExpect(course), abort.signal);
      const onProgress = (done: number): void =>
        progress.report({ increment: 100 / submissions.length, message: `${done} of ${submissions.length}` });
      const graded = await gradeAll(submissions, { course, onProgress, signal: abort.signal });
      if (graded.length > 0) view.show(graded, folder, submissions.length);
    },
  );
}
