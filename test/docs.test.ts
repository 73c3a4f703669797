import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { PROBLEM_KINDS } from '../emulator/text/problems';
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
