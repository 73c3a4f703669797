// @module-tag long
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { folderWith, ROOT, sampleConfig } from '../support/files';
import { mutate, TASK_CONFIGS, taskFiles } from '../support/kernels';
import { OS, submission } from '../support/submissions';

const CONFIGS = Object.values(TASK_CONFIGS).map((name) => `configs/${name}.json`);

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
    [['test/golden/2025-timer/config.json'], 'System Architecture 2025 has the tasks'],
    [['test/golden/2024-timer/config.json'], 'its file names tell no task'],
  ])('with %j says plainly why it cannot check', (args, phrase) => {
    expect(rvlab(['check', ...args])).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(phrase) });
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

  it.each([
    ['2025', 'configs'],
    ['2026', 'tasks'],
  ])(
    'makes a project for %s that lints cleanly, fails its checks, and says what the points are worth',
    (year, folder) => {
      const cwd = folderWith();
      expect(rvlab(['new', '.', '--course', year], { cwd }).status).toBe(0);
      expect(rvlab(['lint', `${folder}/*.json`], { cwd })).toEqual({ status: 0, stdout: '', stderr: '' });
      const results = JSON.parse(rvlab(['check', '--json', `${folder}/*.json`], { cwd }).stdout);
      expect([new Set(results.map(({ task }) => task)).size, results.some(({ passed }) => passed)]).toEqual([5, false]);
      expect(readFileSync(join(cwd, 'README.md'), 'utf8')).toMatch(
        /points are not known[^]*## The machine[^]*terminal_ready/,
      );
      expect(rvlab(['new', 'more', '--course', year, '--solutions'], { cwd }).status).toBe(2);
    },
  );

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

  it('says which tasks still fail and that CONTRIBUTIONS.md is the template, and packs all the same', () => {
    const cwd = folderWith({ [OS('polling')]: 'a: j a' });
    rvlab(['new', '.', '--solutions'], { cwd });
    expect(rvlab(['pack'], { cwd })).toEqual({
      status: 0,
      stdout: expect.stringContaining('submission_'),
      stderr:
        'rvlab: warning: This task still fails: polling (1 of 6 checks pass).\n' +
        'rvlab: warning: CONTRIBUTIONS.md is still the template. Write there who did what, and which AI tools you used.\n',
    });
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
