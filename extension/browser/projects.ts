import { commands, type Disposable, Uri, window, workspace } from 'vscode';
import { UserError } from '../../base/support/user-error';

export const canStartCompilers = false;

function complaintAbout(name: string): string | undefined {
  const parts = name.trim().split(/[\\/]/);
  return parts.some((part) => part.startsWith('.')) || /[:*?"<>|]/.test(name)
    ? 'A name cannot begin with a dot, or hold any of : * ? " < > |'
    : undefined;
}

/** A page can write only to the folders that are open in it. */
export async function chooseProjectFolder(): Promise<Uri | undefined> {
  const { workspaceFolders: folders = [] } = workspace;
  if (folders.length === 0) throw new UserError('Open a folder first. The new project is made in it.');
  const parent = folders.length === 1 ? folders[0] : await window.showWorkspaceFolderPick();
  const name =
    parent &&
    (await window.showInputBox({
      prompt: `A folder for the new project. Leave this empty for ${parent.name} itself. No file is overwritten.`,
      value: 'my-project',
      validateInput: complaintAbout,
    }));
  return parent && name !== undefined ? Uri.joinPath(parent.uri, name.trim().replaceAll('\\', '/')) : undefined;
}

/** The Explorer's command is the only way for an extension to start a download, and it takes the selected file. */
export async function handOver(zip: Uri): Promise<void> {
  await commands.executeCommand('revealInExplorer', zip);
  await commands.executeCommand('explorer.download');
}

export const registerOwnCommands = (): Disposable[] => [];
