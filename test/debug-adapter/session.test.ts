import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { debugConfig, debugOs, DebugSession } from '../support/debug-session';
import { folderWith, lineOf, sampleConfig, sampleProgram, writeFiles } from '../support/files';
import { endlessPrinterConfig } from '../support/kernels';
import { sampleText } from '../support/machines';

const launchAlone = (text, args, configure) =>
  new DebugSession().begin({ program: join(folderWith({ 'a.s': text }), 'a.s'), ...args }, configure);

describe('a launch', () => {
  it('stops in a trap handler, where mcause can be read', async () => {
    const line = lineOf(sampleText('os/processswitch'), 'handler:');
    const session = await debugConfig(sampleConfig('task3-processswitch'), {}, (client) =>
      client.breakAt(sampleProgram('os/processswitch'), line),
    );
    expect(await session.stop()).toBe(`breakpoint processswitch.s:${line + 1}`);
    expect((await session.variables('CSRs')).mcause).toBe('0x80000007 timer interrupt');
  });

  it('with assembly errors starts nothing, and leads to the first one', async () => {
    const session = new DebugSession();
    const program = join(folderWith({ 'a.s': 'nop\n  frob t0\nj nowhere' }), 'a.s');
    await expect(session.begin({ program })).rejects.toThrow("a.s:2:3: There is no instruction 'frob'. (1 more error)");
    expect(session.bodies('output')).toMatchObject(
      [2, 3].map((line) => ({ category: 'stderr', source: { path: program }, line })),
    );
    expect(session.bodies('rvlab/problem')).toMatchObject([{ file: program, line: 2, column: 3 }]);
    expect(await session.ask('threads')).toEqual({ threads: [] });
  });

  it.each([
    [{}, 'needs "config"'],
    [{ config: 'no-such.json' }, 'no such file'],
    [{ config: sampleConfig('task2-polling'), speed: 'fast' }, '"speed" must be'],
    [{ config: sampleConfig('task2-polling'), keys: 5 }, '"keys" must be'],
  ])('with %j is refused', async (args, phrase) => {
    await expect(new DebugSession().begin(args)).rejects.toThrow(phrase);
  });

  it('without debugging ignores stops, and ends with the program', async () => {
    const session = await launchAlone('nop\na: j a', { noDebug: true, stopOnEntry: true });
    await session.until(() => session.bodies('terminated').length, 1);
    expect([session.bodies('stopped'), session.bodies('exited')]).toEqual([[], [{ exitCode: 0 }]]);
  });

  it('works for a client that sets breakpoints first, counts from 0 and sends URIs', async () => {
    const path = pathToFileURL(join(folderWith({ 'a.s': 'nop\nb:\n  nop\na: j a' }), 'a.s')).href;
    const session = new DebugSession();
    await session.ask('initialize', {
      adapterID: 'rvlab',
      linesStartAt1: false,
      columnsStartAt1: false,
      pathFormat: 'uri',
    });
    await session.until(() => session.bodies('initialized').length, 1);
    expect(await session.breakAt(path, 1)).toMatchObject([{ verified: false }]);
    await session.ask('configurationDone');
    await session.send('launch', { program: path });
    expect(await session.stop()).toBe('breakpoint a.s:2');
    expect(session.bodies('breakpoint')).toMatchObject([{ breakpoint: { verified: true, line: 2 } }]);
  });
});

describe('a session', () => {
  it('restarts with the files as they are now, and keeps its breakpoints', async () => {
    const session = await debugOs('li t0, 1\na: j a', { stopOnEntry: true });
    await session.breakAt('os.s', 2);
    await session.go('continue');
    writeFiles(session.folder, { 'os.s': 'li t0, 2\n\na: j a' });
    expect(await session.transcript('restart', 'continue')).toEqual([
      'restart -> entry os.s:1',
      'continue -> breakpoint os.s:3',
    ]);
    expect(await session.value('t0')).toBe('0x00000002 (2)');
  });

  it('ends if a restart finds errors', async () => {
    const session = await debugOs('a: j a');
    writeFiles(session.folder, { 'os.s': 'frob' });
    await expect(session.ask('restart')).rejects.toThrow('os.s:1:1');
    expect(session.bodies('terminated')).toHaveLength(1);
  });

  it('stops at a halt, and ends when told to go on', async () => {
    const session = await launchAlone('nop\na: j a');
    expect(await session.stop()).toBe('halted a.s:2');
    await session.ask('continue');
    await session.until(() => session.bodies('exited'), [{ exitCode: 0 }]);
  });

  it('stops at the instruction that led to where there is none, and says so', async () => {
    const session = await debugOs('li t0, 0x400\ncsrw mepc, t0\nmret');
    expect(await session.go('continue')).toBe('exception os.s:3');
    const explanation = 'No instruction at 0x00000400. The mret at os.s:3 went there, because that is what mepc holds.';
    const place = 'Look at the way that the run takes through os.s:1.';
    const reason = 'The address 0x400, at which the machine goes on, comes from this line. The way taken is lines 1-3.';
    expect((await session.ask('exceptionInfo')).description).toBe(`${explanation} ${place} ${reason}`);
    expect(session.output('console').split('\n')).toEqual([
      explanation,
      place,
      '  1 | li t0, 0x400',
      reason,
      expect.stringContaining('os.s:2'),
      '',
    ]);
    await session.set(['Machine'], 'pc', '0');
    expect(await session.go('next')).toBe('step os.s:2');
  });

  it('answers a request that it cannot serve with an error, and goes on', async () => {
    const session = await debugOs('a: j a');
    await expect(session.ask('frobnicate')).rejects.toThrow('does not support');
    await expect(session.ask('variables', { variablesReference: 999 })).rejects.toThrow('no variables');
    await expect(session.ask('setBreakpoints')).rejects.toThrow('source.path');
    expect(await session.value('1 + 1')).toBe('0x00000002 (2)');
  });

  it.each([
    ['a disconnect', (session) => session.ask('disconnect')],
    ['its stdin closes', (session) => session.adapter.stdin.end()],
  ])('ends its process after %s', async (_, end) => {
    const session = await debugConfig(sampleConfig('task3-processswitch'), { speed: 'max' });
    const exit = once(session.adapter, 'exit');
    await end(session);
    expect((await exit)[0]).toBe(0);
  });
});

describe('the console', () => {
  it('is the keyboard while running, and takes expressions and `type` while stopped', async () => {
    const session = await debugConfig(sampleConfig('task2-interrupts'), { keys: 'hi ' });
    await session.value('größe', 'repl');
    await session.value('', 'repl');
    await session.until(() => session.output('stdout'), 'hi größe\n\n');
    await session.go('pause');
    expect(await session.value('mie', 'repl')).toBe('0x00000800 MEIE');
    await expect(session.value('hello', 'repl')).rejects.toThrow('type TEXT');
    expect(await session.value('type  a b', 'repl')).toBe('4 keys queued');
    await session.ask('continue');
    await session.until(() => session.output('stdout'), 'hi größe\n\n a b');
  });

  it('says at launch what runs, and that it is the keyboard', async () => {
    const session = await debugConfig(sampleConfig('task2-polling'), { stopOnEntry: true });
    await session.stop();
    expect(session.bodies('output').map(({ output }) => output)).toEqual([
      'Running polling.s on the course board of 2024. This console is its keyboard and display.\n',
    ]);
  });

  it.each([
    ['[0x100],5', '0x00000100: 0x00006948 0xffffffff 0x00000000 0x00000000\n0x00000110: 0x00000000'],
    ['x/2x 0x100', '0x00000100: 0x00006948 0xffffffff'],
    ['x/2dw $t0', '0x00000100: 26952 -1'],
    ['byte[t0],2', '0x00000100: 0x48 0x69'],
    ['x/2c t0', "0x00000100: 'H' 'i'"],
    ['x/s t0', expect.stringContaining('"Hi"')],
    ['help', expect.stringContaining('x/8x 0x100')],
  ])('answers %s', async (text, answer) => {
    const session = await debugOs('li t0, 0x100\nli t1, 0x6948\nsw t1, 0(t0)\nli t1, -1\nsw t1, 4(t0)\na: j a');
    await session.go('continue');
    expect(await session.value(text, 'repl')).toEqual(answer);
  });

  it('shows control characters as text', async () => {
    const session = await debugConfig(sampleConfig('task2-polling'), { keys: '\x1b[2J\tok' });
    await session.until(() => session.output('stdout'), '␛[2J\tok');
  });

  it('gets all of an endless output, in batches, and the machine can still be paused', async () => {
    const session = await debugConfig(endlessPrinterConfig(), { speed: 'max' });
    await session.until(() => session.output('stdout').length > 22_000, true);
    await session.go('pause');
    const lines = session.output('stdout').split('\n').slice(0, -1);
    expect(lines).toEqual(lines.map((_, index) => `Hello from user mode, line ${index % 10}`));
  });
});
