// Installs the site's own dependencies, which `npm ci` in the project leaves out for their size.
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const SITE = join(import.meta.dirname, '../../workbench');
const [wanted, installed] = ['package-lock.json', 'node_modules/.installed.json'].map((name) => join(SITE, name));

if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(wanted))) {
  const args = [process.env.npm_execpath ?? '', 'ci', '--ignore-scripts', '--no-audit', '--no-fund'];
  if (!args[0] || spawnSync(process.execPath, args, { cwd: SITE, stdio: ['ignore', 2, 2] }).status !== 0) {
    console.error("rvlab: The site's packages could not be installed. Run this through npm, with a network.");
    process.exit(2);
  }
  copyFileSync(wanted, installed);
}
