import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, cpSync, existsSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, it, onTestFinished } from 'vitest';
import { folderWith, ROOT } from '../support/files';
import { lacks } from '../support/tools';

/** The build for Windows from conda-forge. */
function windowsNode() {
  const prefix = join(ROOT, '.cache/windows-node');
  const node = join(prefix, 'node.exe');
  const create = 'create --yes --quiet --no-deps --platform win-64 --channel conda-forge nodejs=20'.split(' ');
  if (!existsSync(node)) execFileSync('micromamba', [...create, '--prefix', prefix]);
  return node;
}

it.skipIf(lacks('wine', 'micromamba'))("the command, the adapter and the server work on Windows' Node", () => {
  const prefix = folderWith();
  const env = {
    ...process.env,
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
    LC_ALL: 'C.UTF-8',
  };
  onTestFinished(() => void spawnSync('wineserver', ['-k'], { env }));
  const wine = (...args) => {
    // Node cannot use a pipe that was made outside Wine.
    const log = openSync(join(prefix, 'log'), 'w+');
    const { status } = spawnSync('wine', args, { env, stdio: [log, log, log], timeout: 240_000 });
    closeSync(log);
    expect(status, readFileSync(join(prefix, 'log'), 'utf8')).toBe(0);
  };
  wine('winecfg', '-v', 'win10');
  const home = join(prefix, 'drive_c/Übung 1');
  cpSync(join(ROOT, 'dist'), join(home, 'dist'), { recursive: true });
  const entryPoints = [join(import.meta.dirname, 'inside.mjs')];
  buildSync({ entryPoints, bundle: true, platform: 'node', outfile: join(home, 'inside.js') });
  wine(windowsNode(), 'C:\\Übung 1\\inside.js');

  const { run, check, pack, grade, ...rest } = JSON.parse(readFileSync(join(home, 'seen.json'), 'utf8'));
  expect(run).toEqual({ status: 0, stdout: expect.stringContaining('Hello from user mode') });
  expect(JSON.parse(check.stdout)).toMatchObject([
    { task: 'interrupts', passed: true },
    { task: 'polling', passed: true },
  ]);
  expect(pack).toEqual({ status: 0, stdout: expect.stringMatching(/^submissions\\submission_\w+\.zip/) });
  expect(JSON.parse(grade.stdout)).toMatchObject([{ passed: true, total: 38 }]);
  expect(rest).toEqual({
    platform: 'win32',
    debug: { isAsSpelt: true, isAtLine: true, standing: { holdsFile: true, isOutdated: false, state: 'stopped' } },
    diagnostics: ['unknown-csr'],
  });
});
