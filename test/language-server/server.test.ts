import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeFiles } from '../support/files';
import { atCursor, startServer } from '../support/language-client';

const OS = 'programs/os/kernel.s';
const configWith = (name) =>
  JSON.stringify({
    os_program_file: `/${OS}`,
    user_programs: [{ name, file: '/programs/user.s', address: '0x4000000' }],
  });
const COURSE = { 'configs/task.json': configWith('fibonacci'), [OS]: '', 'programs/user.s': 'a: j a' };
const USES_FIBONACCI = 'la t0, fibonacci\njr t0';
const range = (line, start, end) => ({ start: { line, character: start }, end: { line, character: end } });

describe('diagnostics', () => {
  it("cover the closed files of the project's configs, and no others", async () => {
    const client = await startServer({
      ...COURSE,
      [OS]: USES_FIBONACCI,
      'programs/user.s': 'j nowhere',
      'stray.s': 'frob',
    });
    await client.codes('programs/user.s').toEqual([expect.stringContaining('undefined')]);
    expect(client.diagnostics('stray.s')).toBeUndefined();
  });

  it('follow each edit, with ranges and codes', async () => {
    const client = await startServer(COURSE);
    expect(await client.write(OS, '# 😀\r\n  csrr t0, mcuase\r\na: j a')).toMatchObject([
      { range: range(1, 11, 17), severity: 1, code: 'unknown-csr', source: 'rvlab' },
    ]);
    const contentChanges = [{ range: range(1, 13, 15), text: 'au' }];
    await client.connection.sendNotification('textDocument/didChange', {
      textDocument: { uri: client.uri(OS), version: 2 },
      contentChanges,
    });
    await client.codes(OS).toEqual([]);
  });

  it("know a config's names, and follow it in the editor and on disk", async () => {
    const client = await startServer(COURSE);
    const notifyOfDisk = () =>
      client.connection.sendNotification('workspace/didChangeWatchedFiles', {
        changes: [{ uri: client.uri('configs/task.json'), type: 2 }],
      });
    expect(await client.write(OS, USES_FIBONACCI)).toEqual([]);

    await client.write('configs/task.json', configWith('factorial'));
    await client.codes(OS).toEqual(['undefined-label']);
    await client.connection.sendNotification('textDocument/didClose', {
      textDocument: { uri: client.uri('configs/task.json') },
    });
    await client.codes(OS).toEqual([]);

    rmSync(join(client.folder, 'configs/task.json'));
    await notifyOfDisk();
    await client.codes(OS).toEqual(['undefined-label']);
    writeFiles(client.folder, { 'elsewhere/deep/new.json': configWith('fibonacci') });
    await notifyOfDisk();
    await client.codes(OS).toEqual([]);
  });

  it("keep a config's names while it has a syntax error, which is reported in the config", async () => {
    const client = await startServer(COURSE);
    expect(await client.write('configs/task.json', configWith('fibonacci').slice(0, -1))).toMatchObject([
      { code: 'config-syntax' },
    ]);
    expect(await client.write(OS, USES_FIBONACCI)).toEqual([]);
  });

  it("leave other people's JSON alone", async () => {
    expect(await (await startServer()).write('configs/app.json', '{ "port": 80, oops')).toEqual([]);
  });

  it('see a byte-order mark that the editor has left out', async () => {
    const client = await startServer({ ...COURSE, [OS]: '\ufeffa: j a' });
    expect(await client.write(OS, 'a: j a')).toMatchObject([{ code: 'byte-order-mark' }]);
  });

  it('work in an untitled file', async () => {
    expect(await (await startServer()).write('untitled:Untitled-1', 'frob')).toMatchObject([
      { code: 'unknown-mnemonic' },
    ]);
  });

  it('come with quick fixes', async () => {
    const client = await startServer(COURSE);
    const diagnostics = await client.write(OS, 'csrw t0, mepc\na: j a');
    const [action] = await client.ask('codeAction', OS, { range: range(0, 6, 6), context: { diagnostics } });
    const edits = [
      { range: range(0, 5, 7), newText: 'mepc' },
      { range: range(0, 9, 13), newText: 't0' },
    ];
    expect(action).toMatchObject({
      title: 'Swap the operands',
      kind: 'quickfix',
      edit: { changes: { [client.uri(OS)]: edits } },
    });
  });
});

describe('completion', () => {
  const SAMPLES = {
    mnemonic: 'csrrw',
    register: 'a0',
    csr: 'mcause',
    label: 'loop',
    program: 'fibonacci',
    device: 'mtimecmp',
  };

  it('offers what belongs at the cursor', async () => {
    const client = await startServer(COURSE);
    const expected = {
      '  |': 'mnemonic',
      '  cs|': 'mnemonic',
      'here: a|': 'mnemonic',
      'nop; |': 'mnemonic',
      'csrr |': 'register',
      'csrr t0, |': 'csr',
      'csrr t0, mc|': 'csr',
      'CSRW |': 'csr',
      'csrw m|, t0': 'csr',
      'csrw mie, |': 'register',
      'csrrw t0 |': 'csr',
      'add t0, t1, t|': 'register',
      'addi t0, t1, |': '',
      'lw t0, 4(|)': 'register',
      'lw t0, (|': 'register',
      'sw t0, -4(s|': 'register',
      'beq t0, t1, |': 'label program',
      'j lo|': 'label program',
      'la t0, |': 'label program device',
      'li t0, 4 + |': 'label program device',
      'mret |': '',
      'nop # cs|': '',
      'her|e: nop': '',
      'here:|': '',
      'ret|': '',
      'add|': 'mnemonic',
      'mv t0, s1|': '',
      'mv s1|': 'register',
      'mv t0, s1|  # a comment': '',
      'lw t0, 4(s1|)': '',
      'j loop|': '',
      'csrr t0, mcause|': '',
      "li t0, 'a|'": '',
      "la t0, 'a|": '',
      '.macro say text\n.endm\nsay "lo|': '',
      '.macro say text\n.endm\nsay "a lo|"': '',
      '.text|': '',
    };
    for (const [line, kinds] of Object.entries(expected)) {
      const { text, position } = atCursor(`loop:\n${line}`);
      await client.write(OS, text);
      const labels = (await client.ask('completion', OS, { position })).map(({ label }) => label);
      expect([
        line,
        Object.keys(SAMPLES)
          .filter((kind) => labels.includes(SAMPLES[kind]))
          .join(' '),
      ]).toEqual([line, kinds]);
    }
  });

  it('puts a blank after a mnemonic that takes operands', async () => {
    const client = await startServer(COURSE);
    const { text, position } = atCursor('l|');
    await client.write(OS, text);
    const inserted = (await client.ask('completion', OS, { position })).map(({ textEdit }) => textEdit.newText);
    expect(inserted).toEqual(expect.arrayContaining(['li ', 'mret']));
  });

  it('replaces the part of a hyphenated label that is typed', async () => {
    const client = await startServer(COURSE);
    const { text, position } = atCursor('my-loop: j my-l|');
    await client.write(OS, text);
    expect((await client.ask('completion', OS, { position }))[0].textEdit).toEqual({
      range: range(0, 11, 15),
      newText: 'my-loop',
    });
  });
});

it('ends after shutdown and exit', async () => {
  const { connection, server } = await startServer();
  const exit = once(server, 'exit');
  await connection.sendRequest('shutdown');
  await connection.sendNotification('exit');
  expect((await exit)[0]).toBe(0);
});
