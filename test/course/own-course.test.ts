import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { courseNamed } from '../../course/courses';
import { newProject } from '../../course/new-project';
import { pack } from '../../course/pack';
import { tryTask } from '../../course/rehearsal/try-task';
import { chooseKernels } from '../../course/submissions/choose-kernels';
import { rvlab } from '../support/cli';
import { folderWith, lineOf, writeFiles } from '../support/files';
import { under } from '../support/submissions';
import { courseWith, GUIDE_FILES } from './guide';

const MODEL = `.include "lib/macros.s"
absolute: # secret
    bge a0, zero, positive
    sub a0, zero, a0
positive:
    ret
`;
const SKELETON = '.include "lib/macros.s"\nabsolute:\n    li a0, 0\n    ret\n';
const call = (name, given, returns) => ({
  name,
  call: 'absolute',
  arguments: [given],
  cycles: 500,
  expect: { returns },
});
const [POSITIVE, NEGATIVE] = [call('positive', 5, 5), call('negative', -5, 5)];

function filesOf(checks = [POSITIVE, NEGATIVE], task = {}) {
  return {
    'rvlab.course.json': courseWith(checks, { skeleton: 'start/absolute.s', model: 'start/model.s', ...task }),
    'task.json': { board: 'plain', os_program_file: 'src/absolute.s' },
    'start/absolute.s': SKELETON,
    'start/model.s': MODEL,
    'lib/macros.s': '.equ ONE, 1\n',
  };
}

function tried(files, most?) {
  const course = courseNamed(folderWith(files));
  return tryTask(course.tasks[0], course, most);
}

describe('trying a course', () => {
  it('lists the line that no check needs, until one does', () => {
    const leftOut = ({ slips }) =>
      slips.uncaught.filter((line) => line.slips.some(({ kind }) => kind === 'left-out')).map(({ line }) => line);
    expect(leftOut(tried(filesOf([POSITIVE])))).toEqual([lineOf(MODEL, 'sub')]);
    expect(leftOut(tried(filesOf()))).toEqual([]);
  });

  it('catches the slip in the guide with the line that the guide suggests', () => {
    const program = GUIDE_FILES['checks/doubles.s'].replace('li a0, -3', '$&\nli t0, 5');
    const { slips } = tried({ ...GUIDE_FILES, 'checks/doubles.s': program });
    expect(slips.uncaught.map(({ line }) => line)).toEqual([2, 4]);
  });

  it('spreads a few slips over all lines, and lets no remark catch one', () => {
    const { slips } = tried(filesOf([POSITIVE, { ...NEGATIVE, remark: true }]), 3);
    expect(slips).toMatchObject({ tried: 3, caught: 2, uncaught: [{ line: 4, source: 'sub a0, zero, a0', tried: 1 }] });
    expect(slips.made).toBeGreaterThan(3);
  });

  it('prints JSON', () => {
    const { status, stdout } = rvlab(['try', '--json', '--slips', '3'], { cwd: folderWith(filesOf([POSITIVE])) });
    const file = join('start', 'model.s');
    expect([status, JSON.parse(stdout)]).toMatchObject([
      0,
      [
        {
          task: 'task',
          passed: true,
          model: { file, passed: true, points: 4 },
          skeleton: { file: join('start', 'absolute.s'), passed: false, points: 0 },
          slips: { uncaught: [{ file, line: 4, slips: [{ kind: 'left-out', text: '' }] }] },
        },
      ],
    ]);
  });

  it.each([
    [
      filesOf([call('wrong', 5, 6)]),
      1,
      /should pass every check, but it passes 1 of 2\.\n.*\n +Expected absolute to return 6/,
    ],
    [filesOf([call('zero', 0, 0)]), 1, /FAIL {2}The skeleton passes every check/],
    [filesOf([call('zero', 0, 0), NEGATIVE]), 0, /earns 2 of 4 points\.\n +Remark: It passes 'zero'\./],
    [filesOf(undefined, { model: undefined }), 1, /FAIL {2}The task names no model solution/],
    [
      filesOf(undefined, { model: 'gone.s' }),
      2,
      /rvlab.course.json:10:16: error: Cannot find the model solution "gone.s"/,
    ],
  ])('tells what is wrong with a task (%#)', (files, status, words) => {
    const run = rvlab(['try', '--slips', '0'], { cwd: folderWith(files) });
    expect([run.status, run.stdout + run.stderr]).toEqual([status, expect.stringMatching(words)]);
  });
});

describe('a model solution', () => {
  it('stays behind when the files beside it are handed out, and the handout packs and grades', () => {
    const root = folderWith(under('course', filesOf()));
    const handout = join(root, 'handout');
    const { created } = newProject(handout, courseNamed(join(root, 'course')));
    expect(created.filter((name) => /secret|model/.test(name + readFileSync(join(handout, name), 'utf8')))).toEqual([]);
    writeFiles(handout, { 'src/absolute.s': MODEL });
    expect(pack(handout)).toMatchObject({
      files: ['lib/macros.s', 'src/absolute.s'],
      problems: [],
      contributions: undefined,
    });
    const { status, stdout } = rvlab(['grade', 'handout/submissions', '--course', 'course'], { cwd: root });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/ 4 .* graded/)]);
  });

  it('is not handed out as a copy, by an include, or by lying in the folder', () => {
    const handOut = (files, folder = 'handout') => {
      const root = folderWith(under('course', { ...filesOf(), ...files }));
      return () => newProject(join(root, folder), courseNamed(join(root, 'course')));
    };
    expect(handOut({ 'start/absolute.s': `${MODEL}\n` })).toThrow('has the same text as the model solution');
    expect(handOut({ 'start/absolute.s': '.include "model.s"' })).toThrow('Students would get this model solution');
    expect(handOut({}, 'course/start')).toThrow('Choose another folder');
  });

  it('is not packed with the files beside it, and neither is what only it includes', () => {
    const folder = folderWith({
      ...filesOf(undefined, { model: 'programs/model.s' }),
      'src/absolute.s': SKELETON,
      'programs/model.s': '.include "helper.s"',
      'programs/helper.s': MODEL,
      'programs/notes.s': 'nop',
    });
    symlinkSync(join(folder, 'programs'), join(folder, 'programs/again'), 'junction');
    expect(pack(folder).files).toEqual(['lib/macros.s', 'programs/notes.s', 'src/absolute.s']);
  });

  it("is not packed in the place of a student's file", () => {
    const folder = folderWith(GUIDE_FILES);
    expect(() => pack(folder)).toThrow('names os/double.s as a model solution, and a model is never packed');
    expect(readdirSync(folder)).not.toContain('submissions');
  });
});

it('a project packs although a student has broken its user program, but not without its tasks', () => {
  const course = GUIDE_FILES['rvlab.course.json'].replace(/"model".*/, '');
  const packed = (text) => pack(folderWith({ ...GUIDE_FILES, 'user/try.s': 'frob', 'rvlab.course.json': text }));
  expect(packed(course).files).toEqual(['os/double.s']);
  expect(() => packed(course.slice(0, 150))).toThrow(/rvlab.course.json:\d+:\d+: error[^]*Nothing is packed/);
});

it.each([
  [{ 'src/absolute.s': MODEL, 'start/absolute.s': SKELETON }, 'src/absolute.s', false, []],
  [{ 'mine/absolute.s': MODEL, 'start/absolute.s': SKELETON }, 'mine/absolute.s', false, []],
  [{ 'src/absolute.s': MODEL, 'old/absolute.s': SKELETON }, 'src/absolute.s', false, []],
  [{ 'src/absolute.s': MODEL, 'start/absolute.s': 'ret' }, 'src/absolute.s', false, ['start/absolute.s']],
  [{ 'src/absolute.s': SKELETON, 'start/absolute.s': MODEL }, 'src/absolute.s', true, []],
  [{ 'src/absolute.s': MODEL, 'other/absolute.s': 'ret' }, 'src/absolute.s', true, []],
])("only a student's own second version is a doubt (%#)", (texts, path, isDoubtful, lookalikes) => {
  const files = new Map(Object.entries(texts).map(([name, text]) => [name, new TextEncoder().encode(text)]));
  expect(chooseKernels({ files }, courseNamed(folderWith(filesOf())))).toMatchObject([
    { path, isDoubtful, lookalikes },
  ]);
});

it('the files of two tasks with one name are told apart by their folders', () => {
  const ids = ['one', 'two', 'three'];
  const tasks = ids.map((id) => ({ id, config: `${id}.json`, points: 1, checks: [POSITIVE] }));
  const configs = ids.map((id) => [`${id}.json`, { board: 'plain', os_program_file: `${id}/main.s` }]);
  const folder = folderWith({ 'rvlab.course.json': { format: 1, name: 'x', tasks }, ...Object.fromEntries(configs) });
  const files = new Map(['ann/one/main.s', 'ann/two/main.s'].map((path) => [path, new TextEncoder().encode(path)]));
  expect(chooseKernels({ files }, courseNamed(folder))).toMatchObject([
    { path: 'ann/one/main.s', root: 'ann/', isDoubtful: false },
    { path: 'ann/two/main.s', root: 'ann/', isDoubtful: false },
    undefined,
  ]);
});
