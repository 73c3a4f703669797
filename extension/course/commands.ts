import { commands, type Disposable, type Memento, window, workspace } from 'vscode';
import { UserError } from '../../base/support/user-error';
import type { Checks } from '../checks/checks';
import { asNotification } from '../notifications';
import { gradeSubmissions } from './grade';
import { GradesView } from './grades-view';
import { createProject, welcomeToNewProject } from './new-project';
import { packProject } from './pack';

/** VS Code itself holds back debugging and tests in Restricted Mode. These commands write files, or run a kernel. */
async function whenTrusted(action: () => Promise<void>): Promise<void> {
  if (!workspace.isTrusted)
    throw new UserError('This command needs a trusted workspace. Run Workspaces: Manage Workspace Trust.');
  await action();
}

export function registerCourseCommands(state: Memento, checks: () => Checks): Disposable[] {
  const grades = new GradesView();
  void welcomeToNewProject(state);
  const handlers = {
    'rvlab.newProject': () => createProject(state),
    'rvlab.check': () => checks().checkTaskInFront(),
    'rvlab.pack': () => packProject(checks()),
    'rvlab.grade': () => gradeSubmissions(grades),
  };
  const registered = Object.entries(handlers).map(([name, handler]) =>
    commands.registerCommand(name, () =>
      whenTrusted(handler).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        void window.showErrorMessage(asNotification(error.message));
      }),
    ),
  );
  return [grades, ...registered];
}
