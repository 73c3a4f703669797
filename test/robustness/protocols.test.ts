import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UserError } from '../../base/support/user-error';
import { compileExpression } from '../../debug-adapter/expressions/compile';
import { SourceMap } from '../../toolchain/project/source-map';
import { startRvlab } from '../support/cli';
import { debugOs, DebugSession } from '../support/debug-session';
import { sampleConfig } from '../support/files';
import { startServer } from '../support/language-client';
import { boot } from '../support/machines';

const LOOP = 'loop: addi a0, a0, 1\nj loop';
const framed = (text) => `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`;
const junk = fc.constantFrom(
  null,
  -1,
  0,
  1,
  1000,
  1e18,
  0.5,
  '',
  'a0',
  '0x10',
  true,
  [],
  [null],
  [{}],
  [{ line: 1 }],
  {},
  { path: 7 },
);
const junkIn = (keys) =>
  fc.dictionary(fc.constantFrom(...keys.split(' ')), junk, { minKeys: 3, maxKeys: 14, noNullPrototype: true });

it('any text is a debugger expression with a value, or gets a message', () => {
  const machine = boot(LOOP);
  const subject = { machine, map: new SourceMap(machine.project) };
  const piece = fc.constantFrom(
    ...'()[]+-*/%<>=!&|^~?:.,\'"\\ 01$',
    '<<',
    '==',
    'a0',
    'pc',
    'loop',
    'mstatus',
    'MIE',
    '0x',
    '9'.repeat(30),
    '😀',
    'constructor',
  );
  let valid = 0;
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
      try {
        expect(Number.isInteger(compileExpression(pieces.join(''), subject, 0).evaluate(machine.hart))).toBe(true);
        valid++;
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }),
    { numRuns: 10_000 },
  );
  expect(valid).toBeGreaterThan(100);
});

describe('the debug adapter', () => {
  const COMMANDS =
    `setBreakpoints setFunctionBreakpoints setInstructionBreakpoints setDataBreakpoints setExceptionBreakpoints
    dataBreakpointInfo continue pause next stepIn stepOut stepBack reverseContinue gotoTargets goto threads stackTrace source
    exceptionInfo scopes variables setVariable setExpression evaluate completions disassemble readMemory writeMemory launch
    rvlab/type rvlab/edited rvlab/setSpeed rvlab/travel rvlab/pixels rvlab/timeline
    rvlab/why rvlab/refresh rvlab/machine rvlab/assign rvlab/toggleWatch`.split(/\s+/);
  const KEYS = `source breakpoints lines filters filterOptions threadId frameId variablesReference name value expression text column
    line targetId memoryReference offset count instructionCount instructionOffset data cycle speed from to columns path`;

  it('answers malformed requests before a launch and after it, and goes on', async () => {
    const requests = fc.sample(fc.tuple(fc.constantFrom(...COMMANDS), junkIn(KEYS.replace(/\s+/g, ' '))), 3000);
    const session = new DebugSession();
    const refusals = async (some) => {
      const results = await Promise.allSettled(some.map(([command, args]) => session.send(command, args)));
      return results.filter(({ status }) => status === 'rejected').length;
    };
    expect(await refusals(requests.slice(0, 300))).toBeGreaterThan(200);
    await session.begin({ config: sampleConfig('task3-processswitch'), stopOnEntry: true });
    expect(await refusals(requests.slice(300))).toBeGreaterThan(1000);
    await session.ask('pause');
    expect(await session.value('1 + 1')).toBe('0x00000002 (2)');
    expect(session.bodies('stopped').filter(({ description }) => description === 'The debugger failed')).toEqual([]);
  });

  it('goes on after a message that is not JSON, or no request', async () => {
    const session = await debugOs(LOOP);
    for (const text of ['{oops', 'null', '7', '{"type":"request","seq":9999}'])
      session.adapter.stdin.write(framed(text));
    expect(await session.value('1 + 1')).toBe('0x00000002 (2)');
  });

  it('sends another editor only the events that it knows', async () => {
    const session = new DebugSession();
    await session.ask('initialize', { clientID: 'hx', adapterID: 'rvlab', pathFormat: 'path' });
    await session.ask('launch', { config: sampleConfig('task2-polling') });
    await session.ask('configurationDone');
    await session.go('pause');
    await session.set(['Registers'], 'a0 (x10)', '1');
    await session.ask('threads');
    expect(session.events.map(({ event }) => event)).toEqual(['initialized', 'output', 'thread', 'stopped']);
  });

  it('refuses a second initialize and a second launch', async () => {
    const session = await debugOs(LOOP);
    await expect(session.ask('initialize', { linesStartAt1: false })).rejects.toThrow('initialized already');
    await expect(session.ask('launch', { config: sampleConfig('task2-polling') })).rejects.toThrow('launched already');
    expect(await session.go('next')).toBe('step os.s:2');
  });

  it('says once that a file has changed, on disk or in the editor', async () => {
    const session = await debugOs(LOOP, { users: { user: 'nop' } });
    const told = () => session.output('important').match(/\S+(?= has changed)/g);
    writeFileSync(join(session.folder, 'os.s'), `nop\n${LOOP}`);
    await session.until(told, ['os.s']);
    for (const file of ['os.s', 'notes.md', 'user.s', 'user.s'])
      await session.ask('rvlab/edited', { path: join(session.folder, file) });
    await session.until(told, ['os.s', 'user.s']);
  });
});

describe('the language server', () => {
  const METHODS =
    'hover completion definition references rename prepareRename signatureHelp codeAction inlayHint formatting documentHighlight'.split(
      ' ',
    );

  it('answers malformed requests and those about unknown files, and goes on', async () => {
    const client = await startServer();
    await client.write('os.s', LOOP);
    client.server.stdin.write(framed('{oops'));
    for (const method of ['didOpen', 'didChange', 'didClose', 'didSave'])
      await client.connection.sendNotification(`textDocument/${method}`, {});
    const requests = fc.sample(
      fc.tuple(
        fc.constantFrom(...METHODS),
        fc.constantFrom('os.s', 'none.s'),
        junkIn('position range context options newName textDocument'),
      ),
      300,
    );
    const results = await Promise.allSettled(requests.map((request) => client.ask(...request)));
    expect(results.some(({ status }) => status === 'rejected')).toBe(true);
    expect((await client.write('os.s', 'frob')).map(({ code }) => code)).toContain('unknown-mnemonic');
  });

  it('refuses requests before initialize and after shutdown, a second initialize, and what is no JSON', async () => {
    const { child, output, status } = startRvlab(['lsp']);
    const methods = ['textDocument/hover', 'initialize', 'initialize', 'shutdown', 'workspace/symbol'];
    const responses = () =>
      output.stdout
        .split(/Content-Length: \d+\r\n\r\n/)
        .slice(1)
        .map((text) => JSON.parse(text));
    const texts = methods.map((method, id) =>
      JSON.stringify({ jsonrpc: '2.0', id, method, params: { capabilities: {} } }),
    );
    for (const [index, text] of ['{oops', ...texts].entries()) {
      child.stdin.write(framed(text));
      await expect.poll(() => responses().length, { timeout: 20_000 }).toBe(index + 1);
    }
    expect(responses().map(({ id, error }) => `${id} ${error?.code ?? 'done'}`)).toEqual([
      'null -32700',
      '0 -32002',
      '1 done',
      '2 -32600',
      '3 done',
      '4 -32600',
    ]);
    child.stdin.write(framed('{"jsonrpc":"2.0","method":"exit"}'));
    expect(await status).toBe(0);
  });

  it('ends when its stdin closes', async () => {
    const { server } = await startServer();
    server.stdin.end();
    expect((await once(server, 'exit'))[1]).toBeNull();
  });
});
