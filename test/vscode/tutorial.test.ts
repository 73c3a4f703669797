import { it } from 'vitest';
import { lineOf } from '../support/files';
import { mutate } from '../support/kernels';
import { useVsCode } from './workbench';

const openSamples = useVsCode();

it('the tutorial works with the buttons and menus that it names', async () => {
  const kernel = mutate('processswitch', 'xori t6, t6, 0x300', 'xori t6, t6, 0x200');
  const code = await openSamples({ 'programs/public/os/processswitch.s': kernel });
  const stopsAt = (fragment) => code.text('.debug-call-stack').toContain(`processswitch.s${lineOf(kernel, fragment)}:`);
  const step = (text) => code.page.locator('.customview-tree .monaco-list-row', { hasText: text });
  await code.open('processswitch.s');
  await code.press('F5');
  await code.text('.exception-widget').toContain('This works out 0x300 as an address');
  await code.press('Control+Shift+D');
  await code.widenSideBar();
  await step('This works out').waitFor();
  await code.screenshot('tutorial-fault');

  await step('This works out').click();
  await stopsAt('xori t6');
  await code.enter('[0x200]');
  await code.text('.repl').toContain('0x08000000');

  await code.unfold('Registers');
  const t6 = code.page.locator('.debug-variables .monaco-list-row', { hasText: 't6 (x31)' });
  await code.page.locator('.debug-variables').hover();
  while (!(await t6.isVisible())) await code.page.mouse.wheel(0, 100);
  await code.page.mouse.wheel(0, 100);
  await t6.click({ button: 'right' });
  await code.page.getByRole('menuitem', { name: 'Where Did This Value Come From?' }).click({ delay: 200 });
  await step('t6 becomes 0x100').waitFor();
  await code.screenshot('tutorial');
  await step('t6 becomes 0x100').click();
  await stopsAt('li t6, 0x100');
});
