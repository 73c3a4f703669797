import { basename, dirname, join } from 'node:path';
import { Uri, window, workspace } from 'vscode';
import { count } from '../../base/support/wording';
import { reportOf } from '../../base/text/problems';
import { isProject, pack } from '../../course/pack';
import { filesBelow } from '../../host/find-files';
import { foldersUpFrom, isAssemblyPath } from '../../toolchain/project/file-access';
import { saveSources, workspaceRoots } from '../documents';
import { asNotification } from '../notifications';
import { chooseFolder } from './choose-folder';

function projectAround(path: string): string | undefined {
  return foldersUpFrom(dirname(path)).find(
    (folder) => workspace.getWorkspaceFolder(Uri.file(folder)) && isProject(folder),
  );
}

/** Also one above the workspace, as when only its `programs` folder is open. */
function projectInEditor(): string | undefined {
  const path = window.activeTextEditor?.document.fileName;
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
  if (items.length === 0) return (await chooseFolder('Pack', 'The project to pack'))?.fsPath;
  const chosen =
    items.length === 1
      ? items[0]
      : await window.showQuickPick(items, { placeHolder: 'Which project should be packed?' });
  return chosen?.description;
}

export async function packProject(): Promise<void> {
  const folder = await chooseProject();
  if (folder === undefined || !(await saveSources())) return;
  await workspace.textDocuments.find(({ fileName }) => fileName === join(folder, 'CONTRIBUTIONS.md'))?.save();
  const { path, problems, lacksContributions } = pack(folder);
  const made = `Made ${workspace.asRelativePath(path)}.`;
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
