import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { expect, it } from 'vitest';
import { writeFiles } from '../support/files';
import { useVsCode } from './workbench';

/** A release of code-server has no option to run extension tests, so a second extension starts the suite. */
async function packSuite(scratch) {
  const cwd = join(scratch, 'suite');
  writeFiles(cwd, {
    'package.json': {
      name: 'suite',
      publisher: 'rvlab',
      version: '0.0.0',
      engines: { vscode: '^1.91.0' },
      main: 'main.js',
      activationEvents: ['onStartupFinished'],
    },
    'main.js': "exports.activate = () => void require('./host-suite.cjs').run();",
    'host-suite.cjs': readFileSync(join(import.meta.dirname, 'host-suite.cjs')),
    '.vscodeignore': '',
  });
  const packagePath = join(scratch, 'suite.vsix');
  await createVSIX({ cwd, packagePath, dependencies: false, allowMissingRepository: true, skipLicense: true });
  return packagePath;
}

const openSamples = useVsCode({ packOtherExtension: packSuite });

it('the extension-host suite passes in code-server', async () => {
  const file = join((await openSamples()).folder, 'results.txt');
  await expect.poll(() => existsSync(file), { timeout: 100_000 }).toBe(true);
  const results = Object.entries(JSON.parse(readFileSync(file, 'utf8')));
  expect(results.length).toBeGreaterThanOrEqual(3);
  expect(results.filter(([, result]) => result !== 'passed')).toEqual([]);
});
