// @module-tag long
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { problemsOfProgram } from '../../analysis/lints/file-analysis';
import { ProcessTracker } from '../../analysis/processes/process-tracker';
import { reportOf } from '../../base/text/problems';
import { checkTask } from '../../course/check-task';
import { EDITION_IDS, editionFiles } from '../../course/courses';
import { CALL_KEYS } from '../../course/file/read-calls';
import { CHECK_KEYS } from '../../course/file/read-check';
import { COURSE_KEYS, readCourse } from '../../course/file/read-course';
import { EXERCISE_EXPECTATIONS, EXERCISE_KEYS } from '../../course/file/read-exercise';
import { TASK_KEYS } from '../../course/file/read-task';
import { VOCABULARY } from '../../course/file/vocabulary';
import { BUILT_IN_CHECKS } from '../../course/tasks';
import { disk } from '../../host/disk';
import schema from '../../schemas/course.schema.json';
import { SourceMap } from '../../toolchain/project/source-map';
import { rvlab } from '../support/cli';
import { folderWith, lineOf, writeFiles } from '../support/files';
import { findingsOf } from '../support/findings';
import { loadVirtual, TestMachine } from '../support/machines';
import { under } from '../support/submissions';
import { GUIDE, GUIDE_FILES } from './guide';
import { checkText, SOUND_KERNELS, taskNamed } from './sound-kernels';

const validate = new Ajv({ strict: false }).compile(schema);

describe('the guide for teachers', () => {
  it('goes as it says: write, try, hand out, solve, pack and grade', () => {
    const solution = GUIDE_FILES['os/double.s'];
    const root = folderWith(under('course', GUIDE_FILES));
    const [trying, handing, packing, grading] = [...GUIDE.matchAll(/```sh\n([^]*?)\n```/g)].map(
      ([, commands]) =>
        () =>
          commands.split('\n').map((command) => rvlab(command.split(' ').slice(1), { cwd: join(root, 'course') })),
    );
    const tried = trying();
    expect(tried.map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(GUIDE).toContain(`\`\`\`\n${tried[2].stdout.replaceAll('\\', '/')}\`\`\``);

    expect(handing()[0].status).toBe(0);
    expect(readFileSync(join(root, 'handout/os/double.s'), 'utf8')).toBe(GUIDE_FILES['skeletons/double.s']);
    cpSync(join(root, 'handout'), join(root, 'submissions/idle'), { recursive: true });
    writeFiles(root, { 'handout/os/double.s': solution.replace('add a0, a0, a0', 'add a0, a0, a7') });
    expect(checkTask(join(root, 'handout/configs/double.json')).result.checks[1]).toMatchObject({
      line: lineOf(solution, 'add a0'),
      message: expect.stringContaining("The program's 1st system call should give 42 in a0, but it gave 22."),
    });

    writeFiles(root, { 'handout/os/double.s': solution });
    cpSync(join(root, 'handout'), join(root, 'submissions/whole'), { recursive: true });
    const [packed] = packing();
    expect([packed.status, packed.stderr]).toEqual([0, '']);
    writeFiles(root, {
      'submissions/packed.zip': readFileSync(packed.stdout.trim()),
      'submissions/careless/double.s': solution.replace('    csrr t0, mscratch\n', ''),
    });
    const [graded] = grading();
    expect(graded.status).toBe(1);
    expect(graded.stdout).toMatch(/careless +4 [^]*idle +0 .* graded[^]*packed +6 .* graded[^]*whole +6 .* graded/);
    expect(graded.stdout).not.toMatch(/skeletons|doubles\.s/);
  });

  it('and the schema have every key and every built-in check', () => {
    const task = schema.properties.tasks.items;
    const check = task.properties.checks.items.else;
    const pairs = [
      [schema, COURSE_KEYS],
      [task, TASK_KEYS],
      [check, [...new Set([...CHECK_KEYS, ...EXERCISE_KEYS])]],
      [check.properties.expect, [...new Set([...Object.keys(VOCABULARY), ...EXERCISE_EXPECTATIONS])]],
      [schema.properties.calls.anyOf[1].items, CALL_KEYS],
    ];
    for (const [{ properties }, keys] of pairs) expect(Object.keys(properties).sort()).toEqual(keys.toSorted());
    expect(pairs.flatMap(([, keys]) => keys).filter((key) => !GUIDE.includes(`\`${key}\``))).toEqual(['$schema']);
    expect(schema.definitions.builtIn.enum).toEqual(
      BUILT_IN_CHECKS.flatMap(({ id, checks }) => checks.map(({ name }) => `${id}/${name}`)),
    );
    expect(validate(JSON.parse(GUIDE_FILES['rvlab.course.json']))).toBe(true);
  });
});

describe('a mistake in a course file', () => {
  const COURSE = GUIDE_FILES['rvlab.course.json'];

  it.each([
    ['"format": 1', '"format": 2', 'newer RV Lab'],
    ['"results": [42, -6]', '"result": [42, -6]', "Did you mean 'results'"],
    ['{ "results": [42, -6], "reaches": "done" }', '{}', 'every kernel would pass'],
    ['"reaches": "done"', '"reaches": "end"', "has the label 'end'"],
    ['"reaches": "done"', '"order": ["nobody"]', 'must be user'],
    ['"reaches": "done"', '"pixels": { "1,1": 0 }', 'no pixel display'],
    ['"reaches": "done"', '"registers": { "a0": 1 }', '"reaches"'],
    ['"checks/doubles.s"', '"checks/missing.s"', 'Cannot find'],
    ['"checks/doubles.s"', '"configs/double.json"', 'double.json:1'],
    ['"checks/doubles.s"', '"user/try.s", "user/try.s"', 'only 1 user program'],
    ['"configs/double.json"', '"user/try.s"', 'try.s:1'],
    ['"name": "registers"', '"name":  "doubles"', 'already'],
    ['"reaches": "done"', '"memory": { "nowhere": 1 }', "has the label 'nowhere'"],
    ['"reaches": "done"', '"memory": { "done-4": 1 }', 'such as "table" or "table+4"'],
    ['"reaches": "done"', '"bytes": { "0x100": [1, 256] }', 'from -128 to 255'],
    ['"reaches": "done"', '"bytes": { "0x100": [] }', 'is empty'],
    ['"reaches": "done"', '"strings": { "0x100": 5 }', 'text in double quotes'],
    ['"reaches": "done"', '"forbids": ["mull"]', "Did you mean 'mul"],
    ['"reaches": "done"', '"forbids": []', 'is empty'],
    ['"cycles": 5000', '"memory": { "os:count": 1 }', "kernel's own memory"],
    ['"model": "os/double.s"', '"model": "skeletons/../checks/doubles.s"', 'Students would get this model'],
    ['"model": "os/double.s"', '"model": "skeletons/double.s"', 'Students would get this model'],
    ['"model": "os/double.s"', '"model": true', 'text in double quotes'],
    ['"points": 6', '"points": -6', 'from 0'],
    ['"cycles": 5000', '"cycles": 0', 'from 1'],
    ['"checks": [', '"checks": ["turn-length",', "'processswitch/turn-length'"],
    ['"checks": [', '"checks": ["processswitch/registers",', '2 user programs'],
    ['"weight": 2,', '"weight": 2 "cycles": 1,', 'comma'],
  ])('such as %s as %s is an error at its line', (right, wrong, words) => {
    const text = COURSE.replace(right, wrong);
    const path = join(folderWith({ ...GUIDE_FILES, 'rvlab.course.json': text }), 'rvlab.course.json');
    expect(readCourse(disk.read(path), disk).problems.map((problem) => reportOf(problem))).toMatchObject([
      { severity: 'error', line: lineOf(COURSE, right), message: expect.stringContaining(words) },
    ]);
  });

  it('stops check and grade before anyone is judged', () => {
    const cwd = folderWith({ ...GUIDE_FILES, 'rvlab.course.json': COURSE.replace('"reaches"', '"reachs"') });
    for (const args of [
      ['check', 'configs/double.json'],
      ['grade', '.', '--course', 'rvlab.course.json'],
    ])
      expect(rvlab(args, { cwd })).toEqual({
        status: 2,
        stdout: '',
        stderr: expect.stringMatching(/rvlab.course.json:\d+:\d+: error/),
      });
  });
});

it.each([
  [
    { registers: { a0: -6, s0: 77 }, reaches: 'done' },
    { registers: { a0: -5 }, reaches: 'done' },
  ],
  [{ memory: { '0x100': 9 } }, { memory: { '0x100': 8 } }],
  [{ avoids: 'os:never' }, { avoids: 'os:handler' }],
  [{ reaches: ['os:handler', 'user:done'] }, { reaches: ['user:done', 'os:handler'] }],
  [{ writes: { from: '0x100', to: '0x103' } }, { writes: { from: '0x101', to: '0xfff' } }],
  [{ longestHandler: 20 }, { longestHandler: 3 }],
  [{ order: 'user' }, { order: ['user', 'user'] }],
  [{ display: '' }, { displayReady: true }],
  [{ resets: 0 }, { halts: true }],
])('a kernel passes %j and fails %j', (...expectations) => {
  const checks = expectations.map((expect, index) => ({
    name: `c${index}`,
    programs: 'checks/doubles.s',
    cycles: 500,
    expect,
  }));
  const cwd = folderWith({
    ...GUIDE_FILES,
    'os/double.s': GUIDE_FILES['os/double.s'].replace('add a0', 'li t0, 9\nsw t0, 256(zero)\n$&'),
    'rvlab.course.json': {
      format: 1,
      name: 'x',
      tasks: [{ id: 'double', config: 'configs/double.json', points: 1, checks }],
    },
  });
  expect(checkTask(join(cwd, 'configs/double.json')).result.checks.map(({ passed }) => passed)).toEqual([
    true,
    true,
    false,
  ]);
});

describe('the editions', () => {
  it.each(EDITION_IDS)('%s is a course file without mistakes', (id) => {
    const { source, files } = editionFiles(id);
    expect([readCourse(source, files).problems, validate(JSON.parse(source.text))]).toEqual([[], true]);
  });

  function projectOf({ edition, task, text }) {
    const { configPath, config, kernelPath, programs } = taskNamed(edition, task);
    const sources = Object.fromEntries([...programs].map(([path, source]) => [path, source.text]));
    return {
      'config.json': JSON.stringify({
        ...JSON.parse(config.text),
        edition,
        id: configPath,
        portability_warnings: false,
      }),
      [kernelPath]: text,
      ...sources,
    };
  }

  const LATER = SOUND_KERNELS.filter(({ edition }) => edition !== '2024');

  it.each(LATER)('$edition $task in the style $style passes, and gets no finding', (kernel) => {
    const { checks } = checkText(kernel.edition, kernel.task, kernel.text);
    const remarks = ['time-carry', ...(kernel.task === 'suspend' ? ['unknown-calls'] : [])];
    expect(checks.filter(({ name, message }) => message && !remarks.includes(name))).toEqual([]);
    const project = loadVirtual(projectOf(kernel));
    expect([
      findingsOf(projectOf(kernel), 40_000),
      project.programs.flatMap((program) => problemsOfProgram(project, program)).map(({ message }) => message),
    ]).toEqual([[], []]);
  });

  it.each([
    ['2025', 'paint', 'beq s0, t1, show', '', 'bottom-right'],
    ['2025', 'paint-bonus', 'li t1, 0xfefefe', 'li t1, 0xffffff', 'mixes'],
    ['2025', 'scheduling', 'sub t1, t1, t0', 'add t1, t1, t0', 'remaining-time'],
    ['2025', 'scheduling', 'li t5, 0xa00', 'li t5, 0xb00', 'limit'],
    ['2026', 'systemcalls', 'divu t0, a0, t2', 'div t0, a0, t2', 'extremes'],
    ['2026', 'systemcalls', 'li a0, -2', 'li a0, -1', 'unknown-calls'],
    ['2026', 'suspend', 'csrw minstret, t0', 'csrr t0, minstret', 'time-after'],
    ['2026', 'suspend', 'lw s3, 80(zero)', 'lw s3, 84(zero)', 'registers'],
  ])('%s %s with %j as %j fails %s', (edition, task, right, wrong, name) => {
    const { text } = LATER.find((kernel) => kernel.edition === edition && kernel.task === task);
    const failure = checkText(edition, task, text.replace(right, wrong), 0).checks.find(({ passed }) => !passed);
    expect(failure).toMatchObject({ name, trail: expect.any(Array) });
  });

  it.each(LATER.filter(({ task }) => task === 'scheduling'))(
    'processes come and go in $edition with $style',
    (kernel) => {
      const machine = new TestMachine(loadVirtual(projectOf(kernel)));
      const tracker = new ProcessTracker(machine, new SourceMap(machine.project), false);
      const seen = new Set();
      tracker.listen({ returned: () => seen.add(tracker.processes.map(({ origin }) => origin.name).join()) });
      machine.run(50_000);
      expect([...seen]).toEqual(['startup', 'job_b', 'dummy_job', 'job_a']);
    },
  );
});
