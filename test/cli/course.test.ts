import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { gradeAll } from '../../course/grading/grade-all';
import { rvlab } from '../support/cli';
import { folderWith, ROOT, sampleConfig, writeFiles } from '../support/files';
import { kernelText, mutate, TASK_CONFIGS, taskFiles } from '../support/kernels';

const CONFIGS = Object.values(TASK_CONFIGS).map((name) => `configs/${name}.json`);
const OS = (task) => `programs/public/os/${task}.s`;
const submission = (kernels = {}) =>
  Object.fromEntries(Object.keys(TASK_CONFIGS).map((task) => [OS(task), kernels[task] ?? kernelText(task)]));
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));

describe('rvlab check', () => {
  it('prints JSON, with the portability warnings', () => {
    const cwd = folderWith(
      taskFiles('polling', mutate('polling', 'lw t0, 0(s0)', 'lw t0, (s0)'), {}, { portability_warnings: false }),
    );
    const { status, stdout } = rvlab(['check', '--json', 'config.json'], { cwd });
    const [result] = JSON.parse(stdout);
    expect([status, result]).toMatchObject([
      0,
      { config: 'config.json', task: 'polling', passed: true, warnings: [{ code: 'nonportable-instruction' }] },
    ]);
    expect(result.checks[1]).toMatchObject({ name: 'echo', passed: true, message: '' });
  });

  it('takes the task from --task, then from the config, and exits with 1 on a failure', () => {
    const cwd = folderWith(taskFiles('interrupts', undefined, { fibonacci: 'frob' }, { task: 'polling' }));
    expect(rvlab(['check', 'config.json'], { cwd })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('config.json (polling)\n'),
    });
    expect(rvlab(['check', 'config.json', '--task', 'interrupts'], { cwd }).status).toBe(0);
  });

  it.each([
    [[sampleConfig('task2-polling'), '--task', 'paging'], "no checks for the task 'paging'"],
    [[sampleConfig('task2-polling'), '--task', 'cloning'], 'list 1 user program'],
    [['test/golden/2025-timer/config.json'], 'no checks for config.json: it is for the 2025 edition'],
    [['test/golden/2024-timer/config.json'], 'its file names tell no task'],
  ])('with %j says plainly why it cannot check', (args, phrase) => {
    expect(rvlab(['check', ...args])).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(phrase) });
  });
});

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
      empty: 'It has no files under programs/.',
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
      folder: 'It has no files under programs/.',
      honest: '8 6 6 10 8',
      include: '0 0 0 0 0',
      whole: expect.stringContaining('link'),
    });
  });

  it('gives up on a submission that overruns its time, and goes on', async () => {
    const folder = folderWith({
      'worker.js':
        "const { parentPort } = require('node:worker_threads'); parentPort.on('message', ({ name }) => { while (name === 'stuck'); parentPort.postMessage({ submission: name }); });",
    });
    const grades = await gradeAll(
      ['stuck', 'a', 'b'].map((name) => ({ name, path: name })),
      { secondsEach: 2, workerFile: join(folder, 'worker.js') },
    );
    expect(grades).toMatchObject([
      { total: 0, error: expect.stringContaining('more than 2 seconds') },
      { submission: 'a' },
      { submission: 'b' },
    ]);
  });

  it('writes a table, CSV and JUnit XML in which names stay text', () => {
    const names = ['=1+1', '007', '7012345', 'Zoë, <b> & co', 'a;=b'];
    const cwd = folderWith(
      Object.fromEntries(names.map((name) => [`class/${name}.zip`, zipOf(submission({ polling: '' }))])),
    );
    const { status, stdout, stderr } = rvlab(['grade', 'class', '--csv', 'out.csv', '--junit', 'out.xml'], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringContaining('Graded 5 of 5')]);
    expect(stdout).toMatch(
      /^submission +systemcalls +polling +interrupts +processswitch +cloning +points +bonus +total +warnings +failed\n=1\+1 +8 +0 +6 +10 +8 +26 +6 +32 +0 +polling: echo/,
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
      /<testsuite name="Zoë, &#60;b&#62; &#38; co" tests="47" failures="5">[^]*<failure message="polling.s:1: /,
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

describe('rvlab new', () => {
  it('makes skeletons that assemble cleanly and fail, or solutions that pass', () => {
    const cwd = folderWith();
    expect([rvlab(['new', 'a'], { cwd }).status, rvlab(['new', 'b', '--solutions'], { cwd }).status]).toEqual([0, 0]);
    expect(rvlab(['lint', ...CONFIGS], { cwd: join(cwd, 'a') })).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(['a', 'b'].map((name) => rvlab(['check', ...CONFIGS], { cwd: join(cwd, name) }).status)).toEqual([1, 0]);
    expect(JSON.parse(readFileSync(join(cwd, 'a/.vscode/launch.json'), 'utf8')).configurations).toHaveLength(6);
  });

  it('never overwrites', () => {
    const cwd = folderWith({ [OS('polling')]: 'mine', file: '' });
    expect(rvlab(['new', '.', '--solutions'], { cwd }).stderr).toContain(`Kept ${OS('polling')}`);
    expect([readFileSync(join(cwd, OS('polling')), 'utf8'), rvlab(['new', 'file'], { cwd }).status]).toEqual([
      'mine',
      2,
    ]);
  });
});

describe('rvlab pack', () => {
  it('makes a zip that grades, and a new one each time', () => {
    const cwd = folderWith({
      ...submission(),
      'CONTRIBUTIONS.md': 'me',
      'configs/mine.json': readFileSync(join(ROOT, CONFIGS[1])),
      'secret.txt': '',
    });
    const runs = [rvlab(['pack'], { cwd }), rvlab(['pack', cwd])];
    expect(runs[0]).toEqual({
      status: 0,
      stdout: expect.stringMatching(/^submissions.submission_\d{8}_\d{6}\.zip\n$/),
      stderr: '',
    });
    expect(readdirSync(join(cwd, 'submissions'))).toHaveLength(2);
    expect(Object.keys(unzipSync(readFileSync(join(cwd, runs[0].stdout.trim())))).sort()).toEqual([
      'CONTRIBUTIONS.md',
      ...Object.keys(submission()).sort(),
    ]);
    expect(rvlab(['grade', 'submissions'], { cwd }).status).toBe(0);
  });

  it('follows links, but not in a circle', () => {
    const cwd = folderWith({ 'programs/a.s': 'nop', 'shared/b.s': 'nop' });
    symlinkSync(cwd, join(cwd, 'programs/up'), 'junction');
    symlinkSync(join(cwd, 'shared'), join(cwd, 'programs/lib'), 'junction');
    const zip = readFileSync(join(cwd, rvlab(['pack'], { cwd }).stdout.trim()));
    expect(Object.keys(unzipSync(zip))).toEqual(['programs/a.s', 'programs/lib/b.s']);
  });

  it('warns of what would not assemble in the course', () => {
    const { status, stderr } = rvlab(['pack'], {
      cwd: folderWith({ [OS('polling')]: 'a: jal a', 'programs/extra.s': 'frob' }),
    });
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/extra\.s:1:1: error[^]*polling\.s:1:4: warning[^]*CONTRIBUTIONS\.md is missing/),
    ]);
  });
});
