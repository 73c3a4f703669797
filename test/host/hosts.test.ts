import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { addressOfPath, pathOfAddress, setPlaces } from '../../host/browser/addresses';
import { inflate } from '../../host/browser/inflate';
import { MemoryFiles } from '../../host/browser/memory-files';
import { fileSystem } from '../../host/node/files';
import { folderWith } from '../support/files';

const ACTIONS = {
  write: (files, path, text) => files.write(path, text),
  writeNew: (files, path, text) => files.writeNew(path, text),
  makeFolders: (files, path) => files.makeFolders(path),
  read: (files, path) => [...files.read(path)],
  kind: (files, path) => files.stat(path).kind,
  entries: (files, path) => files.entries(path).toSorted((a, b) => a.name.localeCompare(b.name)),
};

it('the files in memory answer as the disk does', () => {
  const names = fc.array(fc.constantFrom('a', 'b ü'), { minLength: 1, maxLength: 3 });
  const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(ACTIONS)), names, fc.string()), { minLength: 20 });
  const answersOf = (files, root, all) =>
    all.map(([action, path, text]) => {
      try {
        return ACTIONS[action](files, join(root, ...path), text);
      } catch {
        return 'refused';
      }
    });
  fc.assert(
    fc.property(steps, (all) => {
      expect(answersOf(new MemoryFiles('/.shipped'), '/', all)).toEqual(answersOf(fileSystem, folderWith(), all));
    }),
    { numRuns: 40 },
  );
});

it('a folder that is gone takes its files along, and their watches hear of it', () => {
  const files = new MemoryFiles('/.shipped');
  files.apply([{ path: '/a/b/os.s', content: new Uint8Array(1) }]);
  let changes = 0;
  files.watch('/a/b/os.s', () => changes++);
  files.apply([{ path: '/a' }]);
  expect([files.everything.map(({ path }) => path), changes]).toEqual([['/'], 1]);
});

it('in a browser, a path leads back to the address of its folder', () => {
  setPlaces({ roots: ['vscode-vfs://github/me/os', 'rvlab:/me/os%202'], shipped: '' });
  for (const address of ['vscode-vfs://github/me/os/%C3%BC%20%231.s', 'rvlab:/me/os%202/a.s'])
    expect(addressOfPath(pathOfAddress(address))).toBe(address);
  expect(['untitled:Untitled-1', 'debug:/me/os/a.s', '/me/os/a.s'].map(pathOfAddress)).toEqual(
    Array(3).fill(undefined),
  );
});

it('a browser unpacks the debug sections that zlib has packed', () => {
  const bytes = new Uint8Array(5000).map((_, index) => index % 7);
  expect(inflate(deflateSync(bytes), bytes.length)).toEqual(bytes);
});
