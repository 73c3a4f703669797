import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { VSIX } from '../../scripts/code-server.mjs';
import { folderWith, ROOT } from '../support/files';

// The outer npm's settings name the checkout, which must play no part.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_(local_)?prefix|package_)/i.test(name)),
);
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

/** A repository of the files as they are now, committed or not. */
function repository() {
  const folder = folderWith();
  for (const file of run(ROOT, 'git', 'ls-files', '-coz', '--exclude-standard').split('\0'))
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  run(folder, 'git', 'init', '-q');
  run(folder, 'git', 'add', '.');
  run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'All files');
  return folder;
}

function tarball() {
  const folder = repository();
  return join(folder, run(folder, 'npm', 'pack', '--silent').trim());
}

it.each([
  ['npm pack', tarball],
  ['a git URL', () => `git+${pathToFileURL(repository()).href}`],
])('a global install from %s makes, runs, lints and checks a project', (_, source) => {
  const [prefix, home] = [folderWith(), folderWith()];
  run(home, 'npm', 'install', '-g', '--prefix', prefix, '--prefer-offline', '--no-audit', source());
  const rvlab = (...args) => run(home, join(prefix, 'bin/rvlab'), ...args);
  rvlab('new', '.', '--solutions');
  expect(rvlab('run', 'configs/task1-systemcalls.json', '--max-cycles', '10000')).toContain('Hello from user mode');
  expect(readdirSync(join(prefix, 'lib/node_modules/rvlab')).sort()).toEqual([
    'LICENSE',
    'README.md',
    'dist',
    'docs',
    'package.json',
    'schemas',
  ]);
  expect(rvlab('lint', 'configs/task1-systemcalls.json')).toBe('');
  expect(JSON.parse(rvlab('check', 'configs/task4-cloning.json', '--json'))).toMatchObject([{ passed: true }]);
  expect(JSON.parse(rvlab('grade', '.', '--json'))).toMatchObject([{ passed: true }]);
});

it('the .vsix is under 1.5 MB, and holds what its manifest names and no sources', () => {
  const files = Object.keys(unzipSync(readFileSync(VSIX))).map((name) => name.replace(/^extension\//, ''));
  const manifest = readFileSync(join(ROOT, 'package.json'), 'utf8');
  const { main, browser, icon, contributes } = JSON.parse(manifest);
  const named = JSON.stringify([main, browser, icon, contributes]).match(
    /(?<=")(\.\/)?(dist|extension|syntaxes|schemas|walkthrough)\/[^"]+/g,
  );
  expect(statSync(VSIX).size).toBeLessThan(1_500_000);
  expect(files).toEqual(expect.arrayContaining(named.map((path) => path.replace('./', ''))));
  const isCourseData = (name) =>
    /^dist\/editions\/(shared|\d+\/(skeletons|checks|programs\/.*user_programs))\/.*\.s$/.test(name);
  expect(files.filter((name) => /\.(tsx?|map|s|cache)$|node_modules/.test(name) && !isCourseData(name))).toEqual([]);
});
