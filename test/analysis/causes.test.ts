import { describe, expect, it } from 'vitest';
import { registerName } from '../../base/isa/registers';
import { lineOf, projectFiles } from '../support/files';
import { checkKernel, CLONE_ALL, DEMANDING, findingsOf } from '../support/findings';
import { ALL_REGISTERS, kernelText, mutate, taskFiles } from '../support/kernels';

/** The line that ends in this comment is to be named. */
const HERE = '#!';
const at = (line) => `${line} ${HERE}\n`;
const edited = (name, ...edits) =>
  edits.reduce((text, [fragment, replacement]) => {
    expect(text).toContain(fragment);
    return text.replace(fragment, replacement);
  }, kernelText(name));

/** The kernel, its edits, the rule that a run finds broken, and words of the cause. */
const SLIPS = [
  ['processswitch', [['lw t2, 28(t6)', at('lw t6, 28(t6)')]], 'lost-register', 'overwrites t6'],
  [
    'processswitch',
    [['sw ra, 4(t6)', `${at('csrr s1, mcause')}sw ra, 4(t6)`]],
    'lost-register',
    'before the handler has saved it',
  ],
  ['processswitch', [['lw a4, 56(t6)', at('lw a4, 60(t6)')]], 'lost-register', 'but a4 was saved in'],
  ['processswitch', [['sw s4, 80(t6)', at('sw s4, 180(t6)')]], 'lost-register', 'but s4 is restored from'],
  ['processswitch', [['csrw mip, zero', `li t0, 0x800\n${at('csrc mip, t0')}`]], 'trap-storm', 'mip.MTIP (0x80) set'],
  ['processswitch', [['addi t3, t1, 381', at('addi t3, t1, 30')]], 'trap-storm', 'has passed before'],
  [
    'processswitch',
    [
      ['li t0, 0x80', 'li t0, 7'],
      ['csrw mie, t0', at('csrw mie, t0')],
    ],
    'interrupt-blocked',
    'MTIE',
  ],
  [
    'processswitch',
    [
      [
        'li t6, 0x100',
        `li t0, 0x100; csrw mscratch, t0\n${at('csrsi mstatus, 8')}la t0, mtimecmp; sw zero, 4(t0); li t1, 1; sw t1, 0(t0); li t6, 0x100`,
      ],
    ],
    'kernel-code-in-user-mode',
    'in the middle of the kernel',
  ],
  [
    'cloning',
    [
      ['sw ra, 8(zero)', at('sw ra, 0x14(zero)')],
      ['lw ra, 8(zero)', 'lw ra, 0x14(zero)'],
    ],
    'lost-register',
    'uses that place for something else',
  ],
  [
    'interrupts',
    [
      ['csrw mie, t0', at('csrsi mstatus, 8')],
      ['csrw mstatus, zero', ''],
    ],
    'interrupt-blocked',
    'MEIE',
  ],
  [
    'interrupts',
    [['return:', `return: csrr t0, mepc\n${at('addi t0, t0, 4')}csrw mepc, t0`]],
    'wrong-resume',
    'never runs',
  ],
  ['systemcalls', [['addi t0, t0, 4', at('addi t0, t0, 8')]], 'wrong-resume', 'moves by 8'],
  [
    'systemcalls',
    [
      ['sw ra, 12(zero)', 'sw ra, 12(zero); csrr t0, mepc; sw t0, 16(zero)'],
      ['lw t0, 0(zero)', `lw t0, 16(zero)\n${at('csrw mepc, t0')}lw t0, 0(zero)`],
    ],
    'trap-storm',
    'puts the old',
  ],
  [
    'systemcalls',
    [
      ['la t0, handler', at('la t0, handler')],
      ['csrw mtvec, t0', ''],
    ],
    'no-handler',
    'nothing writes it to mtvec',
  ],
  ['systemcalls', [['lw ra, 12(zero)\n    mret', `lw ra, 12(zero)\n${at('ret')}`]], 'handler-left-by-jump', 'mret'],
  ['polling', [['andi t0, t0, 1', at('andi t0, t0, 2')]], 'endless-wait', 'throws away bit 0'],
].map(([task, edits, code, words]) => ({ task, edits, code, words }));

describe('a slip is named at its own line, once', () => {
  it.each(SLIPS)('by a run of $task: $words', ({ task, edits, code, words }) => {
    const kernel = edited(task, ...edits);
    const findings = findingsOf(taskFiles(task, kernel, task === 'processswitch' ? DEMANDING : {}));
    expect(findings).toMatchObject([{ code, line: lineOf(kernel, HERE), message: expect.stringContaining(words) }]);
    const cycles = findings[0].trail.map(({ cycle }) => cycle);
    expect([cycles, cycles.at(-1)]).toEqual([cycles.toSorted((a, b) => a - b), findings[0].cycle]);
  });

  const ONLY_CHECKED = [
    [
      'systemcalls',
      [
        ['bne a7, t1, return', at('bne a7, t1, restore')],
        ['lw t0, 0(zero)', 'restore: lw t0, 0(zero)'],
      ],
      'When this line goes to another label',
    ],
    ['systemcalls', [['bne t0, t1, return', `beq t0, t1, call\n${at('mret')}call:`]], 'After the ebreak'],
    ['processswitch', [['addi t3, t1, 381', at('addi t3, t1, 131')]], 'With another number'],
    ['cloning', [['li t1, 220', at('li t1, 221')]], 'With another number'],
  ].map(([task, edits, words]) => ({ task, edits, words }));

  it.each([...SLIPS.map((slip) => ({ ...slip, words: '' })), ...ONLY_CHECKED])(
    'by the checks of $task (%#)',
    { tags: ['long'] },
    ({ task, edits, words }) => {
      const kernel = edited(task, ...edits);
      const own = checkKernel(task, kernel).checks.filter(({ passed, blockedBy }) => !passed && !blockedBy);
      expect(own).toMatchObject([{ message: expect.stringContaining(words) }]);
      expect(Math.abs(own[0].line - lineOf(kernel, HERE))).toBeLessThanOrEqual(1);
    },
  );
});

it('two faults get a message each', () => {
  const kernel = edited('systemcalls', ['mv t0, a0', 'mv t0, a1'], ['lw a0, 8(zero)', 'lw a0, 4(zero)']);
  const lines = checkKernel('systemcalls', kernel).checks.flatMap(({ line, blockedBy }) =>
    blockedBy ? [] : (line ?? []),
  );
  expect(lines).toEqual([lineOf(kernel, 'mv t0, a1'), lineOf(kernel, 'lw a0, 4(zero)')]);
});

it('a buffer that lets keys overtake fails a check', () => {
  const kernel = `la t0, h; csrw mtvec, t0; la t0, fibonacci; csrw mepc, t0; li t0, 0x800; csrw mie, t0; mret
    h: sw t0, 0(zero); sw t1, 4(zero); sw t2, 8(zero); csrw mip, zero
    lw t0, keyboard_ready; beqz t0, show; lw t0, keyboard_data; li t1, -1
    free: addi t1, t1, 1; lbu t2, 0x20(t1); bnez t2, free
    ${at('sb t0, 0x20(t1)')}show: li t2, 32; lw t0, display_ready; beqz t0, out; li t0, -1
    used: addi t0, t0, 1; beq t0, t2, out; lbu t1, 0x20(t0); beqz t1, used
    sb zero, 0x20(t0); sb t1, display_data, t0
    out: lw t0, 0(zero); lw t1, 4(zero); lw t2, 8(zero); mret`;
  expect(checkKernel('interrupts', kernel).checks.find(({ passed }) => !passed)).toMatchObject({
    name: 'burst',
    basis: 'path',
    line: lineOf(kernel, 'used:'),
    alsoAt: [{ line: lineOf(kernel, HERE) }],
  });
});

it('no check passes for want of a trap, or of progress', () => {
  const failed = (task, kernel) => checkKernel(task, kernel).checks.flatMap(({ name, passed }) => (passed ? [] : name));
  expect(failed('interrupts', mutate('interrupts', 'csrw mie, t0'))).toEqual(
    expect.arrayContaining(['registers', 'no-waiting', 'display-ready']),
  );
  expect(failed('processswitch', mutate('processswitch', 'csrw mip, zero'))).toContain('alternation');
});

describe('a lost register', () => {
  it.each(ALL_REGISTERS.slice(0, -1).map((number) => [registerName(number), 4 * number]))(
    '%s is traced to the gap in its row',
    (name, offset) => {
      for (const access of [`sw ${name}, ${offset}(t6)`, `lw ${name}, ${offset}(t6)`]) {
        const [finding, ...others] = findingsOf(
          taskFiles('processswitch', mutate('processswitch', access), DEMANDING),
          4000,
        );
        expect([finding.message, others]).toEqual([expect.stringContaining(`goes on with ${name} =`), []]);
        expect(Math.abs(finding.line - lineOf(kernelText('processswitch'), access))).toBeLessThanOrEqual(1);
      }
    },
  );

  it('is found among clones', () => {
    const users = { selfcloning: `${CLONE_ALL}\nli a7, 172\necall\nmv s1, a0\nslli s2, a0, 4\nb: j b` };
    expect(findingsOf(taskFiles('cloning', mutate('cloning', 'sw s2, 72(t0)'), users))).toMatchObject([
      { message: expect.stringContaining("saves the program's s2") },
    ]);
  });

  it.each([
    [2024, 11, 'a0', 1],
    [2024, 172, 'a0', 0],
    [2024, 99, 'a0', 0],
    [2024, 99, 'a1', 1],
    [2025, 11, 'a0', 1],
    [2025, 12, 'a0', 0],
    [2026, 99, 'a1', 0],
    [2026, 99, 'a2', 1],
  ])('in %i, call %i that changes %s gets %i findings', (edition, call, register, findings) => {
    const os = `la t0, h; csrw mtvec, t0; la t0, user; csrw mepc, t0; mret\nh: csrrw t0, mepc, t0; addi t0, t0, 4; csrrw t0, mepc, t0; li ${register}, 7; mret`;
    expect(findingsOf(projectFiles(os, { user: `li a7, ${call}\necall\na: j a` }, { edition }))).toHaveLength(findings);
  });
});

describe('a run', () => {
  const BOOT = 'la t0, h; csrw mtvec, t0; la t0, user; csrw mepc, t0; mret';
  const RETURN = 'csrrw t0, mepc, t0; addi t0, t0, 4; csrrw t0, mepc, t0; mret';

  it.each([
    ['user-stack', `${BOOT}\nh:\n${at('addi sp, sp, -4')}sw t0, 0(sp); addi sp, sp, 4; ${RETURN}`, 'ecall\na: j a'],
    ['ready-port-store', `la t0, display_ready\n${at('sw zero, 0(t0)')}a: j a`, 'nop'],
    ['trap-storm', `${BOOT}\nh:\n${at('mret')}`, 'ecall\na: j a'],
    ['nested-trap', `${BOOT}\nh: nop\n${at('ebreak')}${RETURN}`, 'ecall\na: j a'],
    ['kernel-code-in-user-mode', `${at('la t0, h; csrw mtvec, t0')}mret\nh: ${RETURN}`, 'nop'],
    [
      'program-failed',
      `${BOOT}\nh:\n${at('li a0, -1')}${RETURN}`,
      'li a7, 172\necall\nbltz a0, failure\na: j a\nfailure: j failure',
    ],
  ])('finds %s', (code, os, user) => {
    expect(findingsOf(projectFiles(os, { user }))).toMatchObject([{ code, line: lineOf(os, HERE) }]);
  });

  it('names a dropped character, and an overwritten key', () => {
    const files = taskFiles('systemcalls', mutate('systemcalls', 'beqz t1, put'), {}, { display_delay: 100 });
    expect(findingsOf(files)).toMatchObject([
      { code: 'dropped-character', message: expect.stringContaining("drops 'H'") },
    ]);
    expect(findingsOf(projectFiles('a: nop\nj a'), 100, { 5: 'a', 9: 'b', 20: 'c' })).toMatchObject([
      { code: 'overwritten-key', cycle: 9 },
    ]);
  });

  it('finds nothing in a call that waits for a key by trying again', () => {
    const os = `${BOOT}
      h: csrw mscratch, t0; lw t0, keyboard_ready; beqz t0, out; lw a0, keyboard_data; csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0
      out: csrr t0, mscratch; mret`;
    expect(findingsOf(projectFiles(os, { user: 'a: ecall\nj a' }))).toEqual([]);
  });
});
