import { ProgressLocation, Uri, window, workspace } from 'vscode';
import { count } from '../../base/support/wording';
import { findSubmissions } from '../../course/grading/find-submissions';
import { gradeAll } from '../../course/grading/grade-all';
import { csv, table } from '../../course/grading/reports';
import { OutputFile } from '../../host/output-file';
import { chooseFolder } from './choose-folder';

export async function gradeSubmissions(): Promise<void> {
  const folder = await chooseFolder('Grade', 'A folder of submissions, as folders or zips');
  if (!folder) return;
  const submissions = findSubmissions([folder.fsPath]);
  const grades = await window.withProgress(
    { location: ProgressLocation.Notification, title: 'Grading', cancellable: true },
    (progress, token) => {
      const abort = new AbortController();
      token.onCancellationRequested(() => abort.abort());
      const onProgress = (done: number): void =>
        progress.report({ increment: 100 / submissions.length, message: `${done} of ${submissions.length}` });
      return gradeAll(submissions, { onProgress, signal: abort.signal });
    },
  );
  await window.showTextDocument(await workspace.openTextDocument({ content: table(grades), language: 'plaintext' }));
  if (
    !(await window.showInformationMessage(
      `Graded ${grades.length} of ${count(submissions.length, 'submission')}.`,
      'Save as CSV',
    ))
  )
    return;
  const target = await window.showSaveDialog({
    defaultUri: Uri.joinPath(folder, 'grades.csv'),
    filters: { CSV: ['csv'] },
  });
  if (target) new OutputFile(target.fsPath, 'the report').replace(csv(grades));
}
