import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './code-server.mjs';

const FOLDERS = {
  configs: 'configs',
  programs: 'programs',
  paint: 'samples/paint',
  suspend: 'samples/suspend',
  plain: 'samples/plain',
};

export const START_FILE = 'programs/public/os/interrupts.s';

/** Makes a project of the samples that opens on a task. What is there already is kept. */
export function copySamples(project) {
  for (const [name, source] of Object.entries(FOLDERS))
    cpSync(join(ROOT, source), join(project, name), { recursive: true, force: false });
  const settings = join(project, '.vscode/settings.json');
  mkdirSync(join(project, '.vscode'), { recursive: true });
  if (!existsSync(settings)) writeFileSync(settings, JSON.stringify({ 'rvlab.startFile': START_FILE }));
}
