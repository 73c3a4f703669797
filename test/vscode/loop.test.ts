import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { copySamples } from '../../scripts/samples.mjs';
import { lineOf } from '../support/files';
import { kernelText, mutate } from '../support/kernels';
import { MISTAKES, TUTORIAL, TUTORIAL_KERNEL } from '../support/tutorial';
import { SMALL_SCREEN, useVsCode } from './workbench';

const openSamples = useVsCode({ showsMachine: true, viewport: SMALL_SCREEN });
const [STATUS, TALLY] = ['machine', 'checks'].map((id) => `[id="rvlab.rvlab.${id}"]`);
const CURSOR = '#status\\.editor\\.selection';
const FRONT = '.tab.active[aria-label$="Group 1"]';
const OS = 'programs/public/os';

it("the tutorial's loop works, key by key", { timeout: 300_000 }, async () => {
  const code = await openSamples({ 'notes.txt': '' }, { samplesIn: [] });
  const [first, second] = MISTAKES.map(([wrong, right]) => ({ line: lineOf(TUTORIAL_KERNEL, wrong), right }));
  for (const text of MISTAKES.flat()) expect(TUTORIAL).toContain(`\`${text}\``);
  await code.command('RV Lab: New Project');
  await code.pick('System Architecture 2024');
  await code.choosePath(`${code.folder}/`);
  await code.text('.notifications-toasts').toContain('Made');
  await code.command('Clear All Notifications');

  await code.open('os/systemcalls.s');
  await code.press('Control+A');
  await code.press('Delete');
  const typed = [];
  for (const line of TUTORIAL_KERNEL.trimEnd().split('\n')) {
    await code.type(line.trim());
    typed.push(line);
    // A label that is defined further down may look like the start of another name.
    const target = /^\s+(?:b\w+|j|jal|la) (?:.* )?(\w+)$/.exec(line)?.[1];
    if (!target || typed.includes(`${target}:`)) {
      await code.page.waitForTimeout(150);
      await expect.poll(() => code.page.locator('.suggest-widget.visible').count(), { message: line }).toBe(0);
    }
    await code.press('Enter');
  }

  await code.press('F5');
  await code.text('.exception-widget').toContain(`The cause is at systemcalls.s:${first.line}.`);
  await code.text(CURSOR).toContain(`Ln ${first.line},`);
  await code.text(FRONT).toMatch(/^\s*systemcalls\.s/);
  // A busy VS Code may leave a label indented.
  const unindented = (text) => text.trimEnd().replace(/^ +/gm, '');
  expect(unindented(readFileSync(join(code.folder, OS, 'systemcalls.s'), 'utf8'))).toBe(unindented(TUTORIAL_KERNEL));
  await code.text('.customview-tree').toContain(`systemcalls.s:${first.line}`);
  await code.machine.locator('.interrupts').waitFor();
  expect(await code.machine.locator('.blocking').count()).toBe(0);
  await code.screenshot('finding');
  const before = await code.page.locator(STATUS).textContent();
  await code.press('Control+F10');
  await code.text(STATUS).not.toBe(before);
  await code.page.locator('.customview-tree .monaco-list-row').first().click();
  await code.text('.debug-call-stack').toContain(`systemcalls.s${first.line}:`);

  await code.replaceLine('os/systemcalls.s', first.line, first.right);
  await code.text('.statusbar').toContain('Old version');
  await code.press('F5');
  await code.text('.repl').toContain('Halted after');
  await code.text('.repl, .statusbar, .sidebar').not.toMatch(/old version|Trail|The cause is/i);

  await code.open('os/systemcalls.s');
  await code.press('F7');
  await code.text('.test-output-peek').toMatch(/expected\s+"Hello, world[^]*actual\s+"Ho/);
  await code.text(CURSOR).toContain(`Ln ${second.line},`);
  await code.text(TALLY).toMatch(/\b\d of 12/);
  await code.text('.panel .xterm-rows').toMatch(/first difference[^]*essential check[^]*earns 4 of 8 points/);
  await code.screenshot('checks-by-key');

  await code.command('Test: Debug Failed Tests');
  await code.text('.exception-widget').toContain('Check failed');
  await code.text(CURSOR).toContain(`Ln ${second.line},`);
  await code.processes('debug-adapter').toHaveLength(1);
  await code.replaceLine('os/systemcalls.s', second.line, second.right);
  await code.press('F5');
  await code.text('.repl').toContain("The check 'string' passes");
  await code.text(TALLY).toContain('12 of 12');
  await code.text(FRONT).toContain('check-program-1.s');
  await code.press('Shift+F5');
  await code.processes('debug-adapter').toHaveLength(0);
  await code.page.locator(FRONT).click();
  await code.press('F5');
  await code.processes('debug-adapter').toHaveLength(1);
  await code.text('.repl').toContain("The check 'string' passes");
  await code.press('Shift+F5');
  await code.processes('debug-adapter').toHaveLength(0);

  await code.command('RV Lab: Pack Submission', 'submit');
  await code
    .text('.notifications-toasts')
    .toMatch(/Made submissions.*These tasks still fail: interrupts.*cloning.*CONTRIBUTIONS.md is still the template/);
  await code.screenshot('pack');
  expect(readdirSync(join(code.folder, 'submissions'))).toHaveLength(1);
});

it('the code and the machine fit the screen, and keys go to the program that waits for them', async () => {
  const late = `li t0, 3000000\nwork: addi t0, t0, -1\nbnez t0, work\n${kernelText('polling')}`;
  const code = await openSamples({ [`${OS}/polling.s`]: late }, { samplesIn: [], prepare: copySamples });
  await code.text('.gettingStartedContainer').toContain('Run and debug it');
  await code.open('interrupts.s');
  await code.press('F5');
  await code.page.locator('.repl-input-wrapper .monaco-editor.focused').waitFor();
  await code.type('to the machine\n');
  await code.text('.repl .value').toContain('to the machine');
  await code.machine.locator('.registers').waitFor();
  const rows = code.page.locator('.editor-instance .view-lines').first();
  const [firstRow] = kernelText('interrupts').split('\n');
  expect((await rows.textContent()).replaceAll('\u00a0', ' ')).toContain(firstRow);
  expect(await rows.locator('.view-line').count()).toBe(
    await code.page.locator('.editor-instance .line-numbers').count(),
  );
  expect(
    await code.machine
      .locator('html')
      .evaluate((page) => [page.scrollWidth - page.clientWidth, page.scrollHeight - page.clientHeight]),
  ).toEqual([0, 0]);

  await code.open('paint.s');
  await code.press('F5');
  await expect.poll(() => code.machine.locator('figcaption').textContent()).toBe('Keys go to the machine.');

  await code.open('polling.s');
  await code.press('F5');
  // Someone who is moving about in the code keeps the focus.
  const hasWaited = async () =>
    /cycle ([7-9]|\d\d+),\d{3},\d{3}/.test((await code.page.locator(STATUS).allTextContents()).join()) &&
    (await code.page.locator('.repl').textContent()).includes('Running polling.s');
  for (let presses = 0; !(await hasWaited()); presses++) await code.press(presses % 2 ? 'ArrowUp' : 'ArrowDown');
  expect(await code.page.locator('.editor-instance .monaco-editor.focused').count()).toBe(1);
});

it('Continue goes on with the old code after an edit, and F5 after an edit that was undone', async () => {
  const line = lineOf(kernelText('processswitch'), 'csrr t1, mcause');
  const code = await openSamples();
  await code.open('processswitch.s', line);
  await code.press('F9');
  await code.press('F5');
  await code.text('.debug-call-stack').toContain('timer interrupt in cycle 404');
  await code.press('End');
  await code.type(' # why?');
  await code.text('.repl').toContain('The Continue button goes on with the old one');
  await code.page.locator('.debug-toolbar [aria-label^="Continue"]').click();
  await code.text('.debug-call-stack').toContain('timer interrupt in cycle 860');
  await code.replaceLine('processswitch.s', line, 'csrr t1, mcause');
  await code.press('F5');
  await code.text('.debug-call-stack').toContain('timer interrupt in cycle 1316');
  await code.press('Control+Shift+F10');
  await code.text('.debug-call-stack').toContain('timer interrupt in cycle 860');
});

it('a finding that stops nothing is shown at its line, and saving checks nothing if that is turned off', async () => {
  const kernel = mutate('interrupts', 'lw t2, 8(zero)', 'lw t2, 4(zero)');
  const code = await openSamples({
    [`${OS}/interrupts.s`]: kernel,
    '.vscode/settings.json': { 'rvlab.checks.onSave': false },
  });
  await code.open('task2-interrupts.json');
  await code.page.locator('.editor-actions [aria-label^="Debug"]').waitFor();
  await code.press('Control+F5');
  await code.text(FRONT).toContain('interrupts.s');
  const notes = () =>
    code.page
      .locator('.view-line span[class*="ced-"]')
      .evaluateAll((spans) => spans.map((span) => getComputedStyle(span, '::after').content).join());
  await expect.poll(notes).toContain('t2');
  await code.screenshot('finding-without-stop');
  await code.press('Shift+F5');

  await code.page.locator('.editor-actions [aria-label^="Check This Task"]').click();
  await code.text(TALLY).toMatch(/\b\d of 10/);
  await code.replaceLine('interrupts.s', lineOf(kernel, 'lw t2, 4(zero)'), 'lw t2, 8(zero)');
  await code.press('Control+S');
  await code.page.waitForTimeout(3000);
  await code.text(TALLY).toMatch(/\b\d of 10/);
  await code.press('F7');
  await code.text(TALLY).toContain('10 of 10');
});

it('of two runs, every view follows the one that is selected', async () => {
  const entry = (name) => ({ type: 'rvlab', request: 'launch', name, program: `${name}.s`, board: 'course' });
  const launch = {
    configurations: ['one', 'two'].map(entry),
    compounds: [{ name: 'Both', configurations: ['one', 'two'] }],
  };
  const code = await openSamples({
    'one.s': 'li a0, 1\na: j a',
    'two.s': 'nop\nli a0, 2\na: j a',
    '.vscode/launch.json': launch,
  });
  await code.open('one.s');
  await code.command('Debug: Select and Start Debugging');
  await code.pick('Both');
  await code.processes('debug-adapter').toHaveLength(2);
  await code.text('.debug-call-stack').toMatch(/Halted[^]*Halted/i);
  for (const [name, value, cycle] of [
    ['one', 1, 3],
    ['two', 2, 4],
    ['one', 1, 3],
  ]) {
    await code.commandAndPick('Debug: Select Debug Session', new RegExp(`^${name}`));
    await expect.poll(() => code.machine.locator('[data-expression="a0"]').textContent()).toBe(`a00000000${value}`);
    await code.text(STATUS).toContain(`cycle ${cycle} `);
  }
});
