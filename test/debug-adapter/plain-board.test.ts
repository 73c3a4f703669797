import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DebugSession } from '../support/debug-session';
import { folderWith, lineOf, ROOT } from '../support/files';

const SAMPLE = readFileSync(join(ROOT, 'samples/plain/factorial.s'), 'utf8');

async function debugFiles(files, args, configure) {
  const session = new DebugSession();
  session.folder = folderWith(files);
  return session.begin({ program: Object.keys(files).map((name) => join(session.folder, name)), ...args }, configure);
}

it('a program waits for the console, and takes another answer after going back', async () => {
  const read = lineOf(SAMPLE, 'read integer') + 1;
  const session = await debugFiles({ 'main.s': SAMPLE }, {}, (it) => it.breakAt('main.s', read));
  expect(await session.stop()).toBe(`breakpoint main.s:${read}`);
  expect(session.bodies('output')[0].output).toContain('Running main.s on the plain board, as in RARS.');
  await session.ask('continue');
  await session.until(() => session.output('console').includes('waits for input'), true);
  await session.value('5', 'repl');
  expect([await session.stop(), session.output('stdout')]).toEqual([
    `exit main.s:${lineOf(SAMPLE, '# exit') + 1}`,
    'Factorial of? It is 120\n',
  ]);
  expect(await session.go('reverseContinue')).toBe(`breakpoint main.s:${read}`);
  await session.value('type 3\\n', 'repl');
  await session.ask('next');
  expect([await session.stop(), await session.value('a0,d')]).toEqual([`step main.s:${read + 1}`, '3']);
  await session.go('continue');
  await session.ask('continue');
  await session.until(() => session.bodies('exited'), [{ exitCode: 0 }]);
});

it.each([[['clobber']], [[]]])(
  'with the filters %j, a lost register is a note or nothing, and no stop',
  async (filters) => {
    const session = await debugFiles({ 'main.s': SAMPLE.replace('lw   s0, 0(sp)', 'nop') }, { keys: '3\n' }, (it) =>
      it.catch('fault', ...filters),
    );
    expect(await session.stop()).toMatch(/^exit/);
    expect(session.output('console').includes('without loading it again')).toBe(filters.length > 0);
  },
);

it('stops after ebreak and at a fault, in any file, and can go on once the register is put right', async () => {
  const files = {
    'main.s': 'main: li a0, 2\nebreak\njal load\nli a7, 10\necall',
    'lib.s': '.globl load\nload: lw a0, 0(a0)\nret',
  };
  const session = await debugFiles(files, {}, (it) => it.catch('fault'));
  expect([await session.stop(), await session.go('continue')]).toEqual(['breakpoint main.s:3', 'exception lib.s:2']);
  expect([session.lastStop.text, await session.stack()]).toEqual([
    expect.stringMatching(/The cause is at main.s:1. a0 becomes 0x2/),
    ['load lib.s:2', 'main main.s:3'],
  ]);
  await session.ask('setExpression', { expression: 'a0', value: 'sp', frameId: session.frameId });
  expect(await session.go('continue')).toBe('exit main.s:5');
});

it('an unknown board is refused', async () => {
  await expect(debugFiles({ 'main.s': 'nop' }, { board: 'rars' })).rejects.toThrow('"board" must be course');
});
