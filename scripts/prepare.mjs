// Builds when npm packs the project or installs it from git.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const run = (...args) => execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });

// A global install from git passes "global" on to the install in its clone, which then gets none of the build's tools.
if (!existsSync('node_modules/esbuild'))
  run(process.env.npm_execpath, 'ci', '--global=false', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
run('esbuild.mjs');
