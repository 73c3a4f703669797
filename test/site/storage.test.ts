import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { folderWith, ROOT } from '../support/files';
import { kernelText } from '../support/kernels';
import { CODE, STORAGE, TALLY, useWebSpace, writeSite } from './visitor';

const RELEASED = join(ROOT, 'test/released/version-1');
const space = useWebSpace({ 'course/': ['--course', '2024'] });
const KERNEL = 'programs/public/os/systemcalls.s';

it('holds no model solution', () => {
  const site = join(space.root, 'course');
  const all = readdirSync(site, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8'))
    .join()
    .replace(/\\n|\s/g, '');
  const middleOf = (text) => text.replace(/\s/g, '').slice(-150, -50);
  expect(all.includes(middleOf(readFileSync(join(ROOT, 'programs/public/user_programs/selfcloning.s'), 'utf8')))).toBe(
    true,
  );
  for (const task of ['systemcalls', 'polling', 'interrupts', 'processswitch', 'cloning'])
    expect(all.includes(middleOf(kernelText(task))), task).toBe(false);
});

it('says whose code it holds', () => {
  const site = join(space.root, 'course');
  const notices = readFileSync(join(site, readdirSync(site)[1], 'NOTICES.txt'), 'utf8');
  for (const name of ['Code - OSS', 'monaco-vscode-api', 'Oniguruma', 'idb', 'preact']) expect(notices).toContain(name);
});

it("keeps a student's work through a closed browser and a new version, and apart from another course's", async () => {
  const course = folderWith();
  cpSync(join(RELEASED, 'course'), course, { recursive: true });
  const site = join(space.root, 'own');
  writeSite(site, '--course', course);
  const first = await space.startBrowser();
  const code = await first.open('own/');
  await code.text('.tab.active').toContain('double.s');
  await code.typeAtTop('# mine\n');
  await code.saved();
  await code.text('.notifications-toasts').toContain('kept in this browser only');
  await code.reload();
  await code.text(CODE).toContain('# mine');
  await code.press('F7');
  await code.text(TALLY).toMatch(/\d of \d/);
  const other = await first.open('course/');
  await other.typeAtTop('# theirs\n');
  await other.saved();
  expect(Object.values(await other.project()).join()).not.toContain('# mine');
  await first.context.close();

  for (const name of ['skeletons/double.s', 'checks/doubles.s'])
    writeFileSync(join(course, name), `# corrected\n${readFileSync(join(course, name), 'utf8')}`);
  writeFileSync(join(site, 'CNAME'), 'kept');
  writeSite(site, '--course', course);
  expect(readdirSync(site)).toEqual(['CNAME', 'index.html', expect.stringMatching(/^rvlab-/)]);
  const files = await (await (await space.startBrowser({ profile: first.profile })).open('own/index.html')).project();
  expect(files['os/double.s']).toBe(`# mine\n${readFileSync(join(RELEASED, 'course/skeletons/double.s'), 'utf8')}`);
  expect(files['checks/doubles.s']).toMatch(/^# corrected/);
  expect(Object.values(files).join()).not.toContain('# theirs');
  expect(Object.values(files)).not.toContain(readFileSync(join(course, 'os/double.s'), 'utf8'));
});

it('shows one tab what the other has saved, and asks before one overwrites the other', async () => {
  const browser = await space.startBrowser();
  const [one, two] = [await browser.open('course/'), await browser.open('course/')];
  await one.typeAtTop('# a\n');
  await two.text(CODE).toContain('# a');
  await two.command('File: Toggle Auto Save');
  for (const [tab, letter] of [
    [one, 'x'],
    [two, 'y'],
  ]) {
    await tab.typeAtTop('');
    await tab.press('End');
    await tab.press('Shift+ArrowLeft');
    await tab.type(letter);
  }
  await one.press('Control+S');
  await one.saved();
  await two.press('Control+S');
  await two.text('.notifications-toasts').toMatch(/Failed to save.*newer/);
  await two.screenshot('site-conflict');
  expect((await one.project())[KERNEL]).toMatch(/^# x\n/);
  await two.page.getByRole('button', { name: 'Overwrite' }).click();
  await one.text(CODE).toContain('# y');
});

it('says when saving fails, and still hands the work out', async () => {
  const browser = await space.startBrowser();
  const code = await browser.open('course/');
  await code.page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('', 'QuotaExceededError');
    };
  });
  await code.typeAtTop('# precious\n');
  await code.text(STORAGE).toContain('not saved');
  await code.text('.notifications-toasts').toContain('no more room');
  await code.screenshot('site-full');
  expect((await code.project())[KERNEL]).toMatch(/^# precious\n/);
});

it('takes a zip after asking, and nothing from a bad one', async () => {
  const code = await (await space.startBrowser()).open('course/');
  const before = await code.project();
  const [mine, note] = [strToU8('# from home\n'), strToU8('note')];
  for (const [zip, said] of [
    [strToU8('no zip'), 'damaged, cut short or no zip'],
    [zipSync({ [KERNEL]: mine, '../beside.s': note }), 'outside the project'],
    [zipSync({ [KERNEL]: mine, configs: note }), 'the name of a folder'],
  ]) {
    await code.upload(zip);
    await code.text('.notifications-toasts').toMatch(new RegExp(`Nothing was taken from mine.zip.*${said}`));
  }
  const zip = zipSync({ [`home/${KERNEL}`]: mine, 'home/Übung/notes.txt': note, '__MACOSX/home/._x': note });
  await code.upload(zip);
  await code.text('.monaco-dialog-box').toMatch(/Replace 1 file.*systemcalls\.s/);
  await code.page.getByRole('button', { name: 'Cancel' }).click();
  expect(await code.project()).toEqual(before);
  await code.upload(zip);
  await code.page.getByRole('button', { name: 'Replace' }).click();
  await code.text(CODE).toContain('# from home');
  await code.reload();
  expect(await code.project()).toEqual({ ...before, [KERNEL]: '# from home\n', 'Übung/notes.txt': 'note' });
});

/** Stores a sample as the site of its version did. */
async function withStored(version) {
  const browser = await space.startBrowser();
  writeFileSync(join(space.root, 'empty.html'), '');
  const { page } = await browser.goTo('empty.html');
  const sample = JSON.parse(readFileSync(join(RELEASED, 'browser-storage.json'), 'utf8'));
  const store = ([stores, version]) =>
    new Promise((resolve) => {
      const request = indexedDB.open('rvlab:/course/', version);
      request.onupgradeneeded = () => {
        for (const [name, records] of Object.entries(stores)) {
          const made = request.result.createObjectStore(name);
          for (const [path, { content, modified }] of Object.entries(records))
            made.put({ content: content.utf8 ? new TextEncoder().encode(content.utf8) : content, modified }, path);
        }
      };
      request.onsuccess = () => resolve(request.result.close());
    });
  await page.evaluate(store, [sample, version]);
  return browser.goTo('course/');
}

it('opens what was stored in format 1', async () => {
  const code = await (await withStored(1)).ready();
  await code.text('.explorer-folders-view').toContain('empty');
  const files = await code.project();
  expect(files).toMatchObject({ [KERNEL]: '# Grüße\nboot: j boot\n', 'notes/todo.txt': 'cloning\n' });
  expect(Object.keys(files)).not.toContain('README.md');
  expect(await code.page.locator(CODE).evaluate((lines) => lines.style.fontSize)).toBe('17px');
});

it('leaves alone what a newer site has stored, and says so', async () => {
  const code = await withStored(1000);
  await code.text('.monaco-dialog-box').toContain('stored by a newer version');
  await code.text(STORAGE).toContain('not saved');
});

it.each([
  [[], 'is no site of RV Lab', { 'index.html': 'mine' }],
  [[], 'would overwrite', { 'index.html': readFileSync(join(ROOT, 'workbench/index.html'), 'utf8') }],
  [['--course', '1999'], 'is no course file', {}],
])('is not written with %j, where it %s', (options, said, files) => {
  const folder = folderWith(files);
  expect(() => writeSite(folder, ...options)).toThrow(said);
  expect(readdirSync(folder)).toEqual(Object.keys(files));
});
