import { describe, expect, it } from 'vitest';
import { debugOs, DebugSession, debugTask } from '../support/debug-session';
import { sampleConfig } from '../support/files';

async function stoppedFor(clientOptions) {
  const session = Object.assign(new DebugSession(), { clientOptions });
  await session.begin({ config: sampleConfig('task2-polling'), stopOnEntry: true });
  await session.stop();
  return session;
}

it.each([
  [{}, undefined, 0],
  [{ clientID: 'vscode' }, undefined, 0],
  [{ supportsVariableType: true, supportsInvalidatedEvent: true }, 'Return address', 1],
])('a client with %j gets the type %j and %i invalidated events', async (options, type, events) => {
  const session = await stoppedFor(options);
  await session.set(['Registers'], 'a0 (x10)', '1');
  const { variables } = await session.ask('variables', { variablesReference: await session.reference('Registers') });
  const evaluated = await session.ask('evaluate', { expression: 'ra' });
  expect([variables[1].type, evaluated.type, session.bodies('invalidated').length]).toEqual([type, type, events]);
});

it.each([
  [{}, { text: 't0 + mcau', column: 10 }, 6],
  [{ clientID: 'vscode' }, { text: 't0 + mcau', column: 10 }, 5],
  [{ columnsStartAt1: false }, { text: 't0 + mcau + 1', column: 9 }, 5],
  [{}, { text: 't0 +\nmcau', line: 2, column: 5 }, 6],
])('a client with %j that completes %j is told where the word starts', async (options, args, start) => {
  const { targets } = await (await stoppedFor(options)).ask('completions', args);
  expect(targets).toEqual([{ label: 'mcause', type: 'variable', start, length: 4 }]);
});

it('format.hex applies to every request that shows a value', async () => {
  const session = await debugOs('li a0, 42\ncsrsi mstatus, 8\nhalt: j halt');
  await session.go('continue');
  const format = { hex: true };
  const shown = async (...path) => {
    const { variables } = await session.ask('variables', {
      variablesReference: await session.reference(...path),
      format,
    });
    return Object.fromEntries(variables.map(({ name, value }) => [name, value]));
  };
  expect(await shown('Registers')).toMatchObject({ 'a0 (x10)': '0x0000002a' });
  expect(await shown('Machine')).toMatchObject({ cycles: '0x4', mode: 'machine' });
  expect(await shown('CSRs')).toMatchObject({ mscratch: '0x00000000', mie: '0x00000000 none enabled' });
  expect(await shown('CSRs', 'mstatus')).toMatchObject({ MIE: '0x1 (enabled)' });
  const variablesReference = await session.reference('Registers');
  expect([
    (await session.ask('setVariable', { variablesReference, name: 'a0 (x10)', value: '17', format })).value,
    (await session.ask('setExpression', { expression: 'a1', value: '18', format })).value,
    (await session.ask('evaluate', { expression: 'a0 + 2', context: 'repl', format })).result,
  ]).toEqual(['0x00000011', '0x12', '0x13']);
});

describe('a write past the end of memory', () => {
  const write = { memoryReference: '0xfffffff0', offset: 14, data: Buffer.from([1, 2, 3, 4]).toString('base64') };

  it('changes nothing', async () => {
    const session = await debugOs('halt: j halt');
    await expect(session.ask('writeMemory', write)).rejects.toThrow('outside');
    expect(await session.value('[0xfffffffc],x')).toBe('0x0');
  });

  it('with allowPartial writes up to there', async () => {
    const session = await debugOs('halt: j halt');
    expect(await session.ask('writeMemory', { ...write, allowPartial: true })).toEqual({ offset: 14, bytesWritten: 2 });
    expect([await session.value('[0xfffffffc],x'), await session.value('[0],x')]).toEqual(['0x2010000', '0x0']);
  });
});

it('each process gets a thread event when it comes, and when travel takes it away', async () => {
  const session = await debugTask('cloning');
  const told = (wanted) =>
    session.bodies('thread').flatMap(({ reason, threadId }) => (reason === wanted ? [threadId] : []));
  await session.ask('continue');
  await session.until(() => told('started'), [1, 2, 3, 4, 5, 6, 7, 8]);
  await session.go('pause');
  await session.go('reverseContinue');
  expect([told('started').length, told('exited')]).toEqual([8, [2, 3, 4, 5, 6, 7, 8]]);
});
