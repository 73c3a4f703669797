import { commands, type Disposable, window, workspace } from 'vscode';
import { UserError } from '../../base/support/user-error';
import { asNotification } from '../notifications';
import { gradeSubmissions } from './grade';
import { createProject } from './new-project';
import { packProject } from './pack';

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
