import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { copySamples } from '../../scripts/samples.mjs';
import { rvlab } from '../support/cli';
import { lineOf, ROOT, writeFiles } from '../support/files';
import { kernelText } from '../support/kernels';
import { useVsCode } from './workbench';

const openSamples = useVsCode({ showsMachine: true, viewport: { width: 1500, height: 950 } });

function machineOf(code) {
  const view = code.machine;
  const cell = (expression) => view.locator(`[data-expression="${expression}"]`);
  const fits = () =>
    view
      .locator('html')
      .evaluate((page) => page.scrollHeight <= page.clientHeight && page.scrollWidth <= page.clientWidth);
  return { view, cell, fits, textOf: (expression) => expect.poll(() => cell(expression).textContent()) };
}

it('the Machine view labels a control block, marks a step, takes edits and breakpoints, and follows the process', async () => {
  const kernel = kernelText('processswitch');
  const code = await openSamples();
  const { view, cell, fits, textOf } = machineOf(code);
  await code.open('processswitch.s');
  await code.press('F5');
  await cell('t0').waitFor();
  await code.text('.repl').toContain('Running processswitch.s with fibonacci and factorial');
  await code.text('.editor-group-container.active .tab.active').toContain('processswitch.s');
  await view.getByPlaceholder('Go to').fill('0x100');
  await code.press('Enter');
  await textOf('[0x114]').toContain('t0 of fibonacci');

  await code.open('processswitch.s', lineOf(kernel, 'csrr t1, mcause'));
  await code.press('F9');
  await code.text('.debug-variables').toMatch(/mcause\s*=\s*0x80000007 timer/);
  await code.press('F10');
  await expect
    .poll(() => view.locator('.changed').evaluateAll((cells) => cells.map(({ dataset }) => dataset.expression)))
    .toEqual(['t1']);
  await code.text('.debug-variables').toMatch(/mcause\s*=/);
  expect([
    await view.locator('.chip.holding').first().textContent(),
    await view.locator('.chip.blocking').count(),
    await fits(),
    await cell('[0x17c]').isVisible(),
  ]).toEqual(['MIE', 0, true, true]);
  await code.screenshot('machine');

  await code.unfold('CSRs', false);
  await code.page.locator('.debug-toolbar [aria-label^="Step Over"]').click();
  await textOf('pc').toContain('switch');
  await code.text('.debug-variables').not.toMatch(/mcause|x1/);

  await cell('s4').click();
  await code.press('ArrowDown');
  await code.press('Enter');
  await code.type('65');
  await code.press('Enter');
  await view.getByLabel('Show registers as').selectOption('characters');
  await textOf('s5').toContain("'A'");
  await view.getByLabel('Show registers as').selectOption('hex');

  await cell('[0x114]').click();
  await view.getByRole('button', { name: 'Where did this value come from?' }).click();
  await code.text('.customview-tree').toContain('is stored at address 0x114');
  await view.getByRole('button', { name: 'Break on write' }).click();
  await code.open('processswitch.s', lineOf(kernel, 'csrr t1, mcause'));
  await code.press('F9');
  await code.press('F5');
  await code.text('.repl').toContain('[0x114] was written');
  await code.page.locator('.debug-call-stack .monaco-list-row', { hasText: 'fibonacci.s' }).click();
  await expect.poll(() => view.locator('header h2').textContent()).toBe('fibonacci, as it was left');
  await code.command('Toggle between Light/Dark Themes');
  await expect.poll(() => view.locator('body').getAttribute('class')).toContain('vscode-light');
  await code.screenshot('machine-light');
});

it('the samples open on a task beside the walkthrough, and the pixels are large, take keys and go back in time', async () => {
  const code = await openSamples({ 'programs/public/os/cloning.s': 'frob' }, { samplesIn: [], prepare: copySamples });
  const { view, fits } = machineOf(code);
  await code.text('.editor-group-container.active .tab.active').toContain('interrupts.s');
  await code.text('.gettingStartedContainer').toContain('Run and debug it');
  await expect
    .poll(() => code.page.locator('[id="status.problems"]').getAttribute('aria-label'))
    .toContain('Errors: 1');
  await code.screenshot('start');
  await code.page.locator('.gettingStartedContainer .monaco-button', { hasText: 'Debug' }).click();
  await code.text('.repl').toContain('Running interrupts.s');
  await code.page.locator('.debug-toolbar [aria-label^="Stop"]').click();
  await code.page.locator('.tab', { hasText: 'interrupts.s' }).click();

  await code.open('paint.s');
  await code.press('F5');
  const canvas = view.locator('canvas');
  const litPixels = () =>
    expect.poll(() =>
      canvas.evaluate(
        (element) =>
          element
            .getContext('2d')
            .getImageData(0, 0, 32, 32)
            .data.filter((value, index) => index % 4 === 0 && value > 0).length,
      ),
    );
  await litPixels().toBe(1);
  await code.command("Type on the Machine's Keyboard");
  await expect.poll(() => view.locator('figcaption').textContent()).toBe('Keys go to the machine.');
  await code.type('1dddddd4ssssss3aaaaaa');
  await litPixels().toBe(19);
  const { width } = await canvas.boundingBox();
  expect([width % 32, width >= 224, await fits()]).toEqual([0, true, true]);
  await canvas.hover({ position: { x: (17.5 * width) / 32, y: (16.5 * width) / 32 } });
  await expect.poll(() => view.locator('figcaption').textContent()).toBe('(17, 16) 0xffff1844 = 0x00e53935');
  await code.screenshot('pixels');

  await code.page.locator('.debug-toolbar [aria-label^="Pause"]').click();
  await code.page.locator('.debug-toolbar [aria-label^="Reverse"]').click();
  await litPixels().toBe(0);
  await code.command('Preferences: Color Theme');
  await code.text('.quick-input-list').toContain('Dark');
  await code.type('Dark High Contrast');
  await code.pick('Dark High Contrast');
  await expect.poll(() => view.locator('body').getAttribute('class')).toContain('vscode-high-contrast');
  await code.screenshot('machine-contrast');
});

it('the editor follows a slow run, and the timeline fits eight processes, shows their shares and travels by keys', async () => {
  const code = await openSamples();
  const status = '[id="rvlab.rvlab.machine"]';
  await code.open('cloning.s', 1, 'public.os');
  await code.press('F5');
  await code.text(status).toMatch(/cycle \d+,\d{3},\d{3}/);
  await code.page.locator(status).click();
  await code.pick('30 cycles a second');
  await code.text('.editor-group-container .view-lines').toMatch(/[ls]w s5, /);
  await code.screenshot('slow');

  await code.page.locator('.debug-toolbar [aria-label^="Pause"]').click();
  await code.command('RV Lab: Show Timeline');
  const timeline = code.page.frameLocator('iframe.webview[src*="webviewView"]').frameLocator('#active-frame');
  await timeline.getByText('Whole run').click();
  await expect.poll(() => timeline.locator('.share').count()).toBe(9);
  expect(await timeline.locator('main').evaluate((lanes) => lanes.scrollHeight <= lanes.clientHeight)).toBe(true);
  await code.screenshot('timeline-shares');

  await timeline.getByPlaceholder('Go to cycle').fill('5,000');
  await code.press('Enter');
  await code.text(status).toMatch(/cycle 5,00\d of/);
  await timeline.locator('.canvas').press('Home');
  await code.text(status).toContain('cycle 0 of');
});

it('a program for RARS asks in the console, notes a lost register, and dims what its preprocessor leaves out', async () => {
  const sample = readFileSync(join(ROOT, 'samples/plain/factorial.s'), 'utf8');
  const text = sample
    .replace('lw   s0, 0(sp)', '#ifdef CAREFUL\n    lw   s0, 0(sp)\n#endif')
    .replace('    #ifdef', '#ifdef');
  const code = await openSamples({ 'careless.S': text });
  const { view, textOf } = machineOf(code);
  await code.open('careless.S', lineOf(text, '#ifdef'));
  await code.text('.view-lines .squiggly-inline-unnecessary >> nth=0').toMatch(/lw|\s/);
  await code.press('F5');
  await code.text('.repl').toContain('waits for input');
  await code.enter('5');
  await code.text('.repl').toContain('without loading it again');
  await code.text('.statusbar').toContain('plain board');
  await textOf('[0x10010000]').toContain('question');
  expect(await view.locator('.interrupts').count()).toBe(0);
  await code.screenshot('plain');
});

it("F5 builds the virt board's starter and shows its C, and a kernel on the wrong board gets a button", async () => {
  const prepare = (folder) => rvlab(['new', folder, '--board', 'virt']);
  const code = await openSamples({}, { samplesIn: [], prepare });
  const { view, fits } = machineOf(code);
  await code.open(
    'kernel.c',
    lineOf(readFileSync(join(ROOT, 'samples/virt/kernel.c'), 'utf8'), 'current = current =='),
  );
  await code.press('F9');
  await code.press('F5');
  await code.text('.debug-variables').toMatch(/cause\s*=\s*2147483655/);
  await code.press('F5');
  await code.text('.debug-call-stack').toMatch(/ping[^]*pong/);
  await code.widenSideBar();
  await code.unfold('Globals');
  await code.unfold('current');
  await code.text('.debug-variables').toMatch(/name\s*=\s*0x8\w+ "pong/);
  await view.getByText('PLIC').waitFor();
  await code.screenshot('virt');
  const cause = view.locator('.csrs .meaning', { hasText: 'timer interrupt' });
  expect(await cause.evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth)).toBe(0);
  expect(await fits()).toBe(true);
  await code.press('Shift+F5');

  await code.press('F9');
  execFileSync('make', ['-B', 'ARCH=rv32im_zicsr'], { cwd: code.folder });
  const launch = { type: 'rvlab', request: 'launch', name: 'No board', program: 'kernel.elf' };
  writeFiles(code.folder, { '.vscode/launch.json': { version: '0.2.0', configurations: [launch] } });
  await code.text('.statusbar').toContain('No board');
  await code.press('F5');
  await code.page.getByRole('button', { name: 'Run on the virt board' }).click();
  await code.text('.statusbar').toContain('virt board');
  await code.text('.repl').toContain('ping');
});
