// Installs the site's own dependencies, which `npm ci` in the project leaves out for their size.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const SITE = join(import.meta.dirname, '../../site');
const [wanted, installed] = ['package-lock.json', 'node_modules/.installed.json'].map((name) => join(SITE, name));

if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(wanted))) {
  execFileSync(process.execPath, [process.env.npm_execpath, 'ci', '--ignore-scripts', '--no-audit', '--no-fund'], {
    cwd: SITE,
    stdio: ['ignore', 2, 2],
  });
  copyFileSync(wanted, installed);
}
