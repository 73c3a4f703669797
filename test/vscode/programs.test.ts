import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/files';
import { SMALL_SCREEN, useVsCode } from './workbench';

const openFolder = useVsCode({ showsMachine: true, viewport: SMALL_SCREEN });

it('a game for RARS is played in the Machine view, which says why it has this board', async () => {
  const code = await openFolder(
    { 'snake.s': readFileSync(join(ROOT, 'samples/plain/snake.s'), 'utf8') },
    { samplesIn: [] },
  );
  await code.open('snake.s');
  await code.press('F5');
  const view = code.machine;
  const rowsOfSnake = () =>
    view.locator('canvas').evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, 32, 16);
      return new Set([...data].flatMap((value, index) => (index % 4 === 1 && value === 0xa0 ? index >> 7 : []))).size;
    });
  await expect.poll(() => view.locator('figcaption').textContent()).toBe('Keys go to the machine.');
  await expect.poll(rowsOfSnake).toBe(1);
  await code.press('s');
  await expect.poll(rowsOfSnake).toBeGreaterThan(2);
  await code.screenshot('snake');
  const { width, height } = await view.locator('canvas').boundingBox();
  expect(width).toBe(2 * height);
  expect(await view.locator('.choice').textContent()).toMatch(/plain board, because .* that of RARS, because/);
  await code.press('w');
  await code.text('.repl').toContain('Game over');
});
