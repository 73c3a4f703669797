import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lineOf } from '../support/files';
import { sampleText } from '../support/machines';
import { useVsCode } from './workbench';

const openSamples = useVsCode();
const TESTING_ICON = '.activitybar [aria-label^="Testing"]';

it("stays out of another processor's project until RISC-V is typed, and leaves no process behind", async () => {
  const code = await openSamples(
    { 'x86.s': 'f: pushq %rbp\nmovq %rsp, %rbp\ncall g\npopq %rbp\nret\n' },
    { samplesIn: [] },
  );
  await code.open('x86.s');
  // The command's answer shows that the extension has loaded.
  await code.command('RV Lab: Show Display');
  await code.page.locator('.output-view').waitFor();
  await code.processes('language-server').toEqual([]);
  expect(await code.page.locator(`${TESTING_ICON}, .squiggly-error, .panel [aria-label^="RV Timeline"]`).count()).toBe(
    0,
  );
  await code.screenshot('foreign');

  await code.command('File: New Untitled Text File');
  await code.command('Change Language Mode');
  await code.page.locator('.quick-input-box input').fill('RISC-V');
  await code.pick('RISC-V Assembly');
  await code.type('frob\n');
  await code.page.locator('.squiggly-error').first().waitFor({ state: 'attached' });
  await code.processes('language-server').toHaveLength(1);

  await code.press('Control+A');
  await code.type('halt: j halt ');
  await code.press('F5');
  await code.text('.quick-input-list').toContain('x86.s');
  await code.page.locator('.quick-input-box input').fill(join(code.folder, 'new.s'));
  await code.page.waitForTimeout(500);
  await code.press('Enter');
  await code.text('.repl').toContain('Halted after 1 cycle');
  await code.screenshot('untitled');
  await code.processes('debug-adapter').toHaveLength(1);
  await code.press('Shift+F5');
  await code.processes('debug-adapter').toEqual([]);
  await code.page.goto('about:blank');
  await code.processes('language-server').toEqual([]);
});

it('tells the projects of a multi-root workspace apart, also in a subfolder with accents', async () => {
  const files = {
    'both.code-workspace': { folders: [{ path: 'first' }, { path: 'zweites Jahr' }] },
    'zweites Jahr/Übung 5/programs/public/os/polling.s': 'li a0, 5\nhalt: j halt\n',
  };
  const code = await openSamples(files, {
    samplesIn: ['first', 'zweites Jahr/Übung 5'],
    workspaceFile: 'both.code-workspace',
  });
  await code.page.locator(TESTING_ICON).first().click();
  await code.text('.test-explorer').toMatch(/first\/configs[^]*zweites Jahr\/Übung 5\/configs/);
  await code.widenSideBar();

  await code.command('RV Lab: Pack Submission');
  await code.text('.quick-input-list').toMatch(/first[^]*Übung 5/);
  await code.screenshot('multi-root');
  await code.pick('Übung 5');
  await code.text('.notifications-toasts').toContain('Made zweites Jahr/Übung 5/submissions/submission_');
  expect(readdirSync(join(code.folder, 'zweites Jahr/Übung 5/submissions'))).toHaveLength(1);

  await code.open('polling.s', 1, 'Übung 5');
  await code.press('F5');
  await code.text('.repl').toContain('Halted after 3 cycles');
});

it('stops in the file that is open, when the config reaches it through a link', async () => {
  const code = await openSamples({ 'configs/task2-polling.json': { os_program_file: '/linked/polling.s' } });
  symlinkSync(join(code.folder, 'programs/public/os'), join(code.folder, 'linked'));
  await code.open('polling.s', lineOf(sampleText('os/polling'), 'lw '), 'programs');
  await code.press('F9');
  await code.press('F5');
  await code.page.locator('.debug-top-stack-frame-line').first().waitFor({ state: 'attached' });
  expect(await code.page.locator('.tabs-container .tab').count()).toBe(1);
});

it('packs the project of which only the programs folder is open', async () => {
  const code = await openSamples(
    { 'part.code-workspace': { folders: [{ path: 'programs' }] } },
    { workspaceFile: 'part.code-workspace' },
  );
  await code.open('polling.s');
  await code.command('RV Lab: Pack Submission');
  await code.text('.notifications-toasts').toContain('submissions/submission_');
  expect(readdirSync(join(code.folder, 'submissions'))).toHaveLength(1);
});
