import { execFileSync, spawn } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { freePort, installCodeServer, profileOptions, serverOptions, VSIX } from '../../scripts/code-server.mjs';
import { folderWith, ROOT, writeFiles } from '../support/files';
import { launchChromium, Workbench } from '../support/workbench';

export { launchChromium, SMALL_SCREEN } from '../support/workbench';

const SETTINGS = {
  'workbench.colorTheme': 'Default Dark Modern',
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'security.workspace.trust.startupPrompt': 'never',
  // The extension has to save files by itself.
  'debug.saveBeforeStart': 'none',
  'terminal.integrated.gpuAcceleration': 'off',
};

async function packExtension(scratch, { manifest, files }) {
  const cwd = join(scratch, 'other');
  writeFiles(cwd, {
    'package.json': {
      name: 'other',
      publisher: 'test',
      version: '0.0.0',
      engines: { vscode: '^1.91.0' },
      main: 'main.js',
      ...manifest,
    },
    '.vscodeignore': '',
    ...files,
  });
  const packagePath = join(scratch, 'other.vsix');
  await createVSIX({ cwd, packagePath, dependencies: false, allowMissingRepository: true, skipLicense: true });
  return packagePath;
}

function removeActivationEvents(profile, kinds) {
  const folder = readdirSync(join(profile, 'extensions')).find((name) => name.startsWith('rvlab.'));
  const path = join(profile, 'extensions', folder, 'package.json');
  const manifest = JSON.parse(readFileSync(path, 'utf8'));
  const activationEvents = manifest.activationEvents.filter((event) => !kinds.includes(event.split(':')[0]));
  writeFileSync(path, JSON.stringify({ ...manifest, activationEvents }));
}

/** Runs code-server for the tests of one file, and gives a function that opens a copy of the samples in it. */
export function useVsCode({
  otherExtension,
  asksForTrust,
  withoutEvents = [],
  showsMachine = false,
  settings = {},
  viewport = { width: 1400, height: 900 },
} = {}) {
  let profile, server, browser, host;

  beforeAll(async () => {
    const launcher = installCodeServer();
    profile = mkdtempSync(join(tmpdir(), 'rvlab-profile-'));
    const options = profileOptions(profile, {
      ...SETTINGS,
      ...settings,
      ...(!showsMachine && { 'rvlab.machineView.openWithSession': false }),
    });
    const extensions = otherExtension ? [VSIX, await packExtension(profile, otherExtension)] : [VSIX];
    execFileSync(launcher, [...options, ...extensions.flatMap((path) => ['--install-extension', path])]);
    removeActivationEvents(profile, withoutEvents);
    const port = await freePort();
    host = `127.0.0.1:${port}`;
    server = spawn(launcher, [...options, ...serverOptions(port, asksForTrust), '--auth', 'none'], {
      detached: true,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    await new Promise((resolve, reject) => {
      server.stdout.on('data', (data) => String(data).includes('HTTP server listening') && resolve());
      server.on('exit', () => reject(new Error('code-server ended before it listened')));
    });
    browser = await launchChromium();
  });

  afterAll(async () => {
    await browser?.close();
    if (server) process.kill(-server.pid, 'SIGKILL');
    if (profile) rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  });

  return async (files = {}, { samplesIn = ['.'], workspaceFile, onlyFile, prepare } = {}) => {
    const folder = join(folderWith(), 'course-project');
    for (const project of samplesIn)
      for (const name of ['configs', 'programs'])
        cpSync(join(ROOT, name), join(folder, project, name), { recursive: true });
    prepare?.(folder);
    writeFiles(folder, files);
    const page = await browser.newPage({ viewport });
    const workbench = new Workbench(page, folder, profile);
    onTestFinished(async ({ task }) => {
      if (task.result?.state === 'fail')
        await workbench.screenshot(`failed-${task.name.replace(/\W+/g, '-').slice(0, 30)}`);
      // Leaving the page ends its extension host, whose machine would otherwise run on beside the next test.
      await page.goto('about:blank');
      await page.close();
    });
    const payload = JSON.stringify([['openFile', `vscode-remote://${host}${join(folder, onlyFile ?? '')}`]]);
    const query = onlyFile
      ? { ew: true, payload }
      : workspaceFile
        ? { workspace: join(folder, workspaceFile) }
        : { folder };
    await page.goto(`http://${host}/?${new URLSearchParams(query)}`);
    const shown = onlyFile ? '.editor-instance .view-line' : '.explorer-folders-view .monaco-list-row';
    await page.locator(shown).first().waitFor({ timeout: 60_000 });
    return workbench;
  };
}
