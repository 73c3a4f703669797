import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lineOf } from '../support/files';
import { ENDLESS_PRINTER } from '../support/kernels';
import { sampleText } from '../support/machines';
import { useVsCode } from './workbench';

const openSamples = useVsCode();
const RUN_BUTTON = '.editor-actions [aria-label^="Debug"]';

it('F5 on a config stops in the handler, shows mcause, and echoes typed keys', async () => {
  const code = await openSamples();
  await code.open('interrupts.s', lineOf(sampleText('os/interrupts'), 'take_key:') + 1);
  await code.press('F9');
  await code.open('task2-interrupts.json');
  await code.page.locator(RUN_BUTTON).waitFor();
  await code.press('F5');
  await code.text('.debug-call-stack').toContain('interrupts.s');
  await code.unfold('Registers');
  await code.text('.debug-variables').toMatch(/ra \(x1\)\s*=\s*0x00000000 \(0\)/);
  await code.unfold('Registers', false);
  await code.unfold('CSRs');
  await code.text('.debug-variables').toMatch(/mcause\s*=\s*0x8000000b external/);

  await code.command('Remove All Breakpoints');
  await code.press('F5');
  await code.text('.debug-call-stack').not.toContain('interrupts.s');
  await code.enter('hello, kernel');
  await code.text('.repl .value').toContain('hello, kernel');
  await code.command('RV Lab: Show Display');
  await code.text('.output-view .view-lines').toContain('hello, kernel');
  await code.screenshot('display');

  await code.press('Control+Shift+Y');
  await code.open('interrupts.s', lineOf(sampleText('os/interrupts'), 'lw t1, 0x10(zero)'));
  await code.press('F9');
  await code.enter('!');
  await code.text('.debug-call-stack').toContain('interrupts.s');
  await code.page.locator('.pane-header', { hasText: 'Watch' }).click();
  await code.unfold('Registers', false);
  await code.unfold('CSRs');
  await code.unfold('mstatus');
  await code.text('.debug-variables').toMatch(/MPP\s*=\s*0 \(user\)/);
  await code.widenSideBar();
  await code.screenshot('debugging');
});

it('F5 on a file without a config saves it and runs it alone, or leads to its error', async () => {
  const code = await openSamples({ 'alone.s': 'li a0, 1\nhalt: j hlat' });
  await code.open('alone.s');
  await code.press('F5');
  await code.text('.notifications-toasts').toContain("alone.s:2:9: There is no label 'hlat'");
  await code.text('#status\\.editor\\.selection').toContain('Ln 2, Col 9');
  await code.screenshot('launch-error');

  await code.press('Shift+End');
  await code.type('halt ');
  await code.press('F5');
  await code.text('.repl').toContain('Halted after 3 cycles');
  expect(readFileSync(join(code.folder, 'alone.s'), 'utf8')).toContain('j halt');
  await code.screenshot('halted');
});

it('a program that prints for ever can be paused, and an edit of it is noticed', async () => {
  const code = await openSamples({ 'programs/public/user_programs/user_systemcalls.s': ENDLESS_PRINTER });
  await code.open('systemcalls.s');
  await code.press('F5');
  await code.text('.repl').toContain('Hello from user mode');
  await code.page.waitForTimeout(4000);
  await code.press('F6');
  await code.press('Control+Shift+D');
  await code.text('.debug-call-stack').toContain('systemcalls.s');
  await code.page.locator('.debug-top-stack-frame-line').first().waitFor();
  await code.screenshot('endless');

  await code.open('systemcalls.s', 2, 'public.os');
  await code.press('Enter');
  await code.text('.statusbar').toContain('Old version: F5 runs the new one');
  await code.screenshot('edited');
});

it("F5 on someone else's JSON file starts nothing, and on a file that several configs load asks which to run", async () => {
  const code = await openSamples({ 'configs/other.json': { initial_pc: true } });
  await code.open('task2-polling.json');
  await code.page.locator(RUN_BUTTON).waitFor();
  await code.open('other.json');
  await code.page.locator(RUN_BUTTON).waitFor({ state: 'hidden' });
  await code.press('F5');
  await code.text('.monaco-dialog-box, .quick-input-widget').toMatch(/extension for debugging|Select debugger|RV Lab/);
  await code.screenshot('other-json');
  expect(await code.page.locator('.debug-toolbar:visible, .squiggly-warning, .squiggly-error').count()).toBe(0);
  await code.press('Escape');

  await code.open('fibonacci.s', lineOf(sampleText('user_programs/fibonacci'), 'sw t2'));
  await code.press('F9');
  await code.press('F5');
  await code.text('.quick-input-list').toMatch(/task2-interrupts\.json[^]*task3-processswitch\.json/);
  await code.pick('task3-processswitch.json');
  await code.text('.debug-call-stack').toContain('fibonacci.s');
});

it('shows whole stacks at every step, and completes names in the console', async () => {
  const code = await openSamples();
  await code.open('interrupts.s', lineOf(sampleText('os/interrupts'), 'take_key:') + 1);
  await code.press('F9');
  await code.press('F5');
  await code.text('.debug-call-stack').toContain('trap: external interrupt');
  const status = code.page.locator('[id="rvlab.rvlab.machine"]');
  for (let step = 0; step < 20; step++) {
    const before = await status.textContent();
    await code.page.locator(`.debug-toolbar [aria-label^="Step ${step % 4 < 2 ? 'Over' : 'Back'}"]`).click();
    await expect.poll(() => status.textContent()).not.toBe(before);
    await code.text('.debug-call-stack').toContain('trap: external interrupt');
    await code.text('.debug-call-stack').not.toContain('Load More');
  }

  await code.page.locator('.repl-input-wrapper .monaco-editor').click();
  await code.type('1 + mcau');
  await code.press('Control+Space');
  await code.text('.suggest-widget').toContain('mcause');
  await code.press('Tab');
  await code.text('.repl-input-wrapper .view-line').toBe('1 + mcause');
});
