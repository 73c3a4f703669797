import { it } from 'vitest';
import { lineOf } from '../support/files';
import { mutate } from '../support/kernels';
import { useVsCode } from './workbench';

const openSamples = useVsCode();

it('the tutorial works with the buttons and menus that it names', async () => {
  const kernel = mutate('processswitch', 'xori t6, t6, 0x300', 'xori t6, t6, 0x200');
  const code = await openSamples({ 'programs/public/os/processswitch.s': kernel });
  const click = (button) => code.page.locator(`.debug-toolbar [aria-label^="${button}"]`).click();
  const stopsAt = (fragment) => code.text('.debug-call-stack').toContain(`processswitch.s${lineOf(kernel, fragment)}:`);
  await code.open('processswitch.s');
  await code.press('F5');
  await code.text('.exception-widget').toContain('illegal instruction');
  await code.press('Control+Shift+D');
  await code.widenSideBar();
  await code.unfold('Registers', false);
  await code.unfold('CSRs');
  await code.text('.debug-variables').toMatch(/mepc\s*=\s*0x00000008 boot[^]*MPP=user/);
  await code.screenshot('tutorial-fault');

  await code.open('processswitch.s', lineOf(kernel, 'csrw mepc, t0'));
  await code.press('F9');
  await click('Reverse');
  await stopsAt('csrw mepc, t0');
  await code.enter('[0x200]');
  await code.text('.repl').toContain('0x08000000');

  await code.unfold('Registers');
  const t6 = code.page.locator('.debug-variables .monaco-list-row', { hasText: 't6 (x31)' });
  await code.page.locator('.debug-variables').hover();
  while (!(await t6.isVisible())) await code.page.mouse.wheel(0, 100);
  await code.page.mouse.wheel(0, 100);
  await t6.click({ button: 'right' });
  await code.page.getByRole('menuitem', { name: 'Break on Value Change' }).click({ delay: 200 });
  await code.text('.debug-breakpoints').toContain('t6');
  await click('Reverse');
  await code.text('.repl').toContain('t6 was written');
  await click('Step Back');
  await stopsAt('xori t6');
  await code.screenshot('tutorial');
});
