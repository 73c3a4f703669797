import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lineOf } from '../support/files';
import { kernelText } from '../support/kernels';
import { useVsCode } from './workbench';

const openSamples = useVsCode();

it('marks a mistake as it is typed, and completes CSR names', async () => {
  const code = await openSamples();
  await code.open('polling.s', lineOf(kernelText('polling'), 'boot:') - 1);
  await code.type('    csrr t0, mcuase');
  await code.page.locator('.squiggly-error').waitFor();
  await code.press('Escape');
  for (let letters = 0; letters < 4; letters++) await code.press('Backspace');
  await code.press('Control+Space');
  await code.text('.suggest-widget').toMatch(/mcause[^]*mcycle/);
  await code.screenshot('completion');
  await code.press('Tab');
  await code.text('.view-lines').toContain('csrr t0, mcause');
  await code.page.locator('.squiggly-error').waitFor({ state: 'detached' });
});

it("completes a config's keys, and starts a config from its code lens", async () => {
  const code = await openSamples();
  await code.open('task2-polling.json', 2);
  await code.page.locator('.editor-actions [aria-label^="Debug"]').waitFor();
  await code.press('Control+Shift+Enter');
  await code.type('"timer');
  await expect
    .poll(async () => {
      // A list that was opened before the schema had loaded stays as it is.
      await code.press('Escape');
      await code.press('Control+Space');
      await code.page.waitForTimeout(1500);
      return code.page.locator('.suggest-widget .monaco-list-row', { hasText: 'timer_match' }).count();
    })
    .toBe(1);
  await code.press('Escape');

  await code.open('task1-systemcalls.json');
  await code.page.locator('.codelens-decoration a', { hasText: 'Run' }).click();
  await code.text('.repl').toContain('Hello from user mode');
});

it('explains a constant, renames a label, and fixes a file for the course', async () => {
  const kernel = kernelText('interrupts')
    .replace('lw t2, 8(zero)', 'lw t2, 4(zero)')
    .replace('sb t1, 0(t0)', 'sb t1, (t0)');
  const code = await openSamples({ 'programs/public/os/interrupts.s': `\ufeff${kernel}` });
  const saved = () => expect.poll(() => readFileSync(join(code.folder, 'programs/public/os/interrupts.s'), 'utf8'));
  const goTo = async (fragment, stepsRight) => {
    await code.open('interrupts.s', lineOf(kernel, fragment));
    for (let steps = 0; steps < stepsRight; steps++) await code.press('ArrowRight');
  };

  await goTo('lw t2, 4(zero)', 5);
  await code.page.locator('.squiggly-warning').first().waitFor();
  await code.command('Show or Focus Hover');
  await code.text('.monaco-hover').toMatch(/t2 is restored from the wrong slot[^]*Load word/);
  await code.screenshot('lint');

  await goTo('li t0, 0x800', 13);
  await code.command('Show or Focus Hover');
  await code.text('.monaco-hover').toContain('0x800 = MEIE');

  await goTo('show_next:', 2);
  await code.press('F2');
  await code.page.locator('.rename-box input').fill('output');
  await code.press('Enter');
  await code.text('.editor-instance .view-lines').toContain('beqz t0, output');

  await goTo('sb t1, (t0)', 6);
  await code.press('Control+.');
  await code.text('.action-widget').toMatch(/Change to 'sb t1, 0\(t0\)'[^]*Fix all portability warnings/);
  await code.screenshot('quick-fix');
  await code.press('ArrowDown');
  await code.press('Enter');
  await saved().toBe(kernel.replaceAll('show_next', 'output').replace('(t0)\n    addi t2', '0(t0)\n    addi t2'));
  await code.text('#status\\.editor\\.encoding').toMatch(/^\s*UTF-8\s*$/);
});
