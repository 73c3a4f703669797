// @module-tag long
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { courseNamed } from '../../course/courses';
import { gradeSubmission } from '../../course/grading/grade-submission';
import { junit } from '../../course/reports/junit';
import { submissionPage } from '../../course/reports/submission-page';
import { table } from '../../course/reports/table';
import { rvlab } from '../support/cli';
import { folderWith, lineOf } from '../support/files';
import { kernelText, mutate, taskFiles } from '../support/kernels';
import { OS } from '../support/submissions';
import { checkText, SOUND_KERNELS, taskNamed } from './sound-kernels';

const sound = (style) => SOUND_KERNELS.find((kernel) => kernel.style === style).text;
const failures = (...args) => checkText(...args, 0).checks.filter(({ passed }) => !passed);

function graded(files, edition = '2024', name = 'Team', path = '/home/tutor/class/Team') {
  const contents = new Map(Object.entries(files).map(([file, text]) => [file, Buffer.from(text)]));
  return gradeSubmission(
    { name, path, files: contents, problems: [], otherNames: [] },
    { course: courseNamed(edition) },
  );
}

describe('a pass means that it works', () => {
  it("a job that pays for the kernel's cycles fails, at the line that notes the time", () => {
    const kernel = sound('scheduling-blocks')
      .replace('    sw t0, 0(zero)\n', '')
      .replace('    lw t1, 0(zero)\n', '    lw t1, 0(zero)\n    sw t0, 0(zero)\n');
    expect(failures('2025', 'scheduling', kernel)[0]).toMatchObject({
      name: 'kernel-time',
      basis: 'path',
      line: lineOf(kernel, 'sw t0, 0(zero)'),
    });
  });

  it("a project's own programs judge its kernel, and the course's do where it has none", () => {
    const { kernelPath, programs } = taskNamed('2025', 'scheduling');
    const kernel = { [kernelPath]: sound('scheduling-blocks') };
    const own = Object.fromEntries([...programs.keys()].map((path) => [path, 'li a7, 93\necall']));
    const picky = { ...own, [[...programs.keys()][0]]: 'li a7, 221\nla a0, job_a\necall\nfailure: j failure' };
    const verdictOn = (files) =>
      graded(files, '2025')
        .grade.tasks.at(-1)
        .checks.find(({ name }) => name === 'own-programs').passed;
    expect([kernel, { ...kernel, ...own }, { ...kernel, ...picky }].map(verdictOn)).toEqual([true, true, false]);
  });

  it.each([
    [170, false],
    [260, true],
    [300, true],
    [340, true],
    [420, true],
    [440, false],
  ])('a turn that is set to %i cycles passes: %s', (cycles, passes) => {
    const kernel = mutate('processswitch', 'addi t3, t1, 381', `addi t3, t1, ${cycles}`);
    expect(failures('2024', 'processswitch', kernel).map(({ name }) => name)).toEqual(passes ? [] : ['turn-length']);
  });

  it.each([
    [
      '2024',
      'systemcalls',
      mutate('systemcalls', '    jal ra, put\n    j return', '    jal ra, put'),
      'character-displays',
    ],
    ['2025', 'paint-bonus', sound('paint-registers').replace('beq s0, t1, show', ''), 'edges'],
  ])('%s %s does not get by with a slip (%#)', (edition, task, kernel, name) => {
    expect(failures(edition, task, kernel).map((check) => check.name)).toEqual([name]);
  });

  const REFUSED = mutate('systemcalls', 'jal ra, put', 'call put');
  const REFUSAL =
    "With the course's tools this would not run at all: their assembler refuses 1 line, beginning with systemcalls.s:32.";

  it("what the course's assembler refuses is the last word of check, and fails it with --portable", () => {
    const config = join(folderWith(taskFiles('systemcalls', REFUSED)), 'config.json');
    const [plain, strict] = [rvlab(['check', config]), rvlab(['check', '--portable', '--json', config])];
    expect([plain.status, plain.stdout.trimEnd().split('\n').at(-1)]).toEqual([
      0,
      `  12 of 12 checks passed. ${REFUSAL}`,
    ]);
    expect([strict.status, JSON.parse(strict.stdout)[0].checks.at(-1)]).toMatchObject([
      1,
      { name: 'portable', passed: false, line: 32 },
    ]);
  });

  it('and is a reason for review that JUnit shows', () => {
    const { grade } = graded({ [OS('systemcalls')]: REFUSED });
    expect([grade.status, grade.pointsAtStake, grade.tasks[0].review]).toEqual(['review', 8, REFUSAL]);
    expect(junit([grade])).toMatch(/name="portable"[^>]*>\s*<failure message="With the course's tools/);
  });
});

describe('review', () => {
  const SMALL = { [OS('systemcalls')]: mutate('systemcalls', 'sw t1, 4(zero)', 'sw t1, 40(zero)') };
  const LARGE = { [OS('processswitch')]: mutate('processswitch', 'xori t6, t6, 0x300', 'ori t6, t6, 0x300') };
  const TYPO = { [OS('polling')]: `${kernelText('polling')}frob\n` };

  it('is only where a decision can change the points, the largest first', () => {
    const begun = { [OS('cloning')]: 'la t0, a\ncsrw mtvec, t0\nnop\nnop\na: j a' };
    const grades = Object.entries({ small: SMALL, begun, typo: TYPO, large: LARGE }).map(
      ([name, files]) => graded(files, '2024', name).grade,
    );
    expect(grades.map(({ status, pointsAtStake }) => [status, pointsAtStake])).toEqual([
      ['graded', undefined],
      ['graded', undefined],
      ['review', 6],
      ['review', 10],
    ]);
    expect(table(grades).match(/^.* at stake/gm)).toEqual([
      'large: processswitch, 10 points at stake',
      'typo: polling, 6 points at stake',
    ]);
  });

  it('stays off the page that is handed back', () => {
    const path = '/home/tutor/class/Team';
    const page = submissionPage(graded({ ...LARGE, 'backup/processswitch.s': 'nop' }, '2024', path, path));
    expect([
      page.includes('The cause is at processswitch.s:59.'),
      /tutor|would earn|backup|>review</.exec(page)?.[0],
    ]).toEqual([true, undefined]);
  });

  it('a check that waits for another is a skipped test', () => {
    const xml = junit([graded(SMALL).grade]);
    expect(xml).toMatch(/name="registers"[^>]*>\s*<skipped message="This is not judged until/);
    expect(xml).toContain('skipped="2"');
  });
});

it("run and check name the same line for a process block's wrong address", () => {
  const kernel = mutate('processswitch', 'xori t6, t6, 0x300', 'xori t6, t6, 0x200');
  const config = join(folderWith(taskFiles('processswitch', kernel)), 'config.json');
  const [run, check] = [['run', '--max-cycles', '5000'], ['check']].map((words) =>
    JSON.parse(rvlab([...words, '--json', config]).stdout),
  );
  const line = lineOf(kernel, 'xori t6');
  expect([run.findings[0].line, check[0].checks.find(({ passed }) => !passed).line]).toEqual([line, line]);
});
