import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lineOf } from '../support/files';
import { kernelText } from '../support/kernels';
import { SMALL_SCREEN, useVsCode } from './workbench';

// As on vscode.dev, the extension then runs in the page, and its files have a scheme and an authority but no disk.
const settings = { 'remote.extensionKind': { 'rvlab.rvlab': ['web'] } };
const openSamples = useVsCode({ settings, showsMachine: true, viewport: SMALL_SCREEN });

it("the .vsix works in VS Code's extension host for the web", async () => {
  const code = await openSamples({ 'README.md': 'mine' });
  const line = lineOf(kernelText('processswitch'), 'csrr t1, mcause');
  await code.replaceLine('processswitch.s', line, 'csrr t1, mcuse');
  await code.page.locator('.squiggly-error').waitFor();
  await code.replaceLine('processswitch.s', line, 'csrr t1, mcause');
  await code.press('F9');
  await code.press('F5');
  await code.text('.debug-call-stack').toContain('timer interrupt in cycle 404');
  await code.machine.locator('.registers').waitFor();
  await code.processes('debug-adapter').toHaveLength(0);
  await code.processes('language-server').toHaveLength(0);
  await code.press('F7');
  await code.text('[id="rvlab.rvlab.checks"]').toMatch(/\b(\d+) of \1 checks/);
  await code.press('Shift+F5');

  const [download] = await Promise.all([code.page.waitForEvent('download'), code.command('RV Lab: Pack Submission')]);
  expect(readFileSync(await download.path())).toEqual(
    readFileSync(join(code.folder, 'submissions', download.suggestedFilename())),
  );
  await code.commandAndPick('RV Lab: New Project', 'no kernel');
  await code.text('.quick-input-message').toContain('A folder for the new project');
  await code.press('Backspace');
  await code.press('Enter');
  await code.text('.notifications-toasts').toContain('kept 1');
  expect(readFileSync(join(code.folder, 'README.md'), 'utf8')).toBe('mine');
  expect(readFileSync(join(code.folder, 'main.s'), 'utf8')).toContain('ecall');
});
