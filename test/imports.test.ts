import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { LAYERS, mayImport } from '../scripts/layers.mjs';
import { ROOT } from './support/files';

/** Each source file with those that it imports, types included. */
function importGraph() {
  const files = new Set(
    LAYERS.flat().flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true })
        .filter((name) => name.endsWith('.ts') && !name.includes('node_modules'))
        .map((name) => join(ROOT, folder, name)),
    ),
  );
  const importsOf = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/from '(\.[^']*)'/g)]
      .flatMap(([, path]) => [`${path}.ts`, `${path}/index.ts`].map((name) => join(dirname(file), name)))
      .filter((path) => files.has(path));
  return new Map([...files].map((file) => [file, importsOf(file)]));
}

function circlesIn(graph) {
  const [circles, done] = [[], new Set()];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push(path.slice(path.indexOf(file)));
    if (path.includes(file) || done.has(file)) return;
    for (const next of graph.get(file)) visit(next, [...path, file]);
    done.add(file);
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

it('no source files import each other in a circle', () => {
  const graph = importGraph();
  expect([...graph.values()].flat().length).toBeGreaterThan(graph.size);
  expect(circlesIn(graph).map((circle) => circle.map((file) => relative(ROOT, file)))).toEqual([]);
});

it.each([
  ['emulator/machine/machine.ts', 'base/board/image', true],
  ['emulator/machine/machine.ts', 'toolchain/project/image', false],
  ['emulator/hart/hart.ts', 'base/text/source-text', false],
  ['toolchain/project/image.ts', 'emulator/memory/bus', false],
  ['course/pack.ts', 'analysis/lints', true],
  ['course/pack.ts', 'language-server/workspace', false],
])('whether %s may import %s is %s', (file, target, isAllowed) => expect(mayImport(file, target)).toBe(isAllowed));
