import { describe, expect, it } from 'vitest';
import { comparisonLines, comparisonOf } from '../../course/checks/comparison';
import { courseNamed } from '../../course/courses';
import { pointsFor } from '../../course/grading/points';
import { debugTask } from '../support/debug-session';
import { lineOf } from '../support/files';
import { checkKernel } from '../support/findings';
import { CORRECT_KERNELS, kernelText, mutate } from '../support/kernels';

/** A verdict needs no trial changes. */
const check = (task, kernel) => checkKernel(task, kernel, 0);
const failed = ({ checks }) => checks.filter(({ passed }) => !passed);
const result = (task, kernel, name) => check(task, kernel).checks.find((candidate) => candidate.name === name);

it.each(CORRECT_KERNELS)('$name passes', ({ task, text }) => {
  expect(failed(check(task, text)).map(({ name, message }) => `${name}: ${message}`)).toEqual([]);
});

it.each(courseNamed('2024').tasks)('the model for $id gets no remark, and its skeleton no points', (task) => {
  expect(check(task.id).checks.filter(({ message }) => message)).toEqual([]);
  for (const empty of [task.skeleton, '']) {
    const { passed, checks } = check(task.id, empty);
    expect([passed, pointsFor(task, checks)]).toEqual([false, 0]);
  }
});

describe('one wrong or missing line', () => {
  /** The checks that have to fail: exactly these, or with `+` at least these. */
  const FAULTS = [
    ['systemcalls', 'li t1, 11', 'li t1, 1', 'character character-displays'],
    ['systemcalls', 'mv t0, a0', 'mv t0, a1', 'character character-displays'],
    ['systemcalls', 'beqz t1, put', '', 'character-displays string-displays'],
    ['systemcalls', 'addi a0, a0, 1', 'addi a0, a0, 4', 'string +'],
    ['systemcalls', 'lbu t0, 0(a0)', 'lw t0, 0(a0)', 'string empty-string +'],
    ['systemcalls-stack', 'beqz a0, puts_done', 'blez a0, puts_done', 'high-bytes'],
    ['systemcalls', 'bne t0, t1, return', '', 'other-exceptions'],
    ['systemcalls', 'bne a7, t1, return', '', 'unknown-calls'],
    ['systemcalls', 'beq a7, t1, print_string', 'ble a7, t1, print_string', 'unknown-calls'],
    ['systemcalls', 'lw a0, 8(zero)', '', 'registers'],
    ['systemcalls', 'lw ra, 12(zero)', '', 'registers'],
    ['systemcalls', 'sw t1, 4(zero)', '', 'unknown-calls other-exceptions registers'],
    ['systemcalls', 'addi t0, t0, 4', '', 'character string +'],
    ['systemcalls', 'csrw mtvec, t0', '', 'character string +'],
    ['systemcalls-stack', 'li t0, 0x100', 'li t0, 0x200', 'memory'],
    ['systemcalls-frame', 'li t0, 0x80', 'li t0, 0x90', 'memory'],
    ['systemcalls', 'csrw mstatus, zero', 'li t0, 0x1800; csrw mstatus, t0', 'character registers +'],
    ['polling', 'beqz t0, wait_for_key', '', 'echo +'],
    ['polling', 'beqz t0, wait_for_display', '', 'display-ready'],
    ['polling', 'sb a0, 0(s3)', 'sb t0, 0(s3)', 'echo displays fast-typing'],
    ['polling', 'j wait_for_key', 'j wait_for_display', 'echo displays fast-typing'],
    ['polling', 'j wait_for_key', '', 'echo +'],
    ['polling-flag', 'li s0, 0\n    j again', 'j again', 'echo +'],
    ['polling', 'boot:', 'boot: li t0, 0x800; csrs mie, t0; csrsi mstatus, 8', 'no-interrupts +'],
    ['interrupts', 'li t0, 0x800', 'li t0, 0x80', 'echo user-program +'],
    ['interrupts', 'csrw mip, zero', '', 'user-program +'],
    ['interrupts', 'beq t1, t2, show_next', '', 'overflow'],
    ['interrupts', 'andi t2, t2, 15', '', 'wrap-around +'],
    ['interrupts-stack', 'slti a2, a2, 16', 'slti a2, a2, 8', 'burst overflow'],
    ['interrupts', 'beqz t0, return', '', 'burst display-ready +'],
    ['interrupts', 'beqz t0, return', 'beqz t0, show_next', 'no-waiting +'],
    ['interrupts', 'lw t2, 8(zero)', '', 'registers'],
    ['interrupts', 'return:', 'return: csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0', 'registers +'],
    ['interrupts-stack', 'li t0, 0x1000', 'li t0, 0x2000', 'memory'],
    ['processswitch', 'xori t6, t6, 0x300', '', 'alternation +'],
    ['processswitch', 'sw s4, 80(t6)', '', 'registers'],
    ['processswitch', 'lw gp, 12(t6)', '', 'registers'],
    ['processswitch', 'lw a4, 56(t6)', 'lw a4, 60(t6)', 'registers'],
    ['processswitch', 'sw t0, 124(t6)', '', 'registers'],
    ['processswitch', 'sw t0, 0(t6)', '', 'registers'],
    ['processswitch', 'bltz t1, switch', '', 'registers +'],
    ['processswitch', 'addi t3, t1, 381', 'addi t3, t1, 1000', 'turn-length'],
    ['processswitch', 'addi t3, t1, 381', 'addi t3, t1, 120', 'turn-length'],
    ['processswitch', 'csrw mip, zero', '', 'turn-length +'],
    ['processswitch', 'csrw mie, t0', '', 'alternation registers turn-length memory'],
    ['processswitch-stack', 'li t0, 0x400', 'li t0, 0x4000', 'memory'],
    ['cloning', 'lw a0, 0x10(zero)', 'lw a0, 0x14(zero)', 'return-values unique-ids +'],
    ['cloning-blocks', 'getpid:\n    srli t2, t6, 7\n    addi t2, t2, -1', 'getpid: srli t2, t6, 7', 'getpid +'],
    ['cloning', 'mv a0, zero', '', 'return-values child-registers +'],
    ['cloning', 'sw t1, 128(t0)\n    lw a0, 0x14(zero)', 'sw t1, 128(t0)', 'return-values +'],
    ['cloning-blocks', 'addi t3, t6, 128', 'addi t3, t6, 120', 'child-registers registers +'],
    ['cloning-blocks', 'sw t2, 40(t6)\n    j resume', 'sw t2, 40(t6)\n    j timer', 'parent-first +'],
    ['cloning', 'li t1, 8\n    beq t0', 'li t1, 7\n    beq t0', 'limit clones-of-clones'],
    ['cloning', 'beq t0, t1, return', '', 'limit +'],
    ['cloning', 'li a0, -1', 'li a0, 0', 'limit +'],
    ['cloning', 'lw s6, 88(t6)', '', 'registers +'],
    ['cloning', 'addi t3, t1, 380', 'addi t3, t1, 700', 'turn-length'],
    ['cloning-ring', 'lw t1, 132(a0)', 'li t1, 0x100', 'unique-ids +'],
    ['cloning-helpers', 'ble t0, t1, found', 'blt t0, t1, found', 'return-values +'],
    ['cloning', '\ngetpid:', '\ngetpid: la t0, mtime; sw zero, 0(t0)', 'no-starvation +'],
    [
      'cloning-blocks',
      'bltu t6, t0, chosen\n    li t6, 0x100',
      'bltu t6, t0, chosen\n    li t6, 0x180',
      'round-robin +',
    ],
    ['cloning', 'sw t1, 128(t0)', 'sw t1, -1024(t0)', 'memory +'],
  ];

  it.each(FAULTS)('in %s, %j as %j, fails %s', (name, fragment, replacement, expected) => {
    const failures = failed(check(name.split('-')[0], mutate(name, fragment, replacement)));
    const names = failures.map((failure) => failure.name);
    if (expected.endsWith('+')) expect(names).toEqual(expect.arrayContaining(expected.split(' ').slice(0, -1)));
    else expect(names.join(' ')).toBe(expected);
    for (const { message, line, blockedBy, trail, basis, path } of failures) {
      if (blockedBy)
        expect([names.includes(blockedBy), message]).toEqual([true, expect.stringContaining('not judged until')]);
      else expect([message, trail[0].line]).toEqual([expect.stringContaining(`${name.split('-')[0]}.s:${line}`), line]);
      expect([['cause', 'path', 'symptom'].includes(basis), path?.length > 0]).toEqual([true, basis === 'path']);
    }
  });
});

describe('a failure', () => {
  it('has the expected text above the actual one, with the first difference marked', () => {
    const { comparison } = result('systemcalls', mutate('systemcalls', 'addi a0, a0, 1', 'addi a0, a0, 2'), 'string');
    expect(comparisonLines(comparison)).toEqual([
      'expected  "Hello, world!\\n"',
      'actual    "Hlo ##wrd\\n##"',
      '            ^ the first difference',
    ]);
    const long = [...Buffer.from('\n'.repeat(900))];
    expect(comparisonLines(comparisonOf([...long, 97], [...long, 0]))).toEqual([
      `expected  "…${'\\n'.repeat(20)}a"`,
      `actual    "…${'\\n'.repeat(20)}\\x00"`,
      `${' '.repeat(52)}^ the first difference`,
    ]);
  });

  it('comes from an assembly error, or from an empty file', () => {
    expect(result('polling', '# to do', 'echo')).toMatchObject({
      line: 1,
      message: expect.stringContaining('no instructions'),
    });
    expect(result('polling', 'nop\nfrob', 'assembles')).toMatchObject({
      passed: false,
      line: 2,
      message: expect.stringContaining('polling.s:2:1'),
    });
  });
});

it.each([
  ['cloning', mutate('cloning', 'li t1, 8\n    beq t0', 'li t1, 9\n    beq t0'), 'limit', 'nine processes'],
  ['processswitch', kernelText('processswitch-loop'), 'time-carry', 'should'],
  [
    'systemcalls',
    mutate('systemcalls-stack', 'bnez t0, leave', 'bnez t0, out').replace('    lw ra, 0(sp)', 'out: lw ra, 0(sp)'),
    'other-exceptions',
    'runs again',
  ],
])('%s passes with a remark (%#)', (task, kernel, name, phrase) => {
  expect([check(task, kernel).passed, result(task, kernel, name).message]).toEqual([
    true,
    expect.stringContaining(phrase),
  ]);
});

it('debugging a failed check replays it, and stops where it went wrong', async () => {
  const kernel = mutate('systemcalls', 'bne t0, t1, return');
  const { cycle, message } = checkKernel('systemcalls', kernel).checks.find(({ name }) => name === 'other-exceptions');
  const session = await debugTask('systemcalls', kernel, {}, { check: 'other-exceptions' });
  await session.catch('fault', 'clobber');
  expect([await session.go('continue'), await session.value('cycles')]).toEqual([
    `exception systemcalls.s:${lineOf(kernel, 'sb t0')}`,
    String(cycle),
  ]);
  expect((await session.ask('exceptionInfo')).description).toBe(message);
  const { source, line } = (await session.frames()).at(-1);
  expect((await session.ask('source', { sourceReference: source.sourceReference })).content.split('\n')[line - 1]).toBe(
    '    ebreak',
  );
});
