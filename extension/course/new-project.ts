import { commands, type Memento, Uri, window, workspace } from 'vscode';
import { count } from '../../base/support/wording';
import { courseNamed } from '../../course/courses';
import { newProject } from '../../course/new-project';
import { newStarter, STARTERS } from '../../course/starters';
import { workspaceRoots } from '../documents';
import { chooseCourse } from './choose-course';
import { chooseFolder } from './choose-folder';

/** The folder whose README is to be shown by the window that opens it. */
const JUST_MADE = 'justMade';

const showReadme = (folder: Uri): Thenable<unknown> =>
  commands.executeCommand('markdown.showPreview', Uri.joinPath(folder, 'README.md'));

export async function createProject(state: Memento): Promise<void> {
  const starters = STARTERS.map((starter) => ({ label: starter.title, detail: starter.summary, starter }));
  const item = await chooseCourse('What is the project for?', undefined, starters);
  const subject = item?.course === undefined ? item?.starter : courseNamed(item.course);
  if (!subject) return;
  const folder = await chooseFolder(
    'Create Project Here',
    'A folder for the new project. No file in it is overwritten.',
  );
  if (!folder) return;
  const { created, kept } =
    'board' in subject ? newStarter(folder.fsPath, subject) : newProject(folder.fsPath, subject);
  if (!workspace.getWorkspaceFolder(folder)) {
    await state.update(JUST_MADE, folder.fsPath);
    return commands.executeCommand('vscode.openFolder', folder, { forceNewWindow: workspaceRoots().length > 0 });
  }
  await showReadme(folder);
  void window.showInformationMessage(
    `Made ${count(created.length, 'file')}${kept.length > 0 ? `, and kept ${kept.length} that existed` : ''}.`,
  );
}

export async function welcomeToNewProject(state: Memento): Promise<void> {
  const folder = state.get<string>(JUST_MADE);
  if (folder === undefined || !workspaceRoots().includes(folder)) return;
  await state.update(JUST_MADE, undefined);
  await showReadme(Uri.file(folder));
}
