import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lineOf } from '../support/files';
import { kernelText, mutate } from '../support/kernels';
import { under, untidyClass } from '../support/submissions';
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
  await code.text('.test-explorer .result-summary').toContain('43/44');
  await code.text('.editor-instance').toContain('Way taken: The display should show');
  await code.screenshot('checks');

  await code.command('Test: Debug Failed Tests');
  await code.text('.exception-widget').toContain('was stored while it was busy');
  await code
    .text('#status\\.editor\\.selection')
    .toContain(`Ln ${lineOf(kernelText('interrupts'), 'beqz t0, return') - 1},`);
  await code.screenshot('check-debugged');
});

it("says that a kernel which passes would not run with the course's tools", async () => {
  const code = await openSamples({
    'programs/public/os/systemcalls.s': mutate('systemcalls', 'jal ra, put', 'call put'),
  });
  await code.open('systemcalls.s', 32);
  await code.command('RV Lab: Check This Task');
  await code.text('.editor-instance').toContain("With the course's tools this would not run at all");
  await code.screenshot('refused');
});

const webviewOf = (code) => code.page.frameLocator('iframe.webview:visible').frameLocator('#active-frame');

it('says why there is nothing to check, makes a project that opens with its README, and packs it', async () => {
  const code = await openSamples({ 'alone.s': 'a: j a' }, { samplesIn: [] });
  await code.open('alone.s');
  await code.page.locator('.activitybar [aria-label^="Testing"]').first().click();
  await code.text('.sidebar').toContain('it has found no config');
  await code.screenshot('no-checks');
  await code.command('Welcome: Open Walkthrough');
  await code.pick('Get Started with RV Lab');
  await code.page.locator('.getting-started-step .monaco-button', { hasText: 'New Project' }).click();
  await code.pick('System Architecture 2026');
  await code.choosePath(`${code.folder}/`);
  await code.text('.test-explorer').toContain('task2-suspend-to-ram');
  await expect.poll(() => webviewOf(code).locator('body').textContent()).toContain('Suspend to RAM');
  await code.screenshot('new-project');

  await code.command('RV Lab: Pack Submission');
  await code.text('.notifications-toasts').toContain('Made submissions/submission_');
  expect(readdirSync(join(code.folder, 'submissions'))).toHaveLength(1);
});

it("grades a class into a page that leads to a student's line, and saves the CSV", async () => {
  const code = await openSamples(under('class', untidyClass()));
  await code.command('RV Lab: Grade Submissions');
  await code.choosePath(`${code.folder}/class/`);
  await code.pick('Tell the edition from the files');
  const page = webviewOf(code);
  await page.getByRole('button', { name: 'Save for German Excel' }).waitFor();
  await code.screenshot('grades');
  await page.getByRole('button', { name: 'Save for German Excel' }).click();
  await code.choosePath(join(code.folder, 'points.csv'));
  await expect.poll(() => readFileSync(join(code.folder, 'points.csv'), 'utf8')).toContain('Team 3;8;6;6;7,5');

  await page.getByRole('link', { name: 'Team 3' }).click();
  await page.getByRole('link', { name: 'processswitch.s:92' }).click();
  await code.text('#status\\.editor\\.selection').toContain('Ln 92,');
  await code.screenshot('grades-line');
});

it('marks a mistake in a course file, completes its keys, and says so in the Testing view', async () => {
  const checks = [{ name: 'a', expect: { reaches: 'os:handler', order: 'nobody' } }];
  const course = {
    format: 1,
    name: 'Mine',
    tasks: [{ id: 'a', config: 'configs/task1-systemcalls.json', points: 1, checks }],
  };
  const code = await openSamples({ 'rvlab.course.json': course });
  await code.open('rvlab.course.json', lineOf(JSON.stringify(course, null, 2), '"expect"'));
  await code.page.locator('.activitybar [aria-label^="Testing"]').first().click();
  await code.widenSideBar();
  await code.text('.test-explorer').toContain('No checks for');
  await code.page.locator('.editor-instance .squiggly-error').first().waitFor();
  await code.open('rvlab.course.json', lineOf(JSON.stringify(course, null, 2), '"expect"'));
  await code.press('End');
  await code.press('Enter');
  await code.type('"regi');
  await code.text('.suggest-widget').toContain('registersKept');
  await code.screenshot('course-file');
});
