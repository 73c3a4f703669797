// Measures the static site in Chromium: its size, its start, and its speed on the C workloads beside the command line's.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { it } from 'vitest';
import { STATUS, useWebSpace } from '../site/visitor';
import { folderWith } from '../support/files';
import { build, C_WORKLOADS } from './compiled.mjs';
import { median, RVLAB, summary, timed } from './measure.mjs';

const ROUNDS = 5;
const SPEED_ROUNDS = 3;
const space = useWebSpace({ site: [] });

const gzippedMB = (paths) =>
  Number((paths.reduce((sum, path) => sum + gzipSync(readFileSync(path)).length, 0) / 1e6).toFixed(2));

/** By the page's own clock: when an element came to hold the text, the last key before that, and the longest stall. */
const watchFor = (page, selector, pattern) =>
  page.evaluate(
    ([selector, source]) =>
      new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error(`${source} did not come to ${selector}.`)), 20_000);
        let [keyAt, last, stall, wasAbsent] = [0, performance.now(), 0, false];
        globalThis.addEventListener('keydown', () => (keyAt = performance.now()), true);
        const timer = setInterval(() => {
          const now = performance.now();
          [stall, last] = [Math.max(stall, now - last), now];
          const elements = [...globalThis.document.querySelectorAll(selector)];
          const isThere = elements.some(({ textContent }) => new RegExp(source).test(textContent));
          wasAbsent ||= !isThere;
          if (!isThere || !wasAbsent) return;
          clearInterval(timer);
          resolve({ at: now, keyAt, stall });
        }, 20);
      }),
    [selector, pattern.source],
  );

it('size and start', async () => {
  const [ready, running] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const browser = await space.startBrowser();
    const code = await browser.goTo('site/');
    ready.push((await watchFor(code.page, '.editor-actions [aria-label^="Check This Task"]', /^/)).at);
    const started = watchFor(code.page, '.repl', /Running/);
    await code.press('F5');
    running.push((await started).at);
    await code.machine.locator('.registers').waitFor();
    await browser.context.close();
  }
  const all = readdirSync(space.root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  console.table({ 'Ready for F5': summary(ready), 'Running, after an F5 at once': summary(running) });
  console.table({
    'MB, gzipped': { 'up to the first run': gzippedMB([...space.served]), all: gzippedMB(all) },
  });
});

it('speed', { timeout: 1_200_000 }, async () => {
  const folder = folderWith();
  const elves = C_WORKLOADS.map((name) => build(name, 'virt', folder));
  const configurations = elves.map((elf) => ({
    type: 'rvlab',
    request: 'launch',
    name: basename(elf),
    program: `\${workspaceFolder}/${basename(elf)}`,
    board: 'virt',
    speed: 'max',
  }));
  const code = await (await space.startBrowser()).open('site/');
  await code.upload(
    zipSync({
      ...Object.fromEntries(elves.map((elf) => [basename(elf), readFileSync(elf)])),
      '.vscode/launch.json': strToU8(JSON.stringify({ configurations })),
    }),
  );
  await code.text('.notifications-toasts').toContain('Took');
  const rows = {};
  for (const elf of elves) {
    const [ours, pages, starts, stalls] = [[], [], [], []];
    for (let round = 0; round < SPEED_ROUNDS; round++) {
      await code.command('Debug: Select and Start Debugging');
      await code.type(basename(elf));
      const [begun, ended] = [watchFor(code.page, STATUS, /cycle/), watchFor(code.page, '.repl', /code 0/)];
      await code.page.waitForTimeout(1000);
      await code.press('Enter');
      const { at, keyAt, stall } = await ended;
      starts.push(((await begun).at - keyAt) / 1000);
      pages.push((at - keyAt) / 1000);
      stalls.push(stall);
      await code.page.locator('.command-center [aria-label^="Stop"]').click();
      ours.push(timed(process.execPath, [RVLAB, 'run', elf, '--board', 'virt']).seconds);
    }
    const figures = [
      median(ours),
      median(pages),
      median(starts),
      median(ours) / median(pages),
      Math.max(...stalls) / 1000,
    ];
    const names = ['command (s)', 'site (s)', 'of that, the start', 'share of its speed', 'longest stall (s)'];
    rows[basename(elf)] = Object.fromEntries(names.map((name, index) => [name, Number(figures[index].toFixed(2))]));
  }
  console.table(rows);
  const shares = Object.values(rows).map((row) => row['share of its speed']);
  console.log(
    'Geometric mean:',
    (shares.reduce((product, share) => product * share) ** (1 / shares.length)).toFixed(2),
  );
});
