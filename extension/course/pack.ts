import { filesWritten } from '#editor/files';
import { handOver } from '#editor/projects';
import { basename, dirname, join } from '#host/paths';
import { commands, ProgressLocation, window, workspace } from 'vscode';
import { placeOfStep } from '../../analysis/findings/explanation';
import { count, listed } from '../../base/support/wording';
import { type Problem, reportOf } from '../../base/text/problems';
import { failingTasks, isProject, pack } from '../../course/pack';
import { disk } from '../../host/disk';
import { configsBelow } from '../../host/find-configs';
import { filesBelow } from '../../host/find-files';
import { foldersUpFrom, isAssemblyPath } from '../../toolchain/project/file-access';
import type { Checks } from '../checks/checks';
import { pathInSight, pathOf, saveSources, uriOf, workspaceRoots } from '../documents';
import { asNotification } from '../notifications';
import { chooseFolder } from './choose-folder';

function projectAround(path: string): string | undefined {
  return foldersUpFrom(dirname(path)).find(
    (folder) => workspace.getWorkspaceFolder(uriOf(folder)) && isProject(folder),
  );
}

/** Also one above the workspace, as when only its `programs` folder is open. */
function projectInEditor(): string | undefined {
  const path = pathInSight();
  if (path === undefined) return undefined;
  const above = /^(.*)[\\/](?:programs|configs)[\\/]/.exec(path)?.[1];
  return projectAround(path) ?? (above !== undefined && isProject(above) ? above : undefined);
}

/** The project of the file in the editor, or else one of the workspace. */
async function chooseProject(): Promise<string | undefined> {
  const active = projectInEditor();
  if (active !== undefined) return active;
  const sources = workspaceRoots().flatMap((root) => filesBelow(root, isAssemblyPath));
  const items = [...new Set(sources.flatMap((path) => projectAround(path) ?? []))].map((path) => ({
    label: basename(path),
    description: path,
  }));
  if (items.length === 0) return chooseFolder('Pack', 'The project to pack').then((folder) => folder && pathOf(folder));
  const chosen =
    items.length === 1
      ? items[0]
      : await window.showQuickPick(items, { placeHolder: 'Which project should be packed?' });
  return chosen?.description;
}

function refusals(problems: readonly Problem[]): string | undefined {
  if (problems.length === 0) return undefined;
  const [first, ...others] = problems.map((problem) => reportOf(problem));
  const places = [...new Set(others.map(placeOfStep))].filter((place) => place !== placeOfStep(first));
  const named = [...places.slice(0, 4), ...(places.length > 4 ? [count(places.length - 4, 'more line')] : [])];
  const more = places.length > 0 ? ` It would not take ${listed(named, 'and')} either.` : '';
  return `The course's assembler would not take ${placeOfStep(first)}: ${first.message}${more}`;
}

export async function packProject(checks: Checks): Promise<void> {
  const folder = await chooseProject();
  if (folder === undefined) return;
  await workspace.textDocuments.find(({ uri }) => pathOf(uri) === join(folder, 'CONTRIBUTIONS.md'))?.save();
  if (!(await saveSources())) return;
  const { path, problems, contributions } = pack(folder);
  await filesWritten();
  await handOver(uriOf(path));
  const reports = await window.withProgress(
    { location: ProgressLocation.Notification, title: 'Checking the tasks' },
    () => checks.reportsOn(configsBelow([folder], disk).map((config) => config.path)),
  );
  const made = `Made ${workspace.asRelativePath(uriOf(path))}.`;
  const offers = [
    { warning: failingTasks(reports), title: 'Show Checks', command: 'workbench.view.testing.focus' },
    { warning: refusals(problems), title: 'Show Problems', command: 'workbench.actions.view.problems' },
  ].filter(({ warning }) => warning);
  const warnings = [...offers.map(({ warning }) => warning), contributions].filter(Boolean);
  if (warnings.length === 0) return void window.showInformationMessage(made);
  // Without a button, VS Code shows only the first line.
  const chosen = await window.showWarningMessage(asNotification([made, ...warnings].join(' ')), ...offers, {
    title: 'Close',
    command: '',
    warning: '',
  });
  if (chosen?.command) await commands.executeCommand(chosen.command);
}
