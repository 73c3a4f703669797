import { symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, vi } from 'vitest';
import { reportOf } from '../../base/text/problems';
import { applyEdits } from '../../base/text/source-text';
import { disk, pathKey } from '../../host/disk';
import { loadProject } from '../../toolchain/project/load-project';
import { afterFirstFix, assembleOs, marks } from '../support/assembly';
import { rvlab } from '../support/cli';
import { debugConfig } from '../support/debug-session';
import { folderWith, ONLY_STANDING } from '../support/files';
import { startServer } from '../support/language-client';
import { loadVirtual } from '../support/machines';

const WAYS = {
  'with a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'as UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'as big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'as Windows-1252': (text) => Buffer.from(text, 'latin1'),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with tabs': (text) => text.replaceAll(' ', '\t').replace('neue\t', 'neue '),
  'with no last newline': (text) => text.trimEnd(),
};
const CONFIG = '{\n "portability_warnings": false,\n "os_program_file": "neue Übung\\\\café.s"\n}\n';
const OS = '# Größe\n li a0, 7\n/* ä */ addi a0, a0, 1\nhalt: j halt\n';
const project = (os = OS, save = (text) => text) => ({ 'config.json': save(CONFIG), 'neue Übung/café.s': save(os) });
const run = (files) => rvlab(['run', 'config.json', '--json'], { cwd: folderWith(files) });

describe.each(Object.entries(WAYS))('a project saved %s', (_, save) => {
  it('runs the same', () => {
    const result = run(project(OS, save));
    expect(result).toEqual({ status: 0, stderr: expect.stringMatching(ONLY_STANDING), stdout: run(project()).stdout });
  });

  it('has its mistakes at the right line and column', () => {
    const folder = folderWith(project(OS.replace('a0, 1', 'q0, 1'), save));
    expect(loadProject(join(folder, 'config.json'), disk).problems.map((problem) => reportOf(problem))).toMatchObject([
      { line: 3, column: 18 },
    ]);
  });
});

describe('text pasted from a PDF', () => {
  it.each([
    ['addi a0, a0, −4', '−', 'addi a0, a0, -4'],
    ['lw a0, –4(sp)', '–', 'lw a0, -4(sp)'],
    ['li a0, ’a’', '’a’', "li a0, 'a'"],
    ['li a0, ‘#’', '‘#’', "li a0, '#'"],
    ["li a0, '\\n’", "'\\n’", "li a0, '\\n'"],
    ['.ascii “a – b”', '“a – b”', '.ascii "a – b"'],
    ['.ascii „a“', '„a“', '.ascii "a"'],
    ['.ascii "a”', '"a”', '.ascii "a"'],
  ])('%s gets one error, with its fix', (text, marked, fixed) => {
    const program = assembleOs(text, { portability_warnings: false });
    expect([marks(program), afterFirstFix(program)]).toEqual([[`typographic-character: ${marked}`], fixed]);
  });

  it('is left alone in comments, strings and characters', () => {
    expect(marks(assembleOs(`li a0, '’' # “a” − b\n.ascii "“a” − b"`, { portability_warnings: false }))).toEqual([]);
  });

  it.each([
    ['{ “os_program_file”: “a–b.s” }', 'curly quote', '{ "os_program_file": "a-b.s" }'],
    ['{ "os_program_file":\u00a0"a–b.s" }', 'non-breaking space', '{ "os_program_file": "a–b.s" }'],
  ])('is named in the config %s', (text, name, fixed) => {
    const [{ message, fix }] = loadVirtual({ 'config.json': text }).problems;
    expect([message, applyEdits(text, fix.edits)]).toEqual([expect.stringContaining(name), fixed]);
  });
});

describe('a config pasted from a PDF', () => {
  it('is still a config to the editor', async () => {
    const client = await startServer();
    expect(await client.write('a.json', '{ “os_program_file”: “a.s” }')).toMatchObject([{ code: 'config-syntax' }]);
  });

  it('has a minus sign in a value named and fixed', () => {
    const text = '{ "os_program_file": "a.s", "initial_memory": { "0x0": "−1" } }';
    const [{ message, fix }] = loadVirtual({ 'config.json': text, 'a.s': 'nop' }).problems;
    expect([message, applyEdits(text, fix.edits)]).toEqual([
      expect.stringContaining('minus sign'),
      text.replace('−', '-'),
    ]);
  });

  it('has a dash in a path named', () => {
    const [{ message }] = loadVirtual({ 'config.json': '{ "os_program_file": "a–b.s" }', 'a-b.s': 'nop' }).problems;
    expect(message).toMatch(/Cannot find .* a dash/);
  });
});

describe('paths', () => {
  it.each(['programs/os.s', 'os/trap.s', 'programs/user/boot.s'])(
    'work with single backslashes in %s, with a warning and a fix',
    (path) => {
      const text = `{ "os_program_file": "${path}", "user_programs": [{ "file": "${path}", "address": 64 }] }`;
      const written = text.replaceAll('/', '\\');
      const { problems, programs } = loadVirtual({ 'config.json': written, [path]: 'nop' });
      expect([programs.length, ...problems.map(({ code }) => code)]).toEqual([
        2,
        'config-backslash',
        'config-backslash',
      ]);
      expect(
        applyEdits(
          written,
          problems.flatMap(({ fix }) => fix.edits),
        ),
      ).toBe(text);
    },
  );

  it('leave a stray backslash elsewhere an error', () => {
    expect(
      loadVirtual({ 'config.json': '{ "os_program_file": "a.s", "name": "a\\q" }', 'a.s': 'nop' }).problems,
    ).toMatchObject([{ code: 'config-syntax' }]);
  });

  it('work with backslashes in a launch', async () => {
    const session = await debugConfig(`${folderWith(project())}\\config.json`, { stopOnEntry: true });
    expect(await session.stop()).toBe('entry café.s:2');
  });

  it('may be patterns that the shell has left alone', () => {
    const cwd = folderWith({ 'term (2)/a.s': 'frob', 'term (2)/b.s': 'frob', 'term (2)/c.txt': 'frob' });
    const files = (pattern) =>
      JSON.parse(rvlab(['lint', '--json', pattern], { cwd }).stdout).map(({ file }) => basename(file));
    for (const pattern of ['term (2)/*.s', '.\\term (2)\\?.s', join(cwd, '*', '*.s')])
      expect(files(pattern)).toEqual(['a.s', 'b.s']);
    expect(rvlab(['check', '*.json'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('*.json') });
  });

  it('are found in other letter case, with a warning and a fix', () => {
    const folder = folderWith({
      'configs/a.json': { os_program_file: '/Programs\\OS.s', portability_warnings: false },
      'programs/os.s': '.include "../LIB/halt.s"',
      'lib/Halt.s': 'halt: j halt',
    });
    const { problems, programs } = loadProject(join(folder, 'configs/a.json'), disk);
    expect(problems.map(({ code, severity, fix }) => `${severity} ${code} ${fix.edits[0].text}`)).toEqual([
      'warning path-case "/programs/os.s"',
      'warning path-case "../lib/Halt.s"',
    ]);
    expect(programs[0].words).toHaveLength(1);
  });

  it.each([
    ['link', 'real'],
    ['real', 'link'],
  ])('bind a breakpoint when the config is under %s and the source under %s', async (launched, edited) => {
    const folder = folderWith({ 'real/config.json': CONFIG, 'real/neue Übung/café.s': OS });
    symlinkSync(join(folder, 'real'), join(folder, 'link'), 'junction');
    const source = join(folder, edited, 'neue Übung/café.s');
    const session = await debugConfig(join(folder, launched, 'config.json'), {}, (client) => client.breakAt(source, 3));
    expect(await session.stop()).toBe('breakpoint café.s:3');
    expect((await session.frames())[0].source.path).toBe(source);
  });

  it('are one file on Windows, whatever the case of the drive letter', () => {
    const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
    const keys = ['c:/Course/os.s', 'C:/Course/os.s'].map(pathKey);
    platform.mockRestore();
    expect(keys[0]).toBe(keys[1]);
  });

  it('lead to a config in a subfolder of a second workspace folder', async () => {
    const client = await startServer({ 'user.s': '' }, undefined, { workspace: { workspaceFolders: true } });
    await client.write('user.s', 'la t0, shell\nhalt: j halt');
    await client.codes('user.s').toContain('undefined-label');
    const user_programs = [{ name: 'shell', file: join(client.folder, 'user.s'), address: 4096 }];
    const second = folderWith({
      'term 2/os/config.json': { os_program_file: 'os.s', user_programs },
      'term 2/os/os.s': 'halt: j halt',
    });
    await client.connection.sendNotification('workspace/didChangeWorkspaceFolders', {
      event: { added: [{ uri: pathToFileURL(second).href, name: 'second' }], removed: [] },
    });
    await client.codes('user.s').toEqual([]);
  });
});
