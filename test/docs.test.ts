import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { PROBLEM_KINDS } from '../base/text/problems';
import { LAYERS } from '../scripts/layers.mjs';
import { ROOT } from './support/files';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

it('the docs explain every diagnostic code, and no other', () => {
  const documented = [...read('docs/diagnostics.md').matchAll(/^(?:\| `|### )([a-z-]+)(?:`|$)/gm)].map(
    ([, code]) => code,
  );
  expect(documented.sort()).toEqual(Object.keys(PROBLEM_KINDS).sort());
});

it('every link in the docs leads to a file', () => {
  const targets = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]+)[#)]/g)].map(([, path]) => join(dirname(page), path)),
  );
  expect(targets.length).toBeGreaterThan(8);
  expect(targets.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
});

it('every link to a section leads to a heading', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]*)#([\w-]+)\)/g)].map(([, path, anchor]) => [
      path ? join(dirname(page), path) : page,
      anchor,
    ]),
  );
  expect(links.length).toBeGreaterThan(5);
  expect(links.filter(([page, anchor]) => !anchorsOf(page).includes(anchor))).toEqual([]);
});

it('the architecture page lists the layers that ESLint enforces, and names only files that exist', () => {
  const page = read('docs/architecture.md');
  const rows = /## Layers[^]*?\n## /.exec(page)[0].match(/^\| `.*?\|/gm);
  expect(rows.map((row) => row.match(/[\w/-]+/g))).toEqual(LAYERS);
  const parts = ['base', 'toolchain', 'emulator', 'analysis'].flatMap((top) =>
    readdirSync(join(ROOT, top)).map((name) => `${top}/${name}`),
  );
  expect(LAYERS.flat()).toEqual(expect.arrayContaining(parts));
  const files = LAYERS.flat().flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => !name.includes('node_modules'))
      .map((name) => `/${folder}/${name.replaceAll('\\', '/')}`),
  );
  const named = page.match(/(?<=`)[\w/-]+\.ts(?=`)/g);
  expect(named.filter((name) => !files.some((file) => file.endsWith(`/${name}`)))).toEqual([]);
});
