import { basename, join } from 'node:path';
import { commands, type Disposable, ProgressLocation, Uri, window, workspace } from 'vscode';
import { findSubmissions } from '../checker/grading/find-submissions';
import { gradeAll } from '../checker/grading/grade-all';
import { csv, table } from '../checker/grading/reports';
import { newProject } from '../course/new-project';
import { pack } from '../course/pack';
import { UserError } from '../emulator/support/user-error';
import { reportOf } from '../emulator/text/problems';
import { count } from '../emulator/text/wording';
import { OutputFile } from '../host/output-file';
import { workspaceRoots } from './choose-target';
import { saveSources } from './launch-configurations';
import { asNotification } from './reveal-problem';

async function chooseFolder(openLabel: string, title: string): Promise<Uri | undefined> {
  return (await window.showOpenDialog({ canSelectFolders: true, canSelectFiles: false, openLabel, title }))?.at(0);
}

async function createProject(): Promise<void> {
  const kinds = [
    { label: 'Skeletons', detail: 'The five tasks, for you to solve', withSolutions: false },
    { label: 'Model solutions', detail: 'The five tasks, solved', withSolutions: true },
  ];
  const kind = await window.showQuickPick(kinds, { placeHolder: 'What should the project start with?' });
  const folder =
    kind && (await chooseFolder('Create Project Here', 'A folder for the new project. No file in it is overwritten.'));
  if (!kind || !folder) return;
  const { created, kept } = newProject(folder.fsPath, kind.withSolutions);
  if (!workspace.getWorkspaceFolder(folder))
    return commands.executeCommand('vscode.openFolder', folder, { forceNewWindow: workspaceRoots().length > 0 });
  await window.showTextDocument(Uri.joinPath(folder, 'programs/public/os/systemcalls.s'));
  void window.showInformationMessage(
    `Made ${count(created.length, 'file')}${kept.length > 0 ? `, and kept ${kept.length} that existed` : ''}.`,
  );
}

/** The folder with `programs/` that holds the file in the editor, or else one of the workspace. */
async function chooseProject(): Promise<string | undefined> {
  const active = /^(.*)[\\/](?:programs|configs)[\\/]/.exec(window.activeTextEditor?.document.fileName ?? '')?.[1];
  const roots = workspaceRoots();
  return active ?? (roots.length === 1 ? roots[0] : (await chooseFolder('Pack', 'The project to pack'))?.fsPath);
}

async function packProject(): Promise<void> {
  const folder = await chooseProject();
  if (folder === undefined || !(await saveSources())) return;
  await workspace.textDocuments.find(({ fileName }) => fileName === join(folder, 'CONTRIBUTIONS.md'))?.save();
  const { path, problems, lacksContributions } = pack(folder);
  const made = `Made submissions/${basename(path)}.`;
  const first = problems.at(0) && reportOf(problems[0]);
  const warnings = [
    ...(first
      ? [
          `The course's assembler would not take ${count(problems.length, 'place')}, such as ${basename(first.file)}:${first.line}.`,
        ]
      : []),
    ...(lacksContributions ? ['CONTRIBUTIONS.md is missing.'] : []),
  ];
  if (warnings.length === 0) void window.showInformationMessage(made);
  else void window.showWarningMessage(asNotification([made, ...warnings].join(' ')));
}

async function gradeSubmissions(): Promise<void> {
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

/** VS Code itself holds back debugging and tests in Restricted Mode. These commands write files. */
async function whenTrusted(action: () => Promise<void>): Promise<void> {
  if (!workspace.isTrusted)
    throw new UserError('This command needs a trusted workspace. Run Workspaces: Manage Workspace Trust.');
  await action();
}

export function registerCourseCommands(): Disposable[] {
  const handlers = { 'rvlab.newProject': createProject, 'rvlab.pack': packProject, 'rvlab.grade': gradeSubmissions };
  return Object.entries(handlers).map(([name, handler]) =>
    commands.registerCommand(name, () =>
      whenTrusted(handler).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        void window.showErrorMessage(asNotification(error.message));
      }),
    ),
  );
}
