// Opens VS Code with the extension on a copy of the sample tasks.
import { execFileSync, execSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, installCodeServer, profileOptions, ROOT, serverOptions, VSIX } from './code-server.mjs';
import { copySamples } from './samples.mjs';

const SAMPLES = join(ROOT, '.cache/samples');

/** Through a shell, since `npm` and `code` are batch files on Windows. */
const shell = (command) => execSync(command, { cwd: ROOT, stdio: 'inherit' });

function openDesktop() {
  shell('npm run build');
  shell(`code --new-window "--extensionDevelopmentPath=${ROOT}" "${SAMPLES}"`);
}

async function openInBrowser() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error(
      "Install VS Code and put its 'code' command on PATH. The fallback, code-server, needs Linux on x64.",
    );
  }
  shell('npm run package');
  console.log("There is no 'code' on PATH, so code-server is used. Its first installation takes a minute or two.");
  const launcher = installCodeServer();
  const profile = profileOptions(join(ROOT, '.cache/profile'));
  execFileSync(launcher, [...profile, '--install-extension', VSIX, '--force'], { stdio: 'inherit' });

  const port = await freePort(8080);
  const password = randomBytes(12).toString('hex');
  const env = { ...process.env, PASSWORD: password, HASHED_PASSWORD: undefined };
  const server = spawn(launcher, [...profile, ...serverOptions(port), '--auth', 'password', SAMPLES], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.kill(signal));
  server.on('exit', (status) => (process.exitCode = status ?? 0));
  server.stdout.on('data', (data) => {
    if (!String(data).includes('HTTP server listening')) return;
    const url = `http://127.0.0.1:${port}/`;
    console.log(
      `\nVS Code is at ${url}\nPassword: ${password}\nPress F5 to run the task that it opens on. Ctrl+C ends the server.`,
    );
    spawn('xdg-open', [url], { stdio: 'ignore', detached: true })
      .on('error', () => {})
      .unref();
  });
}

try {
  if (!existsSync(join(ROOT, 'node_modules'))) shell('npm ci');
  copySamples(SAMPLES);
  if (spawnSync('code --version', { shell: true }).status === 0) openDesktop();
  else await openInBrowser();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
