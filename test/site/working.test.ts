import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { lineOf } from '../support/files';
import { kernelText } from '../support/kernels';
import { CODE, STATUS, STORAGE, TALLY, useWebSpace } from './visitor';

const SITE = 'teaching/my lab/';
const space = useWebSpace({ [SITE]: [] });
const openSite = async (options) => (await space.startBrowser(options)).open(SITE);
const WINDOWS =
  '--user-agent=Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/140.0.0.0 Safari/537.36';
const zipOf = (texts) =>
  zipSync(Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, strToU8(text)])));

it('opens on a task that F5 runs, with breakpoints, going backwards, the Machine view and the timeline', async () => {
  const code = await openSite();
  await code.text('.tab.active').toContain('interrupts.s');
  await code.text(STORAGE).toContain('in this browser only');
  await code.press('F5');
  await code.page.locator('.repl-input-wrapper .monaco-editor.focused').waitFor();
  await code.type('hello\n');
  await code.text('.repl .value').toContain('hello');
  await code.machine.locator('.registers').waitFor();
  await code.screenshot('site');

  await code.open('processswitch.s', lineOf(kernelText('processswitch'), 'csrr t1, mcause'));
  await code.press('F9');
  await code.press('F5');
  await code.text('.debug-call-stack').toContain('timer interrupt in cycle 404');
  await code.text('.debug-variables').toMatch(/mcause\s*=\s*0x80000007 timer/);
  await code.press('F5');
  await code.text('.debug-call-stack').toContain('timer interrupt in cycle 860');
  await code.press('Control+Shift+F10');
  await code.text('.debug-call-stack').toContain('timer interrupt in cycle 404');
  expect(await code.page.locator('.tab', { hasText: 'processswitch.s' }).count()).toBe(1);
  await code.command('RV Lab: Show Timeline');
  const timeline = code.page.frameLocator('iframe.webview[src*="webviewView"]').frameLocator('#active-frame');
  await expect.poll(() => timeline.locator('.name title').allTextContents()).toContain('fibonacci');
  await code.screenshot('site-timeline');

  await code.command('Debug: Select and Start Debugging');
  await code.pick('RV Lab...');
  await code.pick('task1-systemcalls');
  await code.text('.repl').toContain('Hello from user mode');
});

it('marks a mistake, finds a fault by the checks, debugs that check, and packs the mended work', async () => {
  const code = await openSite();
  const [right, wrong] = ['lw t2, 8(zero)', 'lw t2, 4(zero)'];
  const line = lineOf(kernelText('interrupts'), right);
  await code.replaceLine('os/interrupts.s', line, 'lww t2, 8(zero)');
  await code.press('F8');
  await code.text('.marker-widget').toMatch(/lww.*lw/);
  await code.page.locator('.marker-widget .code-link').click();
  await code.text('.tab.active').toMatch(/unknown-\w+\.md/);

  await code.replaceLine('os/interrupts.s', line, wrong);
  await code.press('F7');
  await code.text(TALLY).toMatch(/\b\d of 10/);
  await code.text('.test-output-peek').toContain('t2');
  await code.text('.panel .xterm-rows').toContain('checks passed');
  await code.screenshot('site-checks');
  await code.command('Test: Debug Failed Tests');
  await code.text('.exception-widget').toContain(`interrupts.s:${line}`);
  await code.replaceLine('os/interrupts.s', line, `${right} # mended`);
  await code.text(TALLY).toContain('10 of 10');
  await code.press('Shift+F5');

  await code.open('os/interrupts.s');
  const { name, path, files } = await code.download('RV Lab: Pack Submission');
  expect(name).toMatch(/^submission_\d{8}_\d{6}\.zip$/);
  expect(files['programs/public/os/interrupts.s']).toContain('# mended');
  expect(JSON.parse(rvlab(['grade', path, '--json']).stdout)).toMatchObject([{ points: 32, passed: true }]);
});

it('makes a new project, and does not offer what needs the desktop', async () => {
  const code = await openSite();
  await code.press('F1');
  await code.type('RV Lab');
  await code.text('.quick-input-list').toContain('Pack Submission');
  await code.text('.quick-input-list').not.toContain('Grade');
  await code.press('Escape');
  await code.command('RV Lab: New Project');
  await code.text('.quick-input-list').toContain('no kernel');
  await code.text('.quick-input-list').not.toContain('C kernel');
  await code.pick('2026');
  await code.text('.quick-input-message').toContain('A folder for the new project');
  await code.press('Enter');
  await code.text('.tab.active').toContain('README.md');
  await code.open('scheduling.s');
  await code.press('F7');
  await code.text(TALLY).toMatch(/\b\d of \d+/);
  // The failure takes the focus as it opens.
  await code.page.locator('.test-output-peek').waitFor();
  await code.press('Control+Shift+F');
  await code.type('ring buffer');
  await code.text('.search-view .results').toMatch(/interrupts\.s[^]*Keys wait in a ring buffer/);
});

it('runs a launch entry of a program that writes a file, and shows markup in output and names as text', async () => {
  const markup = '<img src=x onerror=top.broken=1>';
  const program = `.data
    name: .string "out.txt"
    text: .string "${markup}"
    .text
    .include "parts/print.s"
    la a0, name
    li a1, 1
    li a7, 1024
    ecall
    la a1, text
    li a2, ${markup.length}
    li a7, 64
    ecall
    li a7, 10
    ecall`;
  const entry = { type: 'rvlab', request: 'launch', name: 'Mine', program: `\${workspaceFolder}/${markup}.s` };
  // There VS Code spells paths with backslashes.
  const code = await openSite({ flags: [WINDOWS] });
  await code.upload(
    zipOf({
      [`${markup}.s`]: program,
      'parts/print.s': 'la a0, text\nli a7, 4\necall\n',
      '.vscode/launch.json': JSON.stringify({ configurations: [entry] }),
    }),
  );
  await code.text('.notifications-toasts').toContain('Took 3 files');
  await code.commandAndPick('Debug: Select and Start Debugging', 'Mine');
  await code.text('.repl').toContain(`Running ${markup}.s`);
  await expect.poll(() => code.machine.locator('body').textContent()).toContain(markup);
  await code.open('out.txt');
  await code.text(CODE).toContain(markup);
  expect(await code.page.evaluate(() => 'broken' in window)).toBe(false);
  for (const frame of code.page.frames()) expect(await frame.locator('img[src="x"]').count()).toBe(0);
});

it('can be paused and typed in while a program runs at full speed, also with no memory for compiled code', async () => {
  const code = await openSite({ flags: ['--js-flags=--wasm-max-mem-pages=2000'] });
  await code.press('F5');
  await code.text(STATUS).toContain('cycle');
  await code.commandAndPick('RV Lab: Set Speed', /fast/i);
  await code.text(STATUS).toMatch(/cycle \d{2,},\d{3},\d{3}/);
  await code.enter('still here');
  await code.text('.repl .value').toContain('still here');
  await code.press('F6');
  await code.page.locator('.command-center [aria-label^="Continue"]').waitFor();
});
