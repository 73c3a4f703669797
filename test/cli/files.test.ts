import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { DebugSession } from '../support/debug-session';
import { folderWith, lineOf, ROOT } from '../support/files';

/** Appends the first argument's file, from its second byte on, to the second's. The exit code says what has failed. */
const APPEND = `.data
buffer: .space 64
.text
main: lw s1, 4(a1)
lw a0, 0(a1); li a1, 0; li a7, 1024; ecall
mv s0, a0; li a0, 1; bltz s0, quit
mv a0, s0; li a1, 1; li a2, 0; li a7, 62; ecall
mv a0, s0; la a1, buffer; li a2, 64; li a7, 63; ecall
mv s2, a0
mv a0, s1; li a1, 9; li a7, 1024; ecall
mv s0, a0; li a0, 2; bltz s0, quit
mv a0, s0; la a1, buffer; mv a2, s2; li a7, 64; ecall # write
mv a0, s0; li a7, 57; ecall
la a0, buffer; li a7, 4; ecall
li a0, 0
quit: li a7, 93; ecall
`;

const project = (files = {}) =>
  folderWith({ 'src/main.s': APPEND, 'src/in.txt': '-text', 'src/out.txt': 'old ', 'secret.txt': 'secret', ...files });
const textOf = (...path) => readFileSync(join(...path), 'utf8');
const run = (cwd, ...args) => rvlab(['run', 'src/main.s', '--json', '--', ...args], { cwd });

describe('a program', () => {
  it.each([[''], ['./'], ['src/'], ['..\\src\\']])('reads and writes the files of its folder, after %j', (way) => {
    const cwd = project();
    expect(JSON.parse(run(cwd, `${way}in.txt`, `${way}out.txt`).stdout)).toMatchObject({
      exitCode: 0,
      dialect: 'rars',
      findings: [],
    });
    expect(textOf(cwd, 'src/out.txt')).toBe('old text');
  });

  it.each([
    ['../secret.txt', 'out.txt', 1, 'leads out'],
    ['link.txt', 'out.txt', 1, 'leads out'],
    ['up/secret.txt', 'out.txt', 1, 'leads out'],
    ['none.txt', 'out.txt', 1, 'no such file'],
    ['.', 'out.txt', 1, 'a folder'],
    ['in.txt', 'link.txt', 2, 'leads out'],
    ['in.txt', 'dangling.txt', 2, 'leads out'],
    ['in.txt', 'up/new.txt', 2, 'leads out'],
    ['in.txt', 'in.txt/new.txt', 2, 'does not exist'],
    ['in.txt', 'main.s', 2, 'part of the program'],
  ])('cannot copy %j to %j', (from, to, exitCode, words) => {
    const cwd = project();
    for (const [name, target] of Object.entries({ 'link.txt': 'secret.txt', 'dangling.txt': 'new.txt', up: '.' }))
      symlinkSync(join(cwd, target), join(cwd, 'src', name));
    expect(JSON.parse(run(cwd, from, to).stdout)).toMatchObject({
      exitCode,
      findings: [{ code: 'file-failed', message: expect.stringContaining(words) }],
    });
    expect([readdirSync(cwd), textOf(cwd, 'secret.txt'), textOf(cwd, 'src/main.s')]).toEqual([
      ['secret.txt', 'src'],
      'secret',
      APPEND,
    ]);
  });

  it('reaches further only if the user gives it another folder', () => {
    const args = ['run', 'src/main.s', '--cwd', '.', '--', 'secret.txt', 'src/out.txt'];
    expect(rvlab(args, { cwd: project() })).toEqual({ status: 0, stdout: 'ecret', stderr: '' });
  });

  it('for Venus has its modes, and gets -1 at the end of a file', () => {
    const call = (number, ...lines) =>
      `${lines.join('\n')}\nli a0, ${number}\necall\nmv s1, a0\nmv a1, a0\nli a0, 1\necall\n`;
    const transfer = ['mv a1, s0', 'la a2, name', 'li a3, 2', 'li a4, 2'];
    const open = (mode) => `${call(13, 'la a1, name', `li a2, ${mode}`)}mv s0, s1\n`;
    const text = `.data\nname: .string "made"\n.text\n${open(1)}${call(15, ...transfer)}${call(16, 'mv a1, s0')}${open(0)}${call(14, ...transfer).repeat(3)}`;
    const cwd = folderWith({ 'a.s': text });
    expect([rvlab(['run', 'a.s'], { cwd }).stdout, textOf(cwd, 'made')]).toEqual(['320322-1', 'made']);
  });

  it('that goes backwards neither writes twice nor reads something else', async () => {
    const session = new DebugSession();
    const folder = (session.folder = join(project(), 'src'));
    const write = lineOf(APPEND, '# write');
    await session.begin({ program: join(folder, 'main.s'), args: ['in.txt', 'out.txt'] }, (it) =>
      it.breakAt('main.s', write),
    );
    await session.stop();
    expect([await session.go('continue'), textOf(folder, 'out.txt')]).toEqual([
      expect.stringMatching(/^exit/),
      'old text',
    ]);
    writeFileSync(join(folder, 'in.txt'), '-other');
    await session.go('reverseContinue');
    await session.go('reverseContinue');
    await session.go('continue');
    await session.go('continue');
    expect(textOf(folder, 'out.txt')).toBe('old text');
    await session.go('reverseContinue');
    await session.ask('setExpression', { expression: 's2', value: '2' });
    await session.go('continue');
    expect(textOf(folder, 'out.txt')).toBe('old te');
  });

  it('changes nothing on the disk under check and grade, and sees the same files there', () => {
    const checks = [
      { name: 'own', args: ['in.txt', 'out.txt'], expect: { display: 'text', files: { 'out.txt': 'old text' } } },
      {
        name: 'given',
        args: ['in.txt', 'new.txt'],
        files: { 'in.txt': '-given' },
        expect: { files: { 'new.txt': 'given' } },
      },
      { name: 'wrong', args: ['in.txt', 'new.txt'], expect: { files: { 'new.txt': 'test' } } },
    ];
    const course = {
      'rvlab.course.json': {
        format: 1,
        name: 'Files',
        tasks: [{ id: 'copy', config: 'copy.json', points: 3, checks }],
      },
      'copy.json': { board: 'plain', os_program_file: 'src/main.s' },
    };
    const cwd = project(course);
    const [checked] = JSON.parse(rvlab(['check', 'copy.json', '--json'], { cwd }).stdout);
    const [graded] = JSON.parse(
      rvlab(['grade', '.', '--course', join(folderWith(course), 'rvlab.course.json'), '--json'], { cwd }).stdout,
    );
    const messages = ['', '', '', expect.stringContaining('to hold "test", but it held "text".')];
    expect([checked, graded.tasks[0]].map((task) => task.checks.map(({ message }) => message))).toEqual([
      messages,
      messages,
    ]);
    expect([textOf(cwd, 'src/out.txt'), existsSync(join(cwd, 'src/new.txt'))]).toEqual(['old ', false]);
  });
});

it('arguments are refused for a kernel, and -- before the files only ends the options', () => {
  expect(rvlab(['run', 'configs/task2-polling.json', '--', 'a'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('only for the plain board'),
  });
  const cwd = folderWith({ '-a.s': 'li a7, 1\necall' });
  expect(rvlab(['run', '--', '-a.s', '--', 'x', '--'], { cwd }).stdout).toBe('2');
});

it('the snake takes its keys at their cycles, and is drawn as its comments say', () => {
  const picture = join(folderWith(), 'snake.png');
  const snake = ['run', join(ROOT, 'samples/plain/snake.s'), '--screenshot', picture];
  expect(rvlab([...snake, '--key-at', '200:a'])).toEqual({ status: 0, stdout: 'Game over. Length: 3', stderr: '' });
  const { width, height, data } = PNG.sync.read(readFileSync(picture));
  expect([width, height, data.filter((byte, index) => index % 4 === 1 && byte === 0xa0).length]).toEqual([32, 16, 3]);
  expect(rvlab([...snake, '--bitmap', '2000x8'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('from 1 to 1024'),
  });
});
