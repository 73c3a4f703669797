// @module-tag long
import { describe, expect, it, vi } from 'vitest';
import { ResponseError } from 'vscode-jsonrpc';
import { projectFiles } from '../support/files';
import { atCursor, startServer } from '../support/language-client';

const WARNED = 'andi a0, a0, 0xfff\na: j a';
const SILENCED = { lint: { disabled: ['immediate-truncated'] } };

describe('settings', () => {
  const codesWith = async (section) => {
    const answer = vi.fn(() => [section]);
    const client = await startServer(
      {},
      SILENCED,
      { workspace: { configuration: true } },
      { 'workspace/configuration': answer },
    );
    await expect.poll(() => answer.mock.calls.length).toBe(1);
    // Messages are handled in order, so the answer has been read once this one is.
    await client.ask('foldingRange', 'os.s');
    return (await client.write('os.s', WARNED)).map(({ code }) => code);
  };

  it.each([[null], [{}], [{ inlayHints: { addresses: true } }]])(
    'of %j leave the initialization options in force',
    async (section) => {
      expect(await codesWith(section)).toEqual([]);
    },
  );

  it('override the options that they name', async () => {
    expect(await codesWith({ lint: { disabled: [] } })).toEqual(['immediate-truncated']);
  });
});

it.each(['client/registerCapability', 'workspace/inlayHint/refresh', 'workspace/configuration'])(
  'the server outlives an error in answer to %s',
  async (method) => {
    const refuse = vi.fn(() => new ResponseError(-32603, 'No.'));
    const workspace = {
      configuration: true,
      workspaceFolders: true,
      inlayHint: { refreshSupport: true },
      didChangeWatchedFiles: { dynamicRegistration: true },
    };
    const client = await startServer(
      {},
      undefined,
      { workspace },
      { 'workspace/configuration': () => [{}], [method]: refuse },
    );
    await expect.poll(() => refuse.mock.calls.length).toBeGreaterThan(0);
    for (const text of ['', WARNED]) await client.write('os.s', text);
    expect([client.diagnostics('os.s').length, client.server.exitCode]).toEqual([1, null]);
  },
);

describe('a client that states no capabilities', () => {
  const ask = async (method, marked) => {
    const client = await startServer({}, undefined, {});
    const { text, position } = atCursor(marked);
    await client.write('os.s', text);
    return client.ask(method, 'os.s', { position });
  };

  it('gets hovers as plain text', async () => {
    expect((await ask('hover', 'csrr t0, m|ie')).contents).toEqual({
      kind: 'plaintext',
      value: expect.stringMatching(/^mie · CSR 0x304\n[^]*Meaning\nMTIE \| 7 \| 0x80 \| Timer interrupts\n/),
    });
    const { value } = (await ask('hover', 'ad|d t0, t1, t2')).contents;
    expect(value).toMatch(/^add rd, rs1, rs2\n\nAdd · 1 cycle\n\nrd = rs1 \+ rs2\n/);
    expect(value).not.toMatch(/[`*]/);
  });

  it('gets a flat list of symbols', async () => {
    expect(await ask('documentSymbol', 'start: nop|')).toEqual([
      { name: 'start', kind: 12, location: { uri: expect.stringMatching(/os\.s$/), range: expect.any(Object) } },
    ]);
  });

  it('gets parameters by name', async () => {
    const { signatures } = await ask('signatureHelp', 'csrrw t0, |');
    expect(signatures[0].parameters.map(({ label }) => label)).toEqual(['rd', 'csr', 'rs1']);
  });

  it("gets only the protocol's first kinds of completions", async () => {
    expect((await ask('completion', 'la t0, |')).find(({ label }) => label === 'mtime').kind).toBe(12);
  });

  it('gets no lens, and no action that it could not carry out', async () => {
    const client = await startServer(projectFiles(''), undefined, {});
    await client.write('config.json', projectFiles('')['config.json']);
    const [{ range }] = await client.write('os.s', 'csrw t0, mepc');
    expect(client.capabilities).toMatchObject({ codeActionProvider: true, renameProvider: true });
    expect(client.capabilities.codeLensProvider).toBeUndefined();
    expect(await client.ask('codeLens', 'config.json')).toEqual([]);
    expect(await client.ask('codeAction', 'os.s', { range, context: { diagnostics: [] } })).toEqual([]);
  });
});

it('a client without code action literals gets a quick fix as a command of the server', async () => {
  const apply = vi.fn(() => ({ applied: true }));
  const client = await startServer({}, undefined, { workspace: { applyEdit: true } }, { 'workspace/applyEdit': apply });
  const [{ range }] = await client.write('os.s', 'csrw t0, mepc');
  const [action] = await client.ask('codeAction', 'os.s', { range, context: { diagnostics: [] } });
  expect([action.title, [action.command]]).toEqual([
    'Swap the operands',
    client.capabilities.executeCommandProvider.commands,
  ]);
  await client.connection.sendRequest('workspace/executeCommand', action);
  expect(apply.mock.calls[0][0].edit.changes[client.uri('os.s')].map(({ newText }) => newText)).toEqual(['mepc', 't0']);
});
