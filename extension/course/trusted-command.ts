import { commands, type Disposable, window, workspace } from 'vscode';
import { filesRead } from '#editor/files';
import { UserError } from '../../base/support/user-error';
import { asNotification } from '../notifications';

/** VS Code itself holds back debugging and tests in Restricted Mode. These commands write files, or run a kernel. */
export function registerTrusted(name: string, action: () => Promise<void>): Disposable {
  return commands.registerCommand(name, async () => {
    try {
      if (!workspace.isTrusted)
        throw new UserError('This command needs a trusted workspace. Run Workspaces: Manage Workspace Trust.');
      await filesRead();
      await action();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      void window.showErrorMessage(asNotification(error.message));
    }
  });
}
