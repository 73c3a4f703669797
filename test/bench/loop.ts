// Times a student's loop on task 3 with one slip: over the protocol alone, and on the screen of a real VS Code.
import { join } from 'node:path';
import { it } from 'vitest';
import { DebugSession } from '../support/debug-session';
import { folderWith, lineOf } from '../support/files';
import { mutate, taskFiles } from '../support/kernels';
import { SMALL_SCREEN, useVsCode } from '../vscode/workbench';
import { summary } from './measure.mjs';

const ROUNDS = 5;
const KERNEL = mutate('processswitch', 'sw t1, 24(t6)', 'sw t1, 28(t6)');
const TALLY = '[id="rvlab.rvlab.checks"]';
const openSamples = useVsCode({ showsMachine: true, viewport: SMALL_SCREEN });

async function medianOf(measure) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await measure());
  return summary(times);
}

/** From the key until the element has come to hold the text, by the page's own clock. */
async function timeKey(code, key, selector, text) {
  await code.page.waitForTimeout(3000);
  const time = code.page.evaluate(
    ([selector, text]) =>
      new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error(`'${text}' did not come to ${selector}.`)), 20_000);
        const { document } = globalThis;
        let [start, wasAbsent] = [0, false];
        globalThis.addEventListener('keydown', () => (start = performance.now()), { capture: true, once: true });
        const timer = setInterval(() => {
          const isThere = [...document.querySelectorAll(selector)].some((one) => one.textContent.includes(text));
          wasAbsent ||= !isThere;
          if (!start || !isThere || !wasAbsent) return;
          clearInterval(timer);
          resolve(performance.now() - start);
        }, 10);
      }),
    [selector, text],
  );
  await code.page.waitForTimeout(200);
  await code.press(key);
  return time;
}

it('the loop', { timeout: 900_000 }, async () => {
  const rows = {};
  rows['adapter: from its start to the finding'] = await medianOf(async () => {
    const config = join(folderWith(taskFiles('processswitch', KERNEL)), 'config.json');
    const start = performance.now();
    await (await new DebugSession().begin({ config }, (session) => session.catch('clobber'))).stop();
    return performance.now() - start;
  });

  const code = await openSamples({ 'programs/public/os/processswitch.s': KERNEL });
  const edit = async () => {
    await code.open('processswitch.s', lineOf(KERNEL, 'sw t1, 28'));
    await code.press('End');
    await code.type(' ');
  };
  await code.open('processswitch.s');
  await code.press('F5');
  await code.text('.exception-widget').toContain('t1');
  rows['screen: F5 with no session, to the finding in the console'] = await medianOf(async () => {
    await code.press('Shift+F5');
    return timeKey(code, 'F5', '.repl', 'The cause is');
  });
  for (const [place, selector] of Object.entries({ 'in the console': '.repl', 'at its line': '.exception-widget' }))
    rows[`screen: F5 after an edit, to the finding ${place}`] = await medianOf(async () => {
      await code.text('.exception-widget').toContain('t1');
      await code.press('Escape');
      await code.page.getByRole('button', { name: 'Clear Console' }).click();
      await edit();
      return timeKey(code, 'F5', selector, 'The cause is');
    });
  await code.press('Shift+F5');
  await code.open('processswitch.s');
  await code.press('F7');
  await code.text(TALLY).toContain('of 6');
  rows['screen: from saving to the verdict'] = await medianOf(async () => {
    await edit();
    return timeKey(code, 'Control+S', TALLY, 'of 6');
  });
  console.table(rows);
});
