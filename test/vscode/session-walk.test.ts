import fc from 'fast-check';
import { expect, it } from 'vitest';
import { kernelText, mutate } from '../support/kernels';
import { SEED } from '../support/seed';
import { SMALL_SCREEN, useVsCode } from './workbench';

const openSamples = useVsCode({ showsMachine: true, viewport: SMALL_SCREEN });

/** One halts, one runs for ever, and one stops at a finding. */
const KERNELS = {
  systemcalls: { text: kernelText('systemcalls'), comesTo: 'over' },
  polling: { text: kernelText('polling'), comesTo: 'running' },
  interrupts: { text: mutate('interrupts', 'lw t2, 8(zero)', 'lw t2, 4(zero)'), comesTo: 'stopped' },
};
const NAMES = Object.keys(KERNELS);
const ACTIONS = [
  'edit',
  'edit',
  'edit',
  'save',
  'break',
  'F5',
  'F5',
  'F5',
  'F5',
  'restart',
  'restart',
  'stop',
  'debug test',
  'open',
];
const ROUNDS = Number(process.env.RVLAB_RUNS ?? 4);

/** A kernel's first line leaves its version in mscratch, where the Machine view shows it. */
const firstLine = (version) => `csrwi mscratch, ${version}`;

it('F5 runs what is on the screen, whatever came before', { timeout: ROUNDS * 150_000 }, async () => {
  const versions = Object.fromEntries(NAMES.map((name, index) => [name, index + 1]));
  const code = await openSamples(
    Object.fromEntries(
      NAMES.map((name) => [`programs/public/os/${name}.s`, `${firstLine(versions[name])}\n${KERNELS[name].text}`]),
    ),
  );
  let [kernel, lastVersion] = [NAMES[0], NAMES.length];
  let run;

  const start = (name, isCheck) => {
    const state = isCheck ? 'over' : KERNELS[name].comesTo;
    run = versions[name] === 'broken' ? undefined : { name, isCheck, state, version: versions[name], isEdited: false };
  };
  const edit = async (version, text) => {
    await code.replaceLine(`os/${kernel}.s`, 1, text);
    versions[kernel] = version;
    if (run?.name === kernel) run.isEdited = true;
  };
  const perform = {
    edit: () => edit((lastVersion = (lastVersion % 31) + 1), firstLine(lastVersion)),
    break: () => edit('broken', 'csrwi mscratch'),
    save: () => code.command('File: Save All Files'),
    open: () => code.open(`os/${(kernel = NAMES[(NAMES.indexOf(kernel) + 1) % NAMES.length])}.s`),
    async F5() {
      await code.open(`os/${kernel}.s`);
      await code.press('F5');
      if (run?.name !== kernel) start(kernel, false);
      else if (run.state === 'over' || run.version !== versions[kernel]) start(kernel, run.isCheck);
      else if (run.state === 'stopped') run.state = 'continued';
    },
    async restart() {
      if (!run) return;
      await code.page.locator('.debug-toolbar [aria-label^="Restart"]').click();
      start(run.name, run.isCheck);
    },
    async stop() {
      if (run) await code.page.locator('.debug-toolbar [aria-label^="Stop"]').click();
      run = undefined;
    },
    async 'debug test'() {
      await code.open(`os/${kernel}.s`);
      await code.command('Test: Debug Tests in Current File');
      start(kernel, true);
    },
  };

  const look = async () => {
    const textOf = async (selector) =>
      (await code.page.locator(selector).allTextContents()).join().replaceAll('\u00a0', ' ');
    const status = await textOf('.statusbar');
    if (!status.includes('course board')) return { isDebugging: await code.page.locator('.debug-toolbar').isVisible() };
    const mscratch = await code.machine.locator('[data-expression="mscratch"] .value').allTextContents();
    return {
      isDebugging: true,
      version: parseInt(mscratch[0], 16),
      saysOld: status.includes('Old version'),
      isStopped: await code.page.locator('.debug-toolbar [aria-label^="Continue"]').isVisible(),
      hasTrail: (await textOf('.customview-tree .monaco-list-row')) !== '',
    };
  };

  await code.open(`os/${kernel}.s`);
  await code.page.locator('.editor-actions [aria-label^="Check This Task"]').waitFor();
  const rounds = fc.sample(fc.shuffledSubarray(ACTIONS, { minLength: ACTIONS.length }), {
    seed: SEED,
    numRuns: ROUNDS,
  });
  const done = [];
  for (const action of rounds.flat()) {
    done.push(action);
    await perform[action]();
    // What the last run has left on the screen must not be taken for the new one's.
    if (['F5', 'restart', 'debug test'].includes(action)) await code.page.waitForTimeout(2500);
    const expected = run && {
      version: run.version,
      saysOld: run.isEdited,
      isStopped: run.state === 'over' || run.state === 'stopped',
      hasTrail: run.name === 'interrupts',
    };
    await expect.poll(look, { message: done.join(', ') }).toEqual({ isDebugging: run !== undefined, ...expected });
    await code.processes('debug-adapter').toHaveLength(run ? 1 : 0);
    await code.text('.notifications-toasts, .monaco-dialog-box').not.toMatch(/No debugger|Cannot read|already running/);
    if (!run) await code.command('Clear All Notifications');
  }
});
