import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkTask } from '../../course/check-task';
import { COURSE_SENTENCES } from '../../course/checks/course-sentences';
import { detailsOf } from '../../course/reports/text';
import { folderWith, lineOf, ROOT } from '../support/files';
import { courseWith, GUIDE_FILES } from './guide';

const PROGRAM = `    .data
count: .word 1
table: .word 0, 0
flags: .byte 1, 2, 3
name: .string "abcdef"
    .text
divide:
    rem t0, a0, a1
    div a0, a0, a1
    mv a1, t0
    la t0, count
    lw t1, 0(t0)
    neg t1, t1
    sw t1, 8(t0)
    ret
`;

const USER = `    la a0, name
    li a7, 1
    ecall
done:
    j done
    .data
flags: .byte 1, 2, 3
name: .string "abcdef"
`;

/** Its call makes the first letter of a string a capital, notes it, and gives it in a1. */
const KERNEL = `    la t0, handler
    csrw mtvec, t0
    la t0, user
    csrw mepc, t0
    mret
handler:
    lbu a1, 0(a0)
    xori a1, a1, 32
    sb a1, 0(a0)
    la t0, last
    sw a1, 0(t0)
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    mret
    .data
last: .word 0
`;

const BOARDS = {
  plain: {
    files: { 'task.json': { board: 'plain', os_program_file: 'task.s' }, 'task.s': PROGRAM },
    run: { call: 'divide', arguments: [17, 5] },
  },
  course: {
    files: {
      'task.json': {
        os_program_file: 'task.s',
        user_programs: [{ name: 'user', file: 'user.s', address: '0x4000000' }],
      },
      'task.s': KERNEL,
      'user.s': USER,
    },
    run: { cycles: 200 },
  },
};

function reportOn(files, course) {
  return checkTask(join(folderWith({ ...files, 'rvlab.course.json': course }), 'task.json'), { trialCycles: 0 });
}

function resultOf(board, expectation, setting = {}) {
  const { files, run } = BOARDS[board];
  const checks = [{ name: 'it', ...run, ...setting, expect: expectation }];
  return reportOn(files, courseWith(checks, {}, { constants: { SPARE: '0x10010100' } })).result.checks[1];
}

it.each([
  ['plain', { returns: { a0: 3, a1: 2 } }, {}],
  ['plain', { memory: { count: 9, table: [0, -9], 'table + 0x4': -9 } }, { memory: { count: 9 } }],
  ['plain', { bytes: { flags: [1, 255, 3] }, strings: { name: 'abcdef' } }, { bytes: { 'flags+1': -1 } }],
  ['plain', { strings: { name: 'ü', 'name+3': 'def' }, bytes: { flags: [1, 2, 3] } }, { strings: { name: 'ü' } }],
  ['plain', { memory: { '0x10010104': 0x0201 } }, { bytes: { 'SPARE+4': [1, 2] } }],
  ['plain', { forbids: ['mul', 'li'] }, {}],
  ['course', { results: [{ a1: 65 }], strings: { name: 'Abcdef' }, memory: { 'os:last': 65 } }, {}],
  [
    'course',
    { strings: { 'user:name': 'Xy', 'name+3': 'def' }, bytes: { flags: [1, 2, 3] } },
    { strings: { name: 'xy' } },
  ],
  [
    'course',
    { bytes: { flags: [7, 2], '0x101': 8 }, memory: { SPARE: [4, 5] } },
    { bytes: { flags: 7, '0x101': 8 }, memory: { SPARE: [4, 5] } },
  ],
])('on the %s board, %j holds after %j', (board, expectation, setting) => {
  expect(resultOf(board, expectation, setting)).toMatchObject({ passed: true, message: '' });
});

const FAILURES = [
  [
    'plain',
    { returns: { a0: 3, a1: 1 } },
    'symptom',
    'ret',
    'The function divide should return 1 in a1, but it returned 2.',
  ],
  [
    'plain',
    { memory: { table: [0, 1] } },
    'symptom',
    'ret',
    'In the end, the word at table+4 should be 1, but it was -1.',
  ],
  [
    'plain',
    { bytes: { flags: [1, 2, 4] } },
    'symptom',
    'ret',
    'In the end, the byte at flags+2 should be 4, but it was 3.',
  ],
  [
    'plain',
    { strings: { name: 'abc' } },
    'symptom',
    'ret',
    'In the end, the string at name should be "abc", but it was "abcdef".',
  ],
  [
    'plain',
    { memory: { sum: 1 } },
    'symptom',
    '.data',
    "The check needs the memory at the label 'sum', but there is no such label.",
  ],
  [
    'plain',
    { forbids: ['mul', 'div', 'rem'] },
    'cause',
    'rem',
    'This task should be solved without mul, div or rem. The cause is at task.s:8. This line uses rem. Look also at task.s:9. This line uses div.',
  ],
  [
    'plain',
    { forbids: 'sub' },
    'cause',
    'neg',
    'This task should be solved without sub. The cause is at task.s:13. The assembler turns this line into sub.',
  ],
  [
    'course',
    { forbids: 'XORI', reaches: 'done' },
    'cause',
    'xori',
    'This task should be solved without xori. The cause is at task.s:8. This line uses xori.',
  ],
  [
    'course',
    { memory: { 'os:sum': 1 } },
    'symptom',
    'la t0',
    "The check needs the memory at the label 'sum', but there is no such label.",
  ],
  [
    'course',
    { memory: { 'os:last': 66 } },
    'symptom',
    'sw a1',
    'In the end, the word at last should be 66, but it was 65.',
  ],
  [
    'course',
    { strings: { name: 'abcdef' } },
    'symptom',
    'sb a1',
    'In the end, the string at name should be "abcdef", but it was "Abcdef".',
  ],
];

it.each(FAILURES)('on the %s board, %j fails with a %s at %j', (board, expectation, basis, fragment, words) => {
  const result = resultOf(board, expectation);
  expect(result).toMatchObject({ passed: false, basis, line: lineOf(BOARDS[board].files['task.s'], fragment) });
  expect(detailsOf(result)[0]).toBe(words);
});

it('those failures have every sentence of the catalogue, whole', () => {
  const text = FAILURES.map((row) => row.at(-1)).join('\n');
  const patternOf = (entry) => new RegExp(entry.replaceAll('.', '\\.').replace(/\{\w+\}/g, '.+'));
  expect(Object.values(COURSE_SENTENCES).filter((entry) => !patternOf(entry).test(text))).toEqual([]);
});

describe('an instruction that a task forbids', () => {
  const rule = { name: 'no-mul', essential: true, weight: 0, expect: { forbids: 'mul' } };
  const works = { name: 'works', call: 'square', arguments: [3], expect: { returns: 9 } };
  const files = {
    'task.json': { board: 'plain', os_program_file: ['task.s', 'library.s'] },
    'library.s': '.globl times\ntimes: mul a0, a0, a1\nret\n',
    'other.s': '.globl product\nproduct: mul a0, a0, a0\nret\n',
  };

  it.each([
    ['square: mv a1, a0\nj times', 4],
    ['square: mul a0, a0, a0\nret', 0],
    ['square: mv a1, a0\nj times\nmul a0, a0, a0', 0],
    ['square: .word 0x02a50533\nret', 0],
    ['.macro twice r\nmul \\r, \\r, \\r\n.endm\nsquare: twice a0\nret', 0],
    ['.import "other.s"\nsquare: j product', 0],
  ])('leaves %j with %i points', (text, points) => {
    const report = reportOn({ ...files, 'task.s': text }, courseWith([works, rule]));
    expect([report.result.checks[1].passed, report.points]).toEqual([true, points]);
  });

  it('can be essential to one part', () => {
    const parts = [
      { points: 1, checks: 'works' },
      { points: 2, checks: 'works', essential: 'no-mul' },
    ];
    const course = courseWith([works, rule], { parts, points: undefined });
    expect(reportOn({ ...files, 'task.s': 'square: mul a0, a0, a0\nret' }, course).points).toBe(1);
  });

  it('cannot be all that a task checks', () => {
    expect(() => reportOn({ ...files, 'task.s': 'ret' }, courseWith([{ ...rule, weight: 1 }]))).toThrow(
      /rvlab.course.json:9:\d+: error: None of these checks runs anything/,
    );
  });
});

it('a course file from before there were models and labels gives the same points', () => {
  const folder = folderWith({
    'rvlab.course.json': readFileSync(join(ROOT, 'test/course/format-1/rvlab.course.json')),
    'double.json': { ...BOARDS.course.files['task.json'], os_program_file: 'double.s' },
    'double.s': GUIDE_FILES['os/double.s'],
    'user.s': 'lw a0, 0x200(zero)\nli a7, 1\necall\ndone: j done',
    'swap.json': { board: 'plain', os_program_file: 'swap.s' },
    'swap.s': 'swap: lw t0, 0(a0)\nlw t1, 4(a0)\nsw t1, 0(a0)\nsw t0, 4(a0)\nmv a0, t0\nret',
  });
  expect(['double.json', 'swap.json'].map((config) => checkTask(join(folder, config)).points)).toEqual([6, 3]);
});
