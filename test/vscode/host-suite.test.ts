import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { useVsCode } from './workbench';

/** A release of code-server has no option to run extension tests, so a second extension starts the suite. */
const otherExtension = {
  manifest: { activationEvents: ['onStartupFinished'] },
  files: {
    'main.js': "exports.activate = () => void require('./host-suite.cjs').run();",
    'host-suite.cjs': readFileSync(join(import.meta.dirname, 'host-suite.cjs')),
  },
};

const openSamples = useVsCode({ otherExtension });

it('the extension-host suite passes in code-server', async () => {
  const file = join((await openSamples()).folder, 'results.txt');
  await expect.poll(() => existsSync(file), { timeout: 100_000 }).toBe(true);
  const results = Object.entries(JSON.parse(readFileSync(file, 'utf8')));
  expect(results.length).toBeGreaterThanOrEqual(3);
  expect(results.filter(([, result]) => result !== 'passed')).toEqual([]);
});
