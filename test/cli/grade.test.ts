// @module-tag long
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Uint8ArrayWriter, TextReader, ZipWriter } from '@zip.js/zip.js/lib/zip-core-native.js';
import { describe, expect, it } from 'vitest';
import { SOUND_KERNELS, taskNamed } from '../course/sound-kernels';
import { rvlab } from '../support/cli';
import { folderWith, writeFiles } from '../support/files';
import { kernelText, mutate } from '../support/kernels';
import { OS, submission, under, zipOf } from '../support/submissions';

describe('rvlab grade', () => {
  const totals = (cwd) =>
    Object.fromEntries(
      JSON.parse(rvlab(['grade', '--json', 'class'], { cwd }).stdout).map((grade) => [
        grade.submission,
        grade.error ?? grade.tasks.map(({ points }) => points).join(' '),
      ]),
    );

  it('gives points to folders and zips, however they are wrapped', () => {
    const cwd = folderWith({
      ...under('class/folder', submission()),
      'class/zip.zip': zipOf(submission()),
      'class/team 7/submission_20240721_120000.zip': zipOf(
        under('project', submission({ processswitch: mutate('processswitch', 'sw s4, 80(t6)') })),
      ),
      ...under('class/half', {
        [OS('systemcalls')]: mutate('systemcalls', 'beq a7, t1, print_string'),
        [OS('polling')]: 'frob',
      }),
    });
    expect(totals(cwd)).toEqual({
      folder: '8 6 6 10 8',
      half: '4 0 0 0 0',
      'team 7': '8 6 6 7.5 8',
      zip: '8 6 6 10 8',
    });
  });

  it('lets a broken, huge or endless submission cost only its own row', () => {
    const cwd = folderWith({
      'class/broken.zip': 'no zip',
      'class/empty/notes.txt': '',
      'class/huge.zip': zipOf(submission({ polling: '#'.repeat(2 ** 21) })),
      'class/endless.zip': zipOf(
        submission({ systemcalls: 'a: j a', polling: 'a: ecall', cloning: 'a: sw t0, 0(t0); addi t0, t0, 2044; j a' }),
      ),
      'class/good.zip': zipOf(submission()),
    });
    expect(totals(cwd)).toEqual({
      broken: expect.stringContaining('The zip cannot be read'),
      empty: 'It has no assembly files, only notes.txt.',
      endless: '0 0 6 10 0',
      good: '8 6 6 10 8',
      huge: '8 0 6 10 8',
    });
  });

  it.skipIf(process.platform === 'win32')('lets no submission read a file outside itself', () => {
    const cwd = folderWith({
      ...under('class/honest', submission()),
      'class/file/programs/public/os/cloning.s': '',
      'class/folder/CONTRIBUTIONS.md': '',
    });
    symlinkSync(join(cwd, 'class/honest', OS('polling')), join(cwd, 'class/file', OS('polling')));
    symlinkSync(join(cwd, 'class/honest/programs'), join(cwd, 'class/folder/programs'));
    symlinkSync(join(cwd, 'class/honest'), join(cwd, 'class/whole'));
    writeFiles(
      cwd,
      under('class/include', {
        [OS('polling')]: `.include "../../../../honest/${OS('polling')}"`,
        [OS('cloning')]: `.include "${join(cwd, 'class/honest', OS('cloning'))}"`,
      }),
    );
    expect(totals(cwd)).toEqual({
      file: '0 0 0 0 0',
      folder: expect.stringContaining('link'),
      honest: '8 6 6 10 8',
      include: '0 0 0 0 0',
      whole: expect.stringContaining('link'),
    });
  });

  it('writes a table, CSV and JUnit XML in which names stay text', () => {
    const names = ['=1+1', '007', '7012345', 'Zoë, <b> & co', 'a;=b'];
    const cwd = folderWith(
      Object.fromEntries(names.map((name) => [`class/${name}.zip`, zipOf(submission({ polling: '' }))])),
    );
    const { status, stdout, stderr } = rvlab(['grade', 'class', '--csv', 'out.csv', '--junit', 'out.xml'], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringContaining('Graded 5 of 5')]);
    expect(stdout).toMatch(
      /^submission +systemcalls +polling +interrupts +processswitch +cloning +points +bonus +total +warnings +status +failed\n=1\+1 +8 +0 +6 +10 +8 +26 +6 +32 +0 +graded +polling: echo/,
    );
    const rows = readFileSync(join(cwd, 'out.csv'), 'utf8').split('\r\n');
    expect(rows.map((row) => row.replace(/,(8|systemcalls),.*/, ''))).toEqual([
      '\ufeffsubmission',
      "'=1+1",
      "'007",
      '7012345',
      '"a;=b"',
      '"Zoë, <b> & co"',
      '',
    ]);
    expect(readFileSync(join(cwd, 'out.xml'), 'utf8')).toMatch(
      /<testsuite name="Zoë, &#60;b&#62; &#38; co" tests="47" failures="1" skipped="4">[^]*<failure message="This file has no [^>]*>This file has no /,
    );
  });

  it('does not write a report over a submission', () => {
    const cwd = folderWith({ 'a.zip': zipOf(submission()), 'b.zip': zipOf(submission()) });
    expect(rvlab(['grade', '--csv', 'a.zip', 'b.zip'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('would overwrite a.zip'),
    });
  });
});

const gradesOf = (cwd, ...args) => JSON.parse(rvlab(['grade', '--json', ...args], { cwd }).stdout);
const rowsOf = (files, ...args) =>
  Object.fromEntries(
    gradesOf(folderWith(files), ...args).map(({ submission, status, total, error }) => [
      submission,
      error ?? `${status} ${total}`,
    ]),
  );

/** One quick task stands for a whole submission. */
const GOOD = { [OS('polling')]: kernelText('polling') };
const EMPTY = { [OS('polling')]: '# to do' };

describe('untidy submissions', () => {
  const SHAPES = {
    backup: [{ ...GOOD, ...under('backup', EMPTY) }, 'review 6'],
    'same backup': [{ ...GOOD, ...under('a backup', GOOD) }, 'graded 6'],
    copy: [{ ...under('project - Copy', EMPTY), ...under('project', GOOD) }, 'review 6'],
    capitals: [{ 'Programs/Public/OS/POLLING.S': kernelText('polling') }, 'graded 6'],
    os: [{ 'os/polling.s': kernelText('polling') }, 'graded 6'],
    bare: [{ 'polling.s': kernelText('polling'), 'report.pdf': '' }, 'graded 6'],
    'by task': [
      { 'task1/systemcalls.s': kernelText('systemcalls'), 'task2/polling.s': kernelText('polling') },
      'graded 14',
    ],
    renamed: [{ 'Task2_Polling.s': kernelText('polling') }, 'review 6'],
    unnamed: [{ ...GOOD, 'programs/public/os/task4.s': kernelText('cloning') }, 'review 6'],
    nested: [{ 'inner.zip': zipOf(under('x', GOOD)), 'notes.pdf': '' }, 'graded 6'],
    twice: [
      { 'submission_20240101_090000.zip': zipOf(EMPTY), 'submission_20240102_090000.zip': zipOf(GOOD) },
      'review 6',
    ],
    'own course': [{ ...EMPTY, 'rvlab.course.json': '{' }, 'graded 0'],
  };
  const expected = Object.fromEntries(Object.entries(SHAPES).map(([name, [, row]]) => [name, row]));
  const asFolders = Object.assign({}, ...Object.entries(SHAPES).map(([name, [files]]) => under(name, files)));
  const asZips = Object.fromEntries(Object.entries(SHAPES).map(([name, [files]]) => [`${name}.zip`, zipOf(files)]));
  const asMoodle = Object.fromEntries(
    Object.entries(asZips).map(([name, zip]) => [`${name.slice(0, -4)}_assignsubmission_file_/upload.zip`, zip]),
  );

  it.each([
    ['folders', under('class', asFolders), 'class'],
    ['zips', under('class', asZips), 'class'],
    ['a zip of folders', { 'class.zip': zipOf(under('wrapper', asFolders)) }, 'class.zip'],
    ["Moodle's bulk download", { 'class/bulk.zip': zipOf(asMoodle) }, 'class'],
  ])('get the same rows as %s', (_, files, argument) => {
    expect(rowsOf(files, argument)).toEqual(expected);
  });

  it('say which of two files was graded', () => {
    const [{ notes }] = gradesOf(folderWith(under('a', SHAPES.copy[0])), 'a');
    expect(notes).toEqual([`Graded project/${OS('polling')}, which differs from project - Copy/${OS('polling')}.`]);
  });

  it('are read from tar files, and get a reason where they cannot be read', async () => {
    const cwd = folderWith(under('source', GOOD));
    const tar = execFileSync('tar', ['cf', '-', 'source'], { cwd });
    const damaged = zipOf(GOOD, { level: 0 });
    damaged[200] ^= 1;
    const locked = new ZipWriter(new Uint8ArrayWriter(), { password: 'x', zipCrypto: true, useWebWorkers: false });
    await locked.add(OS('polling'), new TextReader(kernelText('polling')));
    const dos = Buffer.from(
      Buffer.from(zipOf({ ...under('SXd', GOOD), ...under('Nord', GOOD) }))
        .toString('latin1')
        .replaceAll('SXd', 'S\x81d'),
      'latin1',
    );
    const files = {
      'plain.tar': tar,
      'packed.tar.gz': gzipSync(tar),
      'cut.tgz': gzipSync(tar).subarray(0, 200),
      'damaged.zip': damaged,
      'locked.zip': await locked.close(),
      'seven.7z': Buffer.from('7z\xbc\xaf', 'latin1'),
      'plain.rar': 'Rar!',
      'essay.pdf': '%PDF',
      'dos.zip': dos,
      'deep.zip': [1, 2, 3, 4].reduce((zip) => zipOf({ 'a.zip': zip }), zipOf(GOOD)),
      'bomb.zip': zipOf({ 'a.tar.gz': gzipSync(Buffer.alloc(130 * 2 ** 20), { level: 1 }) }),
      'points.csv': '',
    };
    expect(rowsOf(under('class', files), 'class')).toEqual({
      'plain.tar': 'graded 6',
      packed: 'graded 6',
      cut: expect.stringContaining('cut short'),
      damaged: expect.stringContaining('checksum'),
      locked: expect.stringContaining('encrypted'),
      seven: expect.stringContaining('7z'),
      'plain.rar': expect.stringContaining('RAR'),
      'essay.pdf': expect.stringContaining('no assembly files'),
      'dos/Süd': 'graded 6',
      'dos/Nord': 'graded 6',
      deep: expect.stringContaining('more than 4 deep'),
      bomb: expect.stringContaining('limit of 128 MiB'),
    });
  });
});

it('the edition is told from the files, and one that does not fit is flagged', () => {
  const kernelsOf = (year, only) =>
    Object.fromEntries(
      SOUND_KERNELS.filter(({ edition, task }) => edition === year && (only ?? task) === task).map(({ task, text }) => [
        taskNamed(year, task).kernelPath,
        text,
      ]),
    );
  const cwd = folderWith({
    ...under('class/a', kernelsOf('2025')),
    ...under('class/b', kernelsOf('2025', 'paint')),
    ...under('class/open', kernelsOf('2025', 'processswitch')),
    ...under('class/other', kernelsOf('2026')),
  });
  const rows = (...args) =>
    gradesOf(cwd, 'class', ...args).map(({ course, status, total }) => `${course} ${status} ${total}`);
  expect(rows()).toEqual(['2025 graded 50', '2025 graded 10', '2025 graded 10', '2026 review 50']);
  expect(rows('--course', '2026')).toEqual([
    expect.stringContaining('review'),
    '2026 review 0',
    '2026 review 10',
    '2026 graded 50',
  ]);
});

describe('points', () => {
  const taskWith = (task, kernel) =>
    gradesOf(folderWith({ [OS(task)]: kernel }), '.')[0].tasks.find((graded) => graded.task === task);

  it('charge one cause once', () => {
    const kernel = mutate('systemcalls', 'sw t1, 4(zero)', 'sw t1, 40(zero)');
    expect(taskWith('systemcalls', kernel)).toMatchObject({ points: 7, pointsIfMended: 8 });
  });

  it('are not promised for a line that is only on the way', () => {
    const { points, pointsIfMended, checks } = taskWith('systemcalls', mutate('systemcalls', 'sw t1, 4(zero)'));
    expect([points, pointsIfMended, checks.find(({ passed }) => !passed).basis]).toEqual([5, undefined, 'path']);
  });

  it('that rest on an essential check are for review, with what one line would earn', () => {
    const kernel = mutate('processswitch', 'xori t6, t6, 0x300', 'ori t6, t6, 0x300');
    expect(taskWith('processswitch', kernel)).toMatchObject({
      points: 0,
      review: expect.stringContaining('With processswitch.s:59 put right, it would earn 10 of 10'),
    });
  });
});

describe('reports', () => {
  const CLASS = {
    'class/a very long name of a student who has one.zip': zipOf({
      [OS('systemcalls')]: mutate('systemcalls', 'lbu t0, 0(a0)', 'lb t0, 0(a0)\nandi t0, t0, 127'),
    }),
    'class/index.7z': 'x',
  };

  it('have a form for German Excel, in which an unreadable row has no 0', () => {
    const cwd = folderWith(CLASS);
    rvlab(['grade', 'class', '--csv', 'out.csv', '--csv-style', 'german'], { cwd });
    expect(readFileSync(join(cwd, 'out.csv'), 'utf8')).toMatch(
      /^\ufeffsubmission;.*\r\n[^;]+;7,5;0;.*;graded;2024;32;\r\nindex;{9}0;.*;unreadable;/,
    );
  });

  it.each([40, 80, 120])('fit a terminal of %i columns', (columns) => {
    const lines = rvlab(['grade', 'class'], {
      cwd: folderWith(CLASS),
      env: { ...process.env, COLUMNS: columns },
    }).stdout.split('\n');
    expect([Math.max(...lines.map(({ length }) => length)) <= columns, lines.join()]).toEqual([
      true,
      expect.stringContaining('7.5'),
    ]);
  });

  it('stay in their folder, and overwrite only earlier reports', () => {
    const cwd = folderWith({ ...CLASS, 'mine/index.html': 'mine' });
    const statusWith = (folder) => rvlab(['grade', 'class', '--reports', folder], { cwd }).status;
    expect([statusWith('class/pages'), statusWith('class/pages'), statusWith('mine')]).toEqual([1, 1, 2]);
    expect(readdirSync(join(cwd, 'class/pages'))).toEqual([
      'a-very-long-name-of-a-student-who-has-one.html',
      'index-2.html',
      'index.html',
    ]);
  });
});
