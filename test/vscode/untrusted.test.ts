import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { useVsCode } from './workbench';

const openSamples = useVsCode({ asksForTrust: true });

it('in Restricted Mode marks mistakes, but neither writes nor runs', async () => {
  const code = await openSamples({ 'mistake.s': 'frob a0\n' });
  await code.text('.statusbar').toContain('Restricted Mode');
  await code.open('mistake.s');
  await code.page.locator('.squiggly-error').first().waitFor({ state: 'attached' });
  await code.command('RV Lab: Pack Submission');
  await code.text('.notifications-toasts').toContain('needs a trusted workspace');
  expect(existsSync(join(code.folder, 'submissions'))).toBe(false);
  await code.open('polling.s');
  await code.press('F5');
  await code.text('.monaco-dialog-box').toContain('trust');
  await code.screenshot('untrusted');
  await code.page.locator('.monaco-dialog-box .monaco-button', { hasText: 'Cancel' }).click();
  await code.page.locator('.activitybar [aria-label^="Testing"]').first().click();
  await code.text('.test-explorer').toContain('task2-polling');
  await code.command('Test: Run All Tests');
  await code.text('.monaco-dialog-box').toMatch(/tests[^]*trust|trust[^]*tests/i);
  await code.processes('debug-adapter').toEqual([]);
});
