import { filesRead } from '#editor/files';
import { newDebugAdapter } from '#editor/services';
import { basename, extname, relative, resolve } from '#host/paths';
import {
  commands,
  debug,
  type DebugAdapterDescriptorFactory,
  type DebugConfiguration,
  type DebugConfigurationProvider,
  DebugConfigurationProviderTriggerKind,
  type DebugSession,
  type Disposable,
  Uri,
  workspace,
  type WorkspaceFolder,
} from 'vscode';
import { groupBy } from '../../base/support/group-by';
import { disk } from '../../host/disk';
import { configsBelow } from '../../host/find-configs';
import { editorInSight, pathInSight, pathOf, saveSources, uriOf } from '../documents';
import { chooseTarget, noteCheck, type Target } from './choose-target';
import type { MachineSession } from './machine-session';

function configurationFor(target: Target): DebugConfiguration {
  const [path] = ['config' in target ? target.config : target.program].flat();
  const name = 'config' in target && target.check ? `Check ${target.check}` : basename(path, extname(path));
  return { type: 'rvlab', request: 'launch', name, ...target };
}

async function listConfigurations(folder: WorkspaceFolder | undefined): Promise<DebugConfiguration[]> {
  if (!folder) return [];
  await filesRead();
  const paths = configsBelow([pathOf(folder.uri)], disk).map(({ path }) =>
    relative(pathOf(folder.uri), path).replaceAll('\\', '/'),
  );
  const namesakes = groupBy(paths, (path) => basename(path));
  return paths.map((path) => ({
    ...configurationFor({ config: `\${workspaceFolder}/${path}` }),
    ...(namesakes.get(basename(path))?.length !== 1 && { name: path }),
  }));
}

const PATH_KEYS = ['config', 'program', 'cwd'];

function changePaths(configuration: Partial<DebugConfiguration>, change: (path: string) => string): void {
  const changed = (path: unknown): unknown => (typeof path === 'string' && path !== '' ? change(path) : path);
  for (const key of PATH_KEYS) {
    const given: unknown = configuration[key];
    if (given !== undefined) configuration[key] = Array.isArray(given) ? given.map(changed) : changed(given);
  }
}

/** In a virtual workspace, VS Code would put in the label that it shows for a file, which need not be its path. */
function withVirtualPaths(path: string, folder: WorkspaceFolder): string {
  return path
    .replace('${workspaceFolder}', () => pathOf(folder.uri))
    .replace('${file}', (variable) => pathInSight() ?? variable);
}

/** The last entry of `launch.json` that named nothing to run. Its options also hold for the next file. */
let openEntry: Partial<DebugConfiguration> = {};

/** A configuration that names nothing to run, such as the empty one of F5, is about the file in the editor. */
export async function resolveDebugConfiguration(
  folder: WorkspaceFolder | undefined,
  given: Partial<DebugConfiguration>,
): Promise<DebugConfiguration | undefined> {
  if (!(await saveSources())) return undefined;
  const configuration = {
    internalConsoleOptions: 'openOnSessionStart',
    suppressMultipleSessionWarning: true,
    ...given,
    type: 'rvlab',
    isExtension: true,
    resolvedAt: performance.now(),
  };
  if (folder && folder.uri.scheme !== 'file') changePaths(configuration, (path) => withVirtualPaths(path, folder));
  if (given.config !== undefined || given.program !== undefined) return configuration as unknown as DebugConfiguration;
  openEntry = given;
  const target = await chooseTarget(editorInSight()?.document);
  return target && { ...configurationFor(target), ...configuration };
}

const provider: DebugConfigurationProvider = {
  provideDebugConfigurations: async (folder) => [
    { type: 'rvlab', request: 'launch', name: 'RV Lab: current file' },
    ...(await listConfigurations(folder)),
  ],

  resolveDebugConfiguration,

  resolveDebugConfigurationWithSubstitutedVariables(folder, configuration) {
    if (folder) changePaths(configuration, (path) => resolve(pathOf(folder.uri), path));
    if (configuration.check !== undefined) noteCheck(configuration as unknown as Target);
    return configuration;
  },
};

export async function launch(target: Target, options: Partial<DebugConfiguration> = {}): Promise<void> {
  const [path] = ['config' in target ? target.config : target.program].flat();
  await debug.startDebugging(
    workspace.getWorkspaceFolder(uriOf(path)),
    { ...configurationFor(target), ...options },
    { noDebug: options.noDebug === true },
  );
}

export async function launchInFront(): Promise<void> {
  const target = await chooseTarget(editorInSight()?.document);
  // Under the entry's name, Restart would choose the file again.
  if (target) await launch(target, { ...openEntry, name: configurationFor(target).name, noDebug: false });
}

export async function relaunch(session: DebugSession, changes: Partial<DebugConfiguration>): Promise<void> {
  // VS Code's own keys, which begin with underscores, belong to the old session.
  const kept = Object.entries(session.configuration).filter(([key]) => !key.startsWith('__'));
  await debug.startDebugging(session.workspaceFolder, {
    ...Object.fromEntries(kept),
    ...changes,
  } as DebugConfiguration);
}

/** A button gives the file as a `Uri`, and a code lens as text. */
async function start(file: unknown, noDebug: boolean): Promise<void> {
  const uri = typeof file === 'string' ? Uri.parse(file) : file;
  const elf = uri instanceof Uri && /\.elf$/i.test(uri.path) ? uri : undefined;
  const document = uri instanceof Uri && !elf ? await workspace.openTextDocument(uri) : editorInSight()?.document;
  if (!(await saveSources())) return;
  const target = elf ? { program: pathOf(elf) } : await chooseTarget(document);
  if (target) await launch(target, { noDebug });
}

/**
 * A new run takes the place of those that were there when it was asked for. So the runs of one compound stay side by
 * side, and a Restart, which starts no adapter, ends none.
 */
function replacingOldRuns(machine: MachineSession): DebugAdapterDescriptorFactory {
  const startedAt = new WeakMap<DebugSession, number>();
  return {
    async createDebugAdapterDescriptor(session, executable) {
      startedAt.set(session, performance.now());
      const old = machine.all.filter((other) => (startedAt.get(other) ?? 0) < Number(session.configuration.resolvedAt));
      await Promise.all(old.map(async (other) => debug.stopDebugging(other)));
      return newDebugAdapter(executable);
    },
  };
}

export function registerLaunching(machine: MachineSession): Disposable[] {
  return [
    debug.registerDebugConfigurationProvider('rvlab', provider),
    debug.registerDebugConfigurationProvider(
      'rvlab',
      { provideDebugConfigurations: listConfigurations },
      DebugConfigurationProviderTriggerKind.Dynamic,
    ),
    debug.registerDebugAdapterDescriptorFactory('rvlab', replacingOldRuns(machine)),
    commands.registerCommand('rvlab.debug', (uri: unknown) => start(uri, false)),
    commands.registerCommand('rvlab.run', (uri: unknown) => start(uri, true)),
  ];
}
