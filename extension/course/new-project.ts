import { commands, Uri, window, workspace } from 'vscode';
import { count } from '../../base/support/wording';
import { newProject } from '../../course/new-project';
import { workspaceRoots } from '../documents';
import { chooseFolder } from './choose-folder';

export async function createProject(): Promise<void> {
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
