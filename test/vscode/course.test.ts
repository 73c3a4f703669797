import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lineOf } from '../support/files';
import { mutate } from '../support/kernels';
import { useVsCode } from './workbench';

const openSamples = useVsCode();

it('shows a failed check at its line, and debugs it', async () => {
  const kernel = mutate('interrupts', 'beqz t0, return');
  const code = await openSamples({ 'programs/public/os/interrupts.s': kernel });
  await code.open('interrupts.s', lineOf(kernel, 'sb t1, 0(t0)'));
  await code.page.locator('.activitybar [aria-label^="Testing"]').first().click();
  await code.text('.test-explorer').toContain('task2-interrupts');
  await code.widenSideBar();
  await code.command('Test: Run All Tests');
  await code.text('.test-explorer .result-summary').toContain('43/47');
  await code.text('.editor-instance').toContain('No branch tests what this line has from display_ready');
  await code.screenshot('checks');

  await code.command('Test: Debug Failed Tests');
  await code.text('.exception-widget').toContain('was stored while the display was busy');
  await code.text('#status\\.editor\\.selection').toContain(`Ln ${lineOf(kernel, 'sb t1, 0(t0)')},`);
  await code.screenshot('check-debugged');
});

it('makes a project from the walkthrough, packs it and grades it', async () => {
  const code = await openSamples();
  const chooseFolder = async (path) => {
    await code.text('.quick-input-list').toContain('..');
    await code.page.locator('.quick-input-box input').fill(`${path}/`);
    await code.page.waitForTimeout(500);
    await code.page.locator('.quick-input-action .monaco-button').first().click();
  };
  await code.command('Welcome: Open Walkthrough');
  await code.pick('Get Started with RV Lab');
  await code.page.locator('.getting-started-step .monaco-button', { hasText: 'New Project' }).waitFor();
  await code.screenshot('walkthrough');
  await code.page.locator('.getting-started-step .monaco-button', { hasText: 'New Project' }).click();
  await code.pick('Skeletons');
  await chooseFolder(code.folder);
  await code.text('.notifications-toasts').toContain('Made 2 files, and kept 14');

  await code.command('RV Lab: Pack Submission');
  await code.text('.notifications-toasts').toContain('Made submissions/submission_');
  expect(readdirSync(join(code.folder, 'submissions'))).toHaveLength(1);

  await code.command('RV Lab: Grade Submissions');
  await chooseFolder(code.folder);
  await code.text('.editor-instance .view-lines').toMatch(/course-project +8 +6 +6 +10 +8 +32 +6 +38/);
});
