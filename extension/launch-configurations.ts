import { basename, extname, relative, resolve } from 'node:path';
import {
  commands,
  debug,
  type DebugConfiguration,
  type DebugConfigurationProvider,
  DebugConfigurationProviderTriggerKind,
  type Disposable,
  Uri,
  window,
  workspace,
  type WorkspaceFolder,
} from 'vscode';
import { disk } from '../host/disk';
import { configsBelow } from '../host/find-configs';
import { isConfigDocument } from './active-config';
import { chooseTarget, isAssemblyDocument, type Target } from './choose-target';

function configurationFor(target: Target): DebugConfiguration {
  const path = 'config' in target ? target.config : target.program;
  return { type: 'rvlab', request: 'launch', name: basename(path, extname(path)), ...target };
}

/** The adapter reads files from disk. VS Code itself saves only one editor group, and only if a setting says so. */
export async function saveSources(): Promise<boolean> {
  const unsaved = workspace.textDocuments.filter(
    (document) =>
      document.isDirty && !document.isUntitled && (isAssemblyDocument(document) || isConfigDocument(document)),
  );
  const saved = await Promise.all(unsaved.map(async (document) => (await document.save()) || !document.isDirty));
  return saved.every(Boolean);
}

function listConfigurations(folder: WorkspaceFolder | undefined): DebugConfiguration[] {
  if (!folder) return [];
  return configsBelow([folder.uri.fsPath], disk).map(({ path }) =>
    configurationFor({ config: `\${workspaceFolder}/${relative(folder.uri.fsPath, path).replaceAll('\\', '/')}` }),
  );
}

/** A configuration that names nothing to run, such as the empty one of F5, is about the file in the editor. */
async function resolveDebugConfiguration(
  _folder: unknown,
  given: Partial<DebugConfiguration>,
): Promise<DebugConfiguration | undefined> {
  if (!(await saveSources())) return undefined;
  const configuration = { internalConsoleOptions: 'openOnSessionStart', ...given, type: 'rvlab' };
  if (given.config !== undefined || given.program !== undefined) return configuration as DebugConfiguration;
  const target = await chooseTarget(window.activeTextEditor?.document);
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
      const path: unknown = configuration[key];
      if (folder && typeof path === 'string' && path !== '') configuration[key] = resolve(folder.uri.fsPath, path);
    }
    return configuration;
  },
};

/** A button gives the file as a `Uri`, and a code lens as text. */
async function start(file: unknown, noDebug: boolean): Promise<void> {
  const uri = typeof file === 'string' ? Uri.parse(file) : file;
  const elf = uri instanceof Uri && /\.elf$/i.test(uri.path) ? uri : undefined;
  const document =
    uri instanceof Uri && !elf ? await workspace.openTextDocument(uri) : window.activeTextEditor?.document;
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
    // VS Code picks F5's debugger by language. This second type claims JSON, and is enabled only on our configs.
    debug.registerDebugConfigurationProvider('rvlab-config', {
      resolveDebugConfiguration,
    }),
    commands.registerCommand('rvlab.debug', (uri: unknown) => start(uri, false)),
    commands.registerCommand('rvlab.run', (uri: unknown) => start(uri, true)),
  ];
}
