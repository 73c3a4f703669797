import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { rvlab } from '../support/cli';
import { folderWith } from '../support/files';
import { MARKUP, under, untidyClass, zipOf } from '../support/submissions';
import { launchChromium } from './workbench';

it("the pages of a class sort, link and load nothing, and students' text stays text", async () => {
  const cwd = folderWith(under('class', { ...untidyClass(), [`${MARKUP}.zip`]: zipOf({ 'polling.s': MARKUP }) }));
  rvlab(['grade', 'class', '--reports', 'pages'], { cwd });
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const [requests, complaints] = [[], []];
  page.on('request', (request) => requests.push(request.resourceType()));
  page.on('console', (message) => complaints.push(message.text()));
  const screenshot = (name) =>
    process.env.RVLAB_SCREENSHOTS &&
    page.screenshot({ path: join(process.env.RVLAB_SCREENSHOTS, `${name}.png`), fullPage: true });
  const column = (number) => page.locator(`.scroll td:nth-child(${number})`).allTextContents();

  await page.goto(pathToFileURL(join(cwd, 'pages/index.html')).href);
  expect(await column(2)).toEqual(['unreadable', 'review', 'review', 'review', 'graded', 'graded', 'graded']);
  expect(await column(1)).toContain(MARKUP);
  expect(await page.locator('table').last().locator('tbody tr').first().textContent()).toMatch(/^2processswitch/);
  await screenshot('report-class');
  await page.getByRole('button', { name: 'Total' }).click();
  await page.getByRole('button', { name: 'Total' }).click();
  expect(await column(10)).toEqual(['38', '38', '35.5', '29.5', '29', '0', '–']);

  await page.getByRole('link', { name: 'Team 3' }).click();
  expect(await page.locator('.named.cause').textContent()).toContain(`lw a4, 60(t6) # </pre>${MARKUP}`);
  await screenshot('report-submission');
  expect([await page.locator('img').count(), await page.title(), requests, complaints]).toEqual([
    0,
    'Team 3',
    ['document', 'document'],
    [],
  ]);
});
