import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../support/files';
import { useVsCode } from './workbench';

const openSamples = useVsCode();

it('the pixel display takes keys, explains a pixel, and goes back in time', async () => {
  const code = await openSamples();
  cpSync(join(ROOT, 'samples/paint'), code.folder, { recursive: true });
  await code.open('paint.s');
  await code.press('F5');
  const view = code.page.frameLocator('iframe.webview').frameLocator('#active-frame');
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
  await code.widenSideBar();

  await canvas.click();
  await code.type('1dddddd4ssssss3aaaaaa');
  await litPixels().toBe(19);
  const { width } = await canvas.boundingBox();
  await canvas.hover({ position: { x: (17.5 * width) / 32, y: (16.5 * width) / 32 } });
  await expect.poll(() => view.locator('p').textContent()).toBe('(17, 16) 0xffff1844 = 0x00e53935');
  await code.screenshot('pixels');

  await code.page.locator('.debug-toolbar [aria-label^="Pause"]').click();
  await code.page.locator('.debug-toolbar [aria-label^="Reverse"]').click();
  await litPixels().toBe(0);
});
