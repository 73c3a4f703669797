import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { DebugSession } from '../support/debug-session';
import { folderWith, writeFiles } from '../support/files';

it('the starter of the plain board runs, and says when its input is missing', () => {
  const cwd = folderWith();
  rvlab(['new', '.', '--board', 'plain'], { cwd });
  expect(rvlab(['run', 'main.s'], { cwd, input: '6' })).toEqual({
    status: 0,
    stdout: 'Factorial of? It is 720\n',
    stderr: '',
  });
  const { stdout, stderr } = rvlab(['run', 'main.s', '--json'], { cwd });
  expect([JSON.parse(stdout), stderr]).toMatchObject([
    { board: 'plain', reason: 'input-ended' },
    expect.stringContaining("'read integer'"),
  ]);
  expect(rvlab(['run', 'main.s'], { cwd, input: 'six\n' }).status).toBe(3);
});

it('files are run and linted together, and one that lacks another is told of it', () => {
  const cwd = folderWith({
    'main.s': 'main: jal five\nli a7, 93\necall',
    'lib.s': '.globl five\nfive: li a0, 5\nret',
    'other.s': 'main: j main',
  });
  expect(JSON.parse(rvlab(['run', 'main.s', 'lib.s', '--json'], { cwd }).stdout)).toMatchObject({
    reason: 'exit',
    exitCode: 5,
  });
  expect(rvlab(['lint', 'lib.s', 'main.s', 'other.s'], { cwd })).toMatchObject({ status: 0, stdout: '' });
  expect(rvlab(['run', 'main.s'], { cwd }).stderr).toContain('rvlab run main.s lib.s');
});

describe('a task on the plain board', () => {
  const SOLUTION = `main: li a7, 5
    ecall
    jal double
    li a7, 1
    ecall
    li a7, 10
    ecall
.globl first
first: lw t0, 0(a0)
    sw a1, 0(a0)
    mv a0, t0
    ret`;
  const checks = [
    { name: 'prints', keys: '21\n', expect: { display: '42', exitCode: 0 } },
    {
      name: 'swaps',
      call: 'first',
      arguments: [[7, 8], 3],
      expect: { returns: 7, arguments: [[3, 8]], convention: true },
    },
  ];
  const course = (own = checks) => ({
    'rvlab.course.json': {
      format: 1,
      name: 'Basics',
      tasks: [{ id: 'sum', config: 'sum.json', points: 2, checks: own }],
    },
    'sum.json': { board: 'plain', os_program_file: ['sum.s', 'given.s'] },
    'given.s': '.globl double\ndouble: add a0, a0, a0\nret',
  });
  const check = (text) =>
    JSON.parse(rvlab(['check', 'sum.json', '--json'], { cwd: folderWith({ ...course(), 'sum.s': text }) }).stdout)[0]
      .checks;

  it.each([
    ['jal double', 'nop', 'prints', 5, 'Expected the output "42", but it was "21".'],
    ['li a7, 10', 'li a7, 5', 'prints', 7, 'wanted more input'],
    ['mv a0, t0', 'li a0, 1', 'swaps', 12, 'Expected first to return 7, but it returned 1.'],
    ['sw a1, 0(a0)', 'sw a1, 4(a0)', 'swaps', 12, 'to end as [3, 8], but it was [7, 3]'],
    ['sw a1, 0(a0)', 'sw a1, 0(a1)', 'swaps', 10, 'This stores to 0x00000003'],
    [/t0/g, 's0', 'swaps', 9, 'overwrites s0, which first has not saved'],
    [/first/g, 'second', 'swaps', 1, "no function 'first'"],
  ])('fails with %s changed to %j', (before, after, name, line, words) => {
    const failed = check(SOLUTION.replace(before, after)).filter(({ passed }) => !passed);
    expect(failed).toMatchObject([{ name, line, message: expect.stringContaining(words) }]);
  });

  it('is handed out, graded with the files of the teacher, and debugged', async () => {
    const cwd = folderWith(course());
    rvlab(['new', 'class/ada', '--course', 'rvlab.course.json'], { cwd });
    expect(readFileSync(join(cwd, 'class/ada/README.md'), 'utf8')).toContain('| 5 | read integer |');
    expect(rvlab(['lint', 'class/ada/sum.json'], { cwd }).status).toBe(0);
    writeFiles(cwd, { 'class/bob/sum.s': SOLUTION });
    const rows = JSON.parse(rvlab(['grade', 'class', '--course', 'rvlab.course.json', '--json'], { cwd }).stdout);
    expect(rows.map(({ points }) => points)).toEqual([0, 2]);
    const session = await new DebugSession().begin({ config: join(cwd, 'class/ada/sum.json'), check: 'swaps' });
    expect([await session.stop(), session.lastStop.text]).toEqual([
      expect.stringContaining('exception'),
      expect.stringContaining('Expected first to return 7'),
    ]);
  });

  it.each([
    [{ name: 'a', expect: { returns: 1 } }, 'needs "call"'],
    [{ name: 'a', call: 'f', arguments: [1], expect: { arguments: [[1]] } }, 'Only a text or a list'],
    [{ name: 'a', expect: { reaches: 'done' } }, "Unknown key 'reaches'"],
    ['polling/echo', 'are for kernels'],
  ])('refuses the check %j', (own, words) => {
    expect(rvlab(['lint', 'rvlab.course.json'], { cwd: folderWith(course([own])) })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(words),
    });
  });
});
