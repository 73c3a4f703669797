import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');
export const VSIX = join(ROOT, 'rvlab.vsix');

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'chat.disableAIFeatures': true,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
};

/** Installs code-server unless it is there already, and gives its launcher. */
export function installCodeServer() {
  const folder = process.env.RVLAB_VSCODE_DIR ?? join(ROOT, '.cache/code-server');
  execFileSync('bash', [join(ROOT, 'scripts/install-vscode'), folder], { stdio: 'inherit' });
  return join(folder, 'code-server');
}

/** The options that keep all of code-server's state in one folder. Existing settings are left alone. */
export function profileOptions(folder, settings = {}) {
  mkdirSync(join(folder, 'data/User'), { recursive: true });
  try {
    writeFileSync(join(folder, 'data/User/settings.json'), JSON.stringify({ ...SETTINGS, ...settings }), {
      flag: 'wx',
    });
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
  }
  return [
    '--config',
    join(folder, 'config.yaml'),
    '--user-data-dir',
    join(folder, 'data'),
    '--extensions-dir',
    join(folder, 'extensions'),
  ];
}

export function serverOptions(port, asksForTrust = false) {
  return [
    '--bind-addr',
    `127.0.0.1:${port}`,
    '--disable-telemetry',
    '--disable-update-check',
    ...(asksForTrust ? [] : ['--disable-workspace-trust']),
  ];
}

/** `preferred` if it is free, or else any free port. */
export function freePort(preferred = 0) {
  return new Promise((resolve, reject) => {
    const server = createServer().once('error', (error) => (preferred ? resolve(freePort()) : reject(error)));
    server.listen(preferred, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}
