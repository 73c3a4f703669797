import {
  getService,
  IDialogService,
  IModelService,
  INotificationService,
  ITextFileService,
  IWorkingCopyService,
} from '@codingame/monaco-vscode-api';
import { triggerDownload, triggerUpload } from '@codingame/monaco-vscode-api/vscode/vs/base/browser/dom';
import {
  Action2,
  MenuId,
  registerAction2,
} from '@codingame/monaco-vscode-api/vscode/vs/platform/actions/common/actions';
import { zipSync } from 'fflate';
import { dirname } from '../host/browser/paths';
import { areSameBytes, utf8Of } from '../base/support/bytes';
import { messageOf, UserError } from '../base/support/user-error';
import { count } from '../base/support/wording';
import { asNotification } from '../extension/notifications';
import { nameInProject, pathInProject, PROJECT } from './project';
import { filesInZip } from './project-zip';
import type { Tree } from './storage/tree';

export const DOWNLOAD = 'rvlab.downloadProject';

const MOST_NAMED = 8;

/** As the editors show them, since this is also the way out when saving fails. */
async function currentFiles(project: Tree): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  for (const [path, { content }] of project.below(PROJECT.path))
    if (content !== 'folder') files.set(nameInProject(path), content);
  const models = await getService(IModelService);
  for (const { resource } of (await getService(IWorkingCopyService)).dirtyWorkingCopies) {
    // The library's declarations lack the type of a model.
    const model = models.getModel(resource) as { getValue(): string } | null;
    if (model && resource.scheme === PROJECT.scheme) files.set(nameInProject(resource.path), utf8Of(model.getValue()));
  }
  return files;
}

async function download(project: Tree): Promise<void> {
  triggerDownload(zipSync(Object.fromEntries(await currentFiles(project))), 'rvlab-project.zip');
}

function refuseClashes(project: Tree, files: ReadonlyMap<string, Uint8Array>): void {
  const contentOf = (name: string): unknown => files.get(name) ?? project.nodes.get(pathInProject(name))?.content;
  for (const name of files.keys()) {
    if (project.nodes.get(pathInProject(name))?.content === 'folder')
      throw new UserError(`Its file ${name} has the name of a folder here.`);
    for (let folder = dirname(name); folder !== '.'; folder = dirname(folder))
      if (contentOf(folder) instanceof Uint8Array) throw new UserError(`Its folder ${folder} has the name of a file.`);
  }
}

/** Gives how many files have changed, or nothing if the user keeps the old ones. */
async function unpack(zip: File, project: Tree): Promise<number | undefined> {
  const old = await currentFiles(project);
  const files = await filesInZip(
    zip,
    [...old.keys()].map((name) => name.split('/')[0]),
  );
  refuseClashes(project, files);
  const differing = [...files].filter(
    ([name, bytes]) => !old.has(name) || !areSameBytes(old.get(name) ?? bytes, bytes),
  );
  const replaced = differing.map(([name]) => name).filter((name) => old.has(name));
  if (replaced.length > 0) {
    const rest = replaced.length > MOST_NAMED ? [`and ${replaced.length - MOST_NAMED} more`] : [];
    const { confirmed } = await (
      await getService(IDialogService)
    ).confirm({
      message: `Replace ${count(replaced.length, 'file')} here by what the zip has?`,
      detail: [...replaced.slice(0, MOST_NAMED), ...rest].join('\n'),
      primaryButton: 'Replace',
    });
    if (!confirmed) return undefined;
  }
  await project.save(new Map(differing.map(([name, bytes]) => [pathInProject(name), bytes])));
  const textFiles = await getService(ITextFileService);
  for (const name of replaced) await textFiles.files.get(PROJECT.with({ path: pathInProject(name) }))?.revert();
  return differing.length;
}

async function upload(project: Tree): Promise<void> {
  const zip = (await triggerUpload())?.[0];
  if (!zip) return;
  const notifications = await getService(INotificationService);
  try {
    const changed = await unpack(zip, project);
    if (changed === undefined) return;
    const outcome = changed === 0 ? 'The project has all the files of' : `Took ${count(changed, 'file')} from`;
    notifications.info(asNotification(`${outcome} ${zip.name}.`));
  } catch (error) {
    notifications.error(asNotification(`Nothing was taken from ${zip.name}. ${messageOf(error)}`));
  }
}

function register(id: string, title: string, run: () => Promise<void>): void {
  const menu = [MenuId.MenubarFileMenu, MenuId.ExplorerContext].map((id) => ({ id, group: '5b_importexport' }));
  registerAction2(
    class extends Action2 {
      readonly run = (): void => void run();

      constructor() {
        super({
          id,
          title: { value: title, original: title },
          category: { value: 'RV Lab', original: 'RV Lab' },
          f1: true,
          menu,
        });
      }
    },
  );
}

export function registerZipCommands(project: Tree): void {
  register(DOWNLOAD, 'Download Project as Zip', () => download(project));
  register('rvlab.uploadProject', 'Upload Project from Zip…', () => upload(project));
}
