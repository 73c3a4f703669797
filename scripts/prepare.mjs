// Builds when npm installs the project's dependencies, packs it, or installs it from git.
import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const run = (...args) => execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });

// For `npm install -g GIT_URL`, npm passes "global" on to the install in its temporary clone. That one then fetches
// none of the build's tools, and puts a link to the clone where the package is about to be unpacked.
function removeLinkToClone() {
  const { npm_config_global_prefix: prefix = '', npm_package_name: name = '' } = process.env;
  const target = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!existsSync(target) || !lstatSync(target).isSymbolicLink() || realpathSync(target) !== realpathSync('.')) return;
  unlinkSync(target);
  mkdirSync(target);
}

if (!existsSync('node_modules/esbuild'))
  run(process.env.npm_execpath, 'ci', '--global=false', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
run('esbuild.mjs');
if (basename(process.cwd()).startsWith('git-clone')) removeLinkToClone();
