import { basename, extname, relative, resolve } from 'node:path';
import {
  commands,
  debug,
  type DebugConfiguration,
  type DebugConfigurationProvider,
  DebugConfigurationProviderTriggerKind,
  type Disposable,
  Uri,
  workspace,
  type WorkspaceFolder,
} from 'vscode';
import { groupBy } from '../base/support/group-by';
import { disk } from '../host/disk';
import { configsBelow } from '../host/find-configs';
import { chooseTarget, type Target } from './choose-target';
import { editorInSight, saveSources } from './documents';

function configurationFor(target: Target): DebugConfiguration {
  const [path] = ['config' in target ? target.config : target.program].flat();
  return { type: 'rvlab', request: 'launch', name: basename(path, extname(path)), ...target };
}

function listConfigurations(folder: WorkspaceFolder | undefined): DebugConfiguration[] {
  if (!folder) return [];
  const paths = configsBelow([folder.uri.fsPath], disk).map(({ path }) =>
    relative(folder.uri.fsPath, path).replaceAll('\\', '/'),
  );
  const namesakes = groupBy(paths, (path) => basename(path));
  return paths.map((path) => ({
    ...configurationFor({ config: `\${workspaceFolder}/${path}` }),
    ...(namesakes.get(basename(path))?.length !== 1 && { name: path }),
  }));
}

/** A configuration that names nothing to run, such as the empty one of F5, is about the file in the editor. */
export async function resolveDebugConfiguration(
  _folder: unknown,
  given: Partial<DebugConfiguration>,
): Promise<DebugConfiguration | undefined> {
  if (!(await saveSources())) return undefined;
  const configuration = { internalConsoleOptions: 'openOnSessionStart', ...given, type: 'rvlab' };
  if (given.config !== undefined || given.program !== undefined) return configuration as DebugConfiguration;
  const target = await chooseTarget(editorInSight()?.document);
  return target && { ...configurationFor(target), ...configuration };
}

const provider: DebugConfigurationProvider = {
  provideDebugConfigurations: (folder) => [
    { type: 'rvlab', request: 'launch', name: 'RV Lab: current file' },
    ...listConfigurations(folder),
  ],

  resolveDebugConfiguration,

  resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
    for (const key of ['config', 'program']) {
      const given: unknown = configuration[key];
      const inFolder = (path: unknown): unknown =>
        folder && typeof path === 'string' && path !== '' ? resolve(folder.uri.fsPath, path) : path;
      if (given !== undefined) configuration[key] = Array.isArray(given) ? given.map(inFolder) : inFolder(given);
    }
    return configuration;
  },
};

/** A button gives the file as a `Uri`, and a code lens as text. */
async function start(file: unknown, noDebug: boolean): Promise<void> {
  const uri = typeof file === 'string' ? Uri.parse(file) : file;
  const elf = uri instanceof Uri && /\.elf$/i.test(uri.path) ? uri : undefined;
  const document = uri instanceof Uri && !elf ? await workspace.openTextDocument(uri) : editorInSight()?.document;
  if (!(await saveSources())) return;
  const target = elf ? { program: elf.fsPath } : await chooseTarget(document);
  if (target)
    await debug.startDebugging(document && workspace.getWorkspaceFolder(document.uri), configurationFor(target), {
      noDebug,
    });
}

export function registerLaunching(): Disposable[] {
  return [
    debug.registerDebugConfigurationProvider('rvlab', provider),
    debug.registerDebugConfigurationProvider(
      'rvlab',
      { provideDebugConfigurations: listConfigurations },
      DebugConfigurationProviderTriggerKind.Dynamic,
    ),
    commands.registerCommand('rvlab.debug', (uri: unknown) => start(uri, false)),
    commands.registerCommand('rvlab.run', (uri: unknown) => start(uri, true)),
  ];
}
