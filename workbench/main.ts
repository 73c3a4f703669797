import {
  getService,
  IEditorGroupsService,
  IEditorService,
  IFileService,
  initialize,
  IStorageService,
  ITextFileService,
  IWorkingCopyService,
} from '@codingame/monaco-vscode-api';
import { ExtensionHostKind, registerExtension } from '@codingame/monaco-vscode-api/extensions';
import { URI } from '@codingame/monaco-vscode-api/vscode/vs/base/common/uri';
import { registerCustomProvider, RegisteredFileSystemProvider } from '@codingame/monaco-vscode-files-service-override';
import { utf8Of } from '../base/support/bytes';
import { messageOf } from '../base/support/user-error';
import { besideScript, type Content, loadContent } from './content';
import { pathInProject, PROJECT } from './project';
import { makeSearchable } from './search';
import { services } from './services';
import { Database, reasonOf, siteName } from './storage/database';
import { TreeProvider } from './storage/provider';
import { showStorage } from './storage/status';
import { Tree } from './storage/tree';
import { registerZipCommands } from './zip-commands';

const USER_DATA = URI.from({ scheme: 'vscode-userdata', path: '/' });

const SETTINGS = {
  'window.autoDetectColorScheme': true,
  // A tablet has no F1.
  'window.commandCenter': true,
  'window.menuBarVisibility': 'compact',
  'window.title': '${dirty}${activeEditorShort}${separator}${appName}',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  // Floating, it covers the tabs.
  'debug.toolBarLocation': 'commandCenter',
  'files.autoSave': 'afterDelay',
  'json.schemaDownload.enable': false,
};

function addRvLab({ manifest, extensionFiles }: Content): void {
  const { registerFileUrl } = registerExtension(manifest, ExtensionHostKind.LocalWebWorker, { system: true });
  for (const name of extensionFiles) registerFileUrl(name, besideScript(`extension/${name}`));
}

async function guardUnsavedEdits(provider: TreeProvider): Promise<void> {
  const [{ files }, workingCopies] = [await getService(ITextFileService), await getService(IWorkingCopyService)];
  provider.hasUnsavedEdits = (uri): boolean => workingCopies.isDirty(uri);
  for (const event of [files.onDidSaveError, files.onDidRevert]) event(({ resource }) => provider.settle(resource));
}

/** A later visit opens on what was open, or else on the first task again. */
async function showFirst(resource: URI): Promise<void> {
  const [editors, storage] = [await getService(IEditorService), await getService(IStorageService)];
  const layout = await getService(IEditorGroupsService);
  await layout.whenRestored;
  // The Machine view is not restored, and leaves its group behind.
  for (const group of layout.groups) if (group.isEmpty && layout.count > 1) layout.removeGroup(group);
  // A page that is being closed has no time left to note it.
  editors.onDidActiveEditorChange(() => storage.flush());
  if (editors.count === 0 && (await (await getService(IFileService)).exists(resource)))
    await editors.openEditor({ resource, options: { pinned: true } });
}

async function start(): Promise<void> {
  let lack: string | undefined;
  const [content, database] = await Promise.all([
    loadContent(),
    Database.open().catch((error: unknown) => void (lack = reasonOf(error))),
  ]);
  const handedOut = Object.entries(content.files).map(([name, text]) => [pathInProject(name), utf8Of(text)] as const);
  const project = new Tree('project', database, new Map(handedOut));
  const editorFiles = new Tree('editor', database, new Map([['/User', 'folder']]));
  await Promise.all([project.load(), editorFiles.load()]);
  const provider = new TreeProvider(PROJECT, project);
  registerCustomProvider(PROJECT.scheme, provider);
  registerCustomProvider(USER_DATA.scheme, new TreeProvider(USER_DATA, editorFiles));
  // Read-only, since what is saved there would be gone with the page.
  registerCustomProvider('file', new RegisteredFileSystemProvider(true));
  addRvLab(content);
  registerZipCommands(project);

  const startFile = PROJECT.with({ path: pathInProject(content.startFile) });
  await initialize(services(), document.body, {
    workspaceProvider: {
      trusted: true,
      workspace: { folderUri: PROJECT, id: encodeURIComponent(siteName()) },
      open: () => Promise.resolve(false),
    },
    defaultLayout: { editors: [{ uri: startFile }] },
    configurationDefaults: SETTINGS,
    productConfiguration: { nameShort: content.title, nameLong: content.title },
  });
  document.getElementById('starting')?.remove();
  await Promise.all([
    showFirst(startFile),
    makeSearchable(project),
    guardUnsavedEdits(provider),
    showStorage(project, lack),
  ]);
}

start().catch((error: unknown) => {
  const note = document.getElementById('starting');
  if (note) note.textContent = `RV Lab cannot start: ${messageOf(error)}. Reload the page, or try a newer browser.`;
  throw error;
});
