import { expect, it } from 'vitest';
import { useVsCode } from './workbench';

const openSamples = useVsCode();

it('marks a mistake as it is typed, and completes CSR names', async () => {
  const code = await openSamples();
  await code.open('polling.s', 3);
  await code.type('    csrr t0, mcuase');
  await code.page.locator('.squiggly-error').waitFor();
  await code.press('Escape');
  for (let letters = 0; letters < 4; letters++) await code.press('Backspace');
  await code.press('Control+Space');
  await code.text('.suggest-widget').toMatch(/mcause[^]*mcycle/);
  await code.screenshot('completion');
  await code.press('Enter');
  await code.text('.view-lines').toContain('csrr t0, mcause');
  await code.page.locator('.squiggly-error').waitFor({ state: 'detached' });
});

it("completes a config's keys", async () => {
  const code = await openSamples();
  await code.open('task2-polling.json', 2);
  await code.page.locator('.editor-actions [aria-label^="Debug"]').waitFor();
  await code.press('Control+Shift+Enter');
  await code.type('"timer');
  await expect
    .poll(
      async () => {
        await code.press('Control+Space');
        return code.page.locator('.suggest-widget .monaco-list-row', { hasText: 'timer_match' }).count();
      },
      { interval: 1000 },
    )
    .toBe(1);
});
