import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { ROOT } from '../support/files';

it('gives each token its scope', () => {
  const runner = createRequire(import.meta.url).resolve('vscode-tmgrammar-test/dist/unit.js');
  const { status, stdout } = spawnSync(process.execPath, [runner, 'test/syntaxes/riscv.scopes.s'], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect([stdout, status]).toEqual([expect.stringContaining('run successfuly'), 0]);
});
