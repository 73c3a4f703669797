// @module-tag long
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DebugSession } from '../support/debug-session';
import { folderWith } from '../support/files';

const EXIT = 'li a7, 10\necall\n';

async function debugText(text, configure) {
  const session = new DebugSession();
  session.folder = folderWith({ 'main.s': text });
  return session.begin({ program: join(session.folder, 'main.s') }, configure);
}

it('a function without a return is named at the end, by the label that was called', async () => {
  const session = await debugText(`main: jal second\n${EXIT}over:\nsecond: li a0, 1`, (it) => it.catch('fault'));
  expect([await session.stop(), await session.stack()]).toEqual([
    'exit main.s:5',
    ['second main.s:5', 'main main.s:1'],
  ]);
  expect(session.output('console').match(/second has run off the end/g)).toHaveLength(1);
  await session.ask('continue');
  await session.until(() => session.bodies('exited'), [{ exitCode: 0 }]);
});

it('code cannot be edited, and data can', async () => {
  const session = await debugText(`main: ebreak\nli a0, 1\n${EXIT}`);
  await session.stop();
  const before = await session.value('[0x400004]');
  for (const [command, args] of [
    ['writeMemory', { memoryReference: '0x3ffffe', data: 'AAAAAA==' }],
    ['setExpression', { expression: '[0x400004]', value: '19' }],
    ['rvlab/assign', { expression: '[0x400004]', value: '19' }],
  ])
    await expect(session.ask(command, args)).rejects.toThrow('cannot be changed on the plain board');
  await session.ask('setExpression', { expression: '[0x10010000]', value: '19' });
  expect([await session.value('[0x400004]'), await session.value('[0x10010000],d')]).toEqual([before, '19']);
});

it('of one very long text, the console shows both ends and says how much is missing', async () => {
  const session = await debugText(
    `.data\ntext: .ascii "<"\n.fill 3000000, 1, 61\n.string ">"\n.text\nla a0, text\nli a7, 4\necall\n${EXIT}`,
  );
  expect(await session.stop()).toMatch(/^exit/);
  const shown = session.output('stdout');
  const leftOut = Number(/([\d,]+) bytes are left out/.exec(session.output('console'))[1].replaceAll(',', ''));
  expect([shown.replaceAll('=', ''), shown.length + leftOut]).toEqual(['<>', 3_000_002]);
});
