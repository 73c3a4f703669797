import { expect, it } from 'vitest';
import { lineOf } from '../support/files';
import { kernelText, mutate } from '../support/kernels';
import { useVsCode } from './workbench';

const openSamples = useVsCode();
const STATUS = '[id="rvlab.rvlab.machine"]';

it('stops at a clobbered register, shows the processes, and goes back to the cause', async () => {
  const kernel = mutate('processswitch', 'sw t1, 24(t6)', 'sw t1, 28(t6)');
  const code = await openSamples({ 'programs/public/os/processswitch.s': kernel });
  await code.open('processswitch.s');
  await code.press('Control+Shift+D');
  await code.press('F5');
  await code
    .text('.exception-widget')
    .toMatch(/fibonacci had t1[^]*The cause is at[^]*This line saves t1 in address 0x11c/);
  await code.text('.debug-call-stack').toMatch(/fibonacci[^]*factorial/);
  await code.widenSideBar();
  await code.screenshot('clobber');

  await code.page.locator('.debug-toolbar [aria-label^="Step Back"]').click();
  await code.text('#status\\.editor\\.selection').toContain(`Ln ${kernel.trimEnd().split('\n').length},`);
  await code.text('.debug-call-stack').toContain('trap: timer interrupt');
  await code.open('processswitch.s', lineOf(kernel, 'sw t1, 28(t6)'));
  await code.press('F9');
  for (const cycle of ['871', '415']) {
    await code.page.locator('.debug-toolbar [aria-label^="Reverse"]').click();
    await code.text(STATUS).toContain(`cycle ${cycle} of`);
  }
  await code.text('.editor-instance .view-lines').toMatch(/t1 = 0x\w{8}/);
  await code.screenshot('reverse');

  await code.command('Open Disassembly View');
  await code.text('.disassembly-view').toContain('sw t1, 28(t6)');
  await code.screenshot('disassembly');
});

it('has a terminal that sends single keys and goes back in time, and a status bar item for the speed', async () => {
  const code = await openSamples();
  await code.open('polling.s');
  await code.press('F5');
  await code.text(STATUS).toMatch(/cycle [\d,]+ · machine mode/);
  await code.command('RV Lab: Show Terminal');
  await code.page.locator('.terminal-wrapper.active .xterm').click();
  await code.type('keys');
  await code.text('.terminal-wrapper.active .xterm-rows').toContain('keys');

  await code.page.locator(STATUS).click();
  await code.pick('3 cycles a second');
  await expect.poll(() => code.page.locator(STATUS).getAttribute('aria-label')).toContain('3 cycles a second');
  await code.screenshot('terminal');

  await code.page.locator('.debug-toolbar [aria-label^="Pause"]').click();
  await code.open('polling.s', lineOf(kernelText('polling'), 'sb a0'));
  await code.press('F9');
  await code.page.locator('.debug-toolbar [aria-label^="Reverse"]').click();
  await code.text('.terminal-wrapper.active .xterm-rows').toMatch(/^key\s*$/);
});

it('draws a timeline with the length of each turn, and travels to a click', async () => {
  const code = await openSamples();
  await code.open('processswitch.s');
  await code.press('F5');
  await code.text(STATUS).toMatch(/cycle \d+,\d{3},\d{3}/);
  await code.press('F6');
  await code.command('RV Lab: Show Timeline');
  const timeline = code.page.frameLocator('iframe.webview').frameLocator('#active-frame');
  const texts = (selector) => expect.poll(() => timeline.locator(selector).allTextContents());
  await texts('.name title').toEqual(['kernel', 'fibonacci', 'factorial']);
  await texts('.length').toContain('300');

  const mark = timeline.locator('.canvas .mark.timer').nth(3);
  const cycle = Number(await mark.getAttribute('data-cycle'));
  await code.press('Control+Shift+D');
  await code.widenSideBar();
  await mark.click();
  await code.text(STATUS).toContain(`cycle ${cycle.toLocaleString('en-US')} of`);
  await code.text('.debug-call-stack').toContain(`trap: timer interrupt in cycle ${cycle}`);
  await code.screenshot('timeline');

  await timeline.getByText('Whole run').click();
  await texts('.length').toEqual([]);
  await code.command('Toggle between Light/Dark Themes');
  await expect.poll(() => timeline.locator('body').getAttribute('class')).toContain('vscode-light');
  await code.screenshot('timeline-whole');
});
