import { commands, type Memento, Uri, window, workspace } from 'vscode';
import { filesWritten } from '#editor/files';
import { canStartCompilers, chooseProjectFolder } from '#editor/projects';
import { count } from '../../base/support/wording';
import { courseNamed } from '../../course/courses';
import { newProject } from '../../course/new-project';
import { newStarter, STARTERS } from '../../course/starters';
import { pathOf, uriOf, workspaceRoots } from '../documents';
import { chooseCourse } from './choose-course';

/** The folder whose README is to be shown by the window that opens it. */
const JUST_MADE = 'justMade';

/** As text where VS Code has no preview. */
function showReadme(folder: Uri): Thenable<unknown> {
  const readme = Uri.joinPath(folder, 'README.md');
  return commands.executeCommand('markdown.showPreview', readme).then(undefined, () => window.showTextDocument(readme));
}

export async function createProject(state: Memento): Promise<void> {
  const starters = STARTERS.filter(({ needsCompiler }) => canStartCompilers || !needsCompiler).map((starter) => ({
    label: starter.title,
    detail: starter.summary,
    starter,
  }));
  const item = await chooseCourse('What is the project for?', undefined, starters);
  const subject = item?.course === undefined ? item?.starter : courseNamed(item.course);
  if (!subject) return;
  const folder = await chooseProjectFolder();
  if (!folder) return;
  const { created, kept } =
    'board' in subject ? newStarter(pathOf(folder), subject) : newProject(pathOf(folder), subject);
  await filesWritten();
  if (!workspace.getWorkspaceFolder(folder)) {
    await state.update(JUST_MADE, pathOf(folder));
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
  await showReadme(uriOf(folder));
}
