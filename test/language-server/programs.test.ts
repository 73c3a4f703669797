import { expect, it } from 'vitest';
import { atCursor, placeOf, startServer } from '../support/language-client';

const LIBRARY = '.globl sum\nsum: ret\nloop: j loop';

it('hover and completion know the services', async () => {
  const client = await startServer();
  const at = async (method, marked) => {
    const { text, position } = atCursor(marked);
    await client.write('main.s', text);
    return client.ask(method, 'main.s', { position });
  };
  expect((await at('hover', 'li a7, 8\nec|all')).contents.value).toContain(
    '**read string**. a0 is the address of a buffer. a1 is its size.',
  );
  expect((await at('hover', 'li a0, |17\necall')).contents.value).toContain('**exit with code**. a1 is the exit code.');
  expect((await at('completion', 'li a7, |'))[0]).toMatchObject({
    label: '1 print integer',
    textEdit: { newText: '1' },
  });
  expect(await at('completion', 'csrw mtvec, t0\nli a7, |')).toEqual([]);
});

it.each([
  ['an import', '.import lib.s\n', {}],
  [
    'a launch',
    '\n',
    { '.vscode/launch.json': { configurations: [{ type: 'rvlab', program: ['${workspaceFolder}/main.s', 'lib.s'] }] } },
  ],
  ['a config', '\n', { 'config.json': { board: 'plain', os_program_file: ['main.s', 'lib.s'] } }],
])('navigation and renaming cross the files of %s', async (_, head, others) => {
  const { text, position } = atCursor(`${head}main: jal s|um\nloop: li a7, 10\necall`);
  const client = await startServer({ 'main.s': text, 'lib.s': LIBRARY, ...others });
  expect(await client.write('main.s', text)).toEqual([]);
  await client.write('lib.s', LIBRARY);
  expect((await client.ask('definition', 'main.s', { position })).map(placeOf)).toEqual(['lib.s:2:1']);
  const from = async (line) =>
    (await client.ask('references', 'lib.s', { position: { line, character: 0 } })).map(placeOf).sort();
  expect([await from(1), await from(2)]).toEqual([
    ['lib.s:1:8', 'lib.s:2:1', 'main.s:2:11'],
    ['lib.s:3:1', 'lib.s:3:9'],
  ]);
});

it('what a conditional leaves out is dimmed, and a #define can be looked up', async () => {
  const { text, position } = atCursor(
    '#define N 1\n#if N\nli a0, |N\n#else\nnop\n#endif\n.if 0\nnop\n.endif\nhalt: j halt',
  );
  const client = await startServer();
  const dimmed = await client.write('main.S', text);
  expect(dimmed.map(({ range, severity, tags }) => [range.start.line, severity, tags])).toEqual([
    [4, 4, [1]],
    [7, 4, [1]],
  ]);
  expect((await client.ask('definition', 'main.S', { position })).map(placeOf)).toEqual(['main.S:1:9']);
});

it("hover and completion know the virt board's instructions and CSRs in a kernel's assembly", async () => {
  const client = await startServer({ 'kernel.ld': '' });
  const at = async (method, marked) => {
    const { text, position } = atCursor(`.globl lock\nlock: ${marked}`);
    await client.write('lock.s', text);
    return client.ask(method, 'lock.s', { position });
  };
  expect((await at('hover', 'amo|swap.w.aq a0, a1, (a2)')).contents.value).toMatch(/Atomic swap[^]*0cb6252f/);
  expect((await at('hover', 'c.ad|di a0, 1')).contents.value).toContain('c.addi a0, 1  # 0505');
  expect((await at('completion', 'csrw |')).map(({ label }) => label)).toContain('pmpaddr0');
});
