import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { problemsOfProgram } from '../../analysis/lints/file-analysis';
import { applyEdits } from '../../base/text/source-text';
import { projectFiles, ROOT } from '../support/files';
import { checkKernel } from '../support/findings';
import { CORRECT_KERNELS, mutate, taskFiles } from '../support/kernels';
import { loadVirtual } from '../support/machines';

function problemsIn(files) {
  const project = loadVirtual(files);
  return project.programs.flatMap((program) => problemsOfProgram(project, program));
}

/** The styles use `csrc`, about which there is a note that is no warning. */
const findings = (files) => problemsIn(files).filter(({ code }) => code !== 'defect-csrrc');

/** Each line has to get exactly the codes that follow `#!` on it. */
function check(os, { user = 'a: ecall\nj a', ...config } = {}) {
  const expected = Object.entries({ os, user }).flatMap(([name, text]) =>
    text
      .split('\n')
      .flatMap((line, index) =>
        (line.split('#! ')[1]?.split(' ') ?? []).map((code) => `${name}.s:${index + 1} ${code}`),
      ),
  );
  // Short examples poll without a mask, and branch to the next line.
  const isWanted = ({ code }) => !['unmasked-ready', 'pointless-branch'].includes(code) || os.includes(`#! ${code}`);
  const actual = problemsIn(projectFiles(os, { user }, config))
    .filter(isWanted)
    .map(({ source, span, code }) => `${source.path.split(/[\\/]/).at(-1)}:${source.lineOf(span.start) + 1} ${code}`);
  expect(actual).toEqual(expected);
}

const boot = (mie = 0) =>
  `la t0, handler\ncsrw mtvec, t0\nla t0, user\ncsrw mepc, t0\nli t0, ${mie}\ncsrw mie, t0\nmret\nhandler:`;
const ADVANCE = 'csrrw t0, mepc, t0\naddi t0, t0, 4\ncsrrw t0, mepc, t0';
const QUIET = { user: 'a: j a' };

describe('correct kernels', () => {
  it.each(CORRECT_KERNELS)('$name gets no warning', ({ task, text }) => {
    expect(findings(taskFiles(task, text)).map(({ code, message }) => `${code}: ${message}`)).toEqual([]);
  });

  it('include three styles for each task, besides the model', () => {
    expect(CORRECT_KERNELS).toHaveLength(20);
  });

  it('can be built from the snippets', () => {
    const snippets = Object.values(
      JSON.parse(readFileSync(join(ROOT, 'language-server/features/snippets.json'), 'utf8')),
    );
    const expand = (prefix) => {
      const body = snippets.find((snippet) => snippet.prefix === prefix).body.join('\n');
      const defaults = new Map([...body.matchAll(/\$\{(\d):(\w+)\}/g)].map(([, index, text]) => [index, text]));
      return body.replace(/\$\{(\d):\w+\}|\$(\d)/g, (_, a, b) => defaults.get(a ?? b)).replace('program', 'user');
    };
    const handler = ['save-all', 'rearm-timer', 'wait-key', 'wait-display', 'restore-all'].map(expand).join('\n');
    check(`li t0, 0x80\ncsrw mie, t0\n${expand('start-user')}\nhandler:\n${handler}\nmret`, QUIET);
    check(
      `${boot()}\ncsrw mscratch, t0\n${expand('advance-mepc')}\n${expand('wait-terminal')}\ncsrr t0, mscratch\nmret`,
      { edition: 2025 },
    );
  });
});

describe('one wrong line in a kernel', () => {
  it.each([
    ['systemcalls', 'sw t1, 4(zero)', '', 'unsaved-register'],
    ['systemcalls-stack', 'sw s0, 4(sp)', '', 'unsaved-register'],
    ['processswitch', 'sw t3, 112(t6)', '', 'unsaved-register'],
    ['interrupts-pointers', 'sw s5, 16(s0)', '', 'unsaved-register'],
    ['systemcalls', 'lw ra, 12(zero)', '', 'unrestored-register'],
    ['systemcalls-stack', 'csrrw sp, mscratch, sp\n    mret', 'mret', 'unrestored-register'],
    ['interrupts', 'lw t2, 8(zero)', '', 'unrestored-register'],
    ['processswitch', 'lw s7, 92(t6)', '', 'unrestored-register'],
    ['cloning', 'lw t6, 124(t6)', '', 'unrestored-register'],
    ['systemcalls', 'lw t1, 4(zero)', 'lw t1, 0(zero)', 'wrong-slot'],
    ['interrupts-stack', 'lw a3, 16(sp)', 'lw a3, 20(sp)', 'wrong-slot'],
    ['processswitch', 'lw a4, 56(t6)', 'lw a4, 60(t6)', 'wrong-slot'],
    ['processswitch-fixed', 'sw x9, 292(zero)', 'sw x9, 288(zero)', 'wrong-slot'],
    ['systemcalls', 'addi t0, t0, 4', '', 'mepc-not-advanced'],
    ['cloning', 'csrw mepc, t1', '', 'mepc-not-advanced'],
    ['interrupts-shift', 'bnez t0, interrupt', 'beqz t0, interrupt', 'inverted-mcause mepc-advanced'],
    ['processswitch', 'bltz t1, switch', '', 'mepc-advanced'],
    ['interrupts', 'csrw mip, zero', '', 'mip-not-cleared'],
    ['processswitch-loop', 'li t0, 0x80\n    csrc', 'li t0, 0x800\n    csrc', 'mip-not-cleared'],
    ['processswitch-stack', 'sw a1, 0(a0)', '', 'timer-not-moved'],
    ['cloning-helpers', 'sw zero, 0(t1)', '', 'timer-not-moved'],
    ['systemcalls', 'csrw mepc, t0', '', 'mepc-unset'],
    ['systemcalls', 'csrw mtvec, t0', '', 'mtvec-unset'],
    ['interrupts', 'csrw mtvec, t0', '', 'interrupts-without-handler mtvec-unset'],
    [
      'cloning-ring',
      'li t1, 0x80000007',
      'li t1, 7',
      'impossible-mcause mepc-advanced mip-not-cleared timer-not-moved',
    ],
    ['interrupts-stack', 'li a1, 0x8000000b', 'li a1, 11', 'impossible-mcause mip-not-cleared'],
    ['systemcalls', 'li t1, 8 ', 'li t1, 0x80000008 ', 'impossible-mcause'],
    ['systemcalls', '    mret', '', 'falls-into-handler'],
    ['polling', 'j wait_for_key', '', 'runs-off-end'],
    ['systemcalls', '    ret', '', 'runs-off-end'],
    ['systemcalls-stack', 'lw ra, 0(sp)\n    lw s0', 'lw s0', 'ra-overwritten'],
    ['polling-helpers', 'jr s1', 'ret', 'ra-overwritten'],
    ['polling', 'beqz t0, wait_for_key', 'j wait_for_key', 'unreachable-code unused-code'],
    ['systemcalls', 'mv t0, zero', 'mv zero, t0', 'write-to-zero'],
    ['polling', 'lw t0, 0(s2)', 'lw t0, 0(s0)', 'display-not-ready'],
    ['interrupts', 'la t0, display_ready', 'la t0, keyboard_ready', 'display-not-ready'],
  ])('%s with %j as %j gets %s', (name, fragment, replacement, codes) => {
    const found = findings(taskFiles(name.split('-')[0], mutate(name, fragment, replacement)));
    expect([...new Set(found.map(({ code }) => code))].sort().join(' ')).toBe(codes);
  });
});

describe('a lint marks the line to change', () => {
  it('for registers', () => {
    check(`${boot()}
      sw t1, 0(zero)
      sw t2, 4(zero)
      sw t3, 8(zero)
      csrr t0, mepc #! unsaved-register
      addi t1, t0, 4
      csrw mepc, t1
      li t3, 5
      li a0, 1
      lw t1, 4(zero) #! wrong-slot
      mret #! unrestored-register`);
  });

  it('for an interrupt', () => {
    check(
      `${boot(0x80)}
      csrw mscratch, t0
      li a0, 1 #! unsaved-register
      csrr t0, mepc
      addi t0, t0, 4 #! mepc-advanced
      csrw mepc, t0
      csrr t0, mscratch
      mret #! mip-not-cleared timer-not-moved`,
      QUIET,
    );
  });

  it('for mcause on a path, and with its top bit masked off', () => {
    check(
      `${boot()}
      ${ADVANCE}
      csrr a0, mcause
      bgez a0, out
      li a1, 8
      beq a0, a1, out #! impossible-mcause
      andi a0, a0, 0xff
      li a1, 0x80000007
      beq a0, a1, out #! impossible-mcause
      li a1, 7
      beq a0, a1, out
      out: mret`,
      { edition: 2025 },
    );
  });

  it('in a user program', () => {
    check(`${boot()}\nmret`, {
      user: `csrr t0, mepc #! privileged-instruction
        csrr t0, cycle
        jal ra, f
        li zero, 1 #! write-to-zero
        mret #! privileged-instruction
        addi t0, t0, 1 #! unreachable-code
        f: beqz a0, g
        jal ra, f #! ra-overwritten
        g: ret`,
    });
  });

  it('for two characters in a row', () => {
    check(`la s0, display_ready
      a: lw t0, 0(s0)
      beqz t0, a
      sb a0, 4(s0)
      sb a1, 4(s0) #! display-not-ready
      j a`);
  });

  it('also in a file with errors', () => {
    check(`frob t3 #! unknown-mnemonic
      ${boot()}
      addi t4, t4 #! operand-count
      li t0, 1 #! unsaved-register
      ${ADVANCE}
      mret`);
  });
});

describe('the lints stay silent', () => {
  it.each([
    [
      'on a swap by xor',
      `${boot()}\nxor t0, t0, t1\nxor t1, t0, t1\nxor t0, t0, t1\n${ADVANCE}\nxor t0, t0, t1\nxor t1, t0, t1\nxor t0, t0, t1\nmret`,
      {},
    ],
    [
      'on a table of jumps',
      `${boot()}\nla a0, table\nadd a0, a0, a7\njr a0\ntable: j one\nj one\none:\n${ADVANCE}\nmret`,
      {},
    ],
    [
      'on a call that tries again',
      `${boot()}\nla a0, keyboard_ready\nlw a0, 0(a0)\nbeqz a0, out\n${ADVANCE}\nout: mret`,
      {},
    ],
    ['on a call that ends its caller', `${boot()}\nla t0, user\ncsrw mepc, t0\nmret`, {}],
    ['on results in a0 and a1 from 2025 on', `${boot()}\nli a0, 1\nli a1, 2\n${ADVANCE}\nmret`, { edition: 2025 }],
    [
      'on a level that needs no clearing',
      `${boot(0x80)}\ncsrw mscratch, t0\nla t0, mtime\nsw zero, 0(t0)\ncsrr t0, mscratch\nmret`,
      { ...QUIET, edition: 2025 },
    ],
    ['on an interrupt that is switched off', `${boot(0x80)}\ncsrw mie, zero\nmret`, QUIET],
    [
      'on a device address that boot code left in a register',
      `la gp, mtime\n${boot(0x80)}\nsw zero, 0(gp)\ncsrw mip, zero\nmret`,
      QUIET,
    ],
    [
      'on a handler that interrupts only the kernel',
      'la t0, h\ncsrw mtvec, t0\nli t0, 0x800\ncsrw mie, t0\ncsrsi mstatus, 8\na: j a\nh:\nli t0, 0\ncsrw mip, t0\nmret',
      QUIET,
    ],
    ['on a program that runs in machine mode', 'la t0, user\njr t0', { user: 'a: csrr t0, mip\nj a' }],
    ['on a program that ends in an exit call', `${boot()}\n${ADVANCE}\nmret`, { user: 'li a7, 93\necall' }],
    ['on a last call that never returns', 'j main\nspin: j spin\nmain: jal ra, spin', {}],
    ['on nops, dummy loads and a safety loop', 'add zero, zero, zero\nlw zero, 0(sp)\nbeq t0, t0, 0\nhang: j hang', {}],
  ])('%s', (_, os, options) => check(os, options));

  it('where a comment says so', () => {
    check(
      'li zero, 1 # rvlab-ignore\nli zero, 2 # on purpose; rvlab-ignore: write-to-zero\nli zero, 3 # rvlab-ignore: wrong-slot #! write-to-zero\nandi t0, t0, 0xfff // rvlab-ignore\nfrob # rvlab-ignore #! unknown-mnemonic\na: j a',
    );
  });
});

describe("the course's defects", () => {
  const PROGRAM = `la s0, mtimecmp
    srai t0, a0, 1 #2024 defect-srai
    rem t0, a0, a1 #2024 #2025 defect-rem
    li t1, 8
    rem t0, t1, t1
    divu t0, a0, zero #2024 defect-division
    fence #2024 #2025 defect-fence
    csrci mstatus, 8 #2024 defect-csrrc
    la t0, handler
    addi t0, t0, 1
    csrw mtvec, t0 #2024 #2025 #2026 defect-vectored
    la t0, user
    csrw mepc, t0
    li t0, 0x80
    csrw mie, t0
    sw zero, 0(s0) #2024 defect-timer-equality #2025 #2026 defect-stale-timer
    mret
    handler: j handler`;
  const marksFor = (year, text) =>
    text.replace(
      /#20.*/g,
      (marks) => new RegExp(`#${year}(?: #\\d+)* (\\S+)`).exec(marks)?.[1].replace(/^/, '#! ') ?? '',
    );

  it.each([2024, 2025, 2026])('are those of %i', (edition) => {
    const user = marksFor(
      edition,
      'li t0, 0xffff0018\na: lw t1, 0(t0)\nbeqz t1, a\nsb a0, 4(t0) #2024 #2025 defect-repeated-store\nj a',
    );
    check(marksFor(edition, PROGRAM), { edition, user });
  });

  it('are portability warnings', () => check(PROGRAM, { portability_warnings: false }));
});

it.each([
  [`${boot()}\nmret`, 'mepc-not-advanced'],
  [`${boot()}\n${ADVANCE}\ncsrr a0, mcause\nli a1, 7\nbeq a0, a1, out\nnop\nout: mret`, 'impossible-mcause'],
  ['mv zero, t0\na: j a', 'write-to-zero'],
  ['  nop # the end', 'runs-off-end'],
])('the fix for %j mends %s', (os, code) => {
  const problemsOf = (text) => problemsIn(projectFiles(text, { user: 'a: ecall\nj a' }, { edition: 2025 }));
  const [problem] = problemsOf(os);
  expect([problem.code, problemsOf(applyEdits(os, problem.fix.edits))]).toEqual([code, []]);
});

it('the lints come to an end on any jumble of lines from the kernels', { tags: 'long' }, () => {
  const lines = [...new Set(CORRECT_KERNELS.flatMap(({ text }) => text.split('\n')))];
  fc.assert(
    fc.property(
      fc.constantFrom(...CORRECT_KERNELS),
      fc.array(fc.tuple(fc.noBias(fc.nat()), fc.constantFrom('', ...lines)), { maxLength: 12 }),
      ({ task, text }, changes) => {
        const kernel = text.split('\n');
        for (const [index, line] of changes) kernel[index % kernel.length] = line;
        expect(
          problemsIn(taskFiles(task, kernel.join('\n'))).filter(({ span, source }) => span.end > source.text.length),
        ).toEqual([]);
      },
    ),
    { numRuns: 300 },
  );
});

describe('the lints on branches, masks and traps', () => {
  const SAVE = 'sw t0, 0(zero)\nsw t1, 4(zero)';
  const RESTORE = 'lw t0, 0(zero)\nlw t1, 4(zero)\nmret';
  const PLAIN = { portability_warnings: false };
  const KEY = 'lw t0, keyboard_data\ncsrw mip, zero';

  it.each([
    ['a register against itself', 'a: bne t0, t0, a #! pointless-branch\nbeq zero, zero, a'],
    ['a branch to the next instruction', 'a: beq t0, t1, b #! pointless-branch\nb: j a'],
    ['a label with no instruction', 'a: beqz t0, end #! empty-label\nj a\nend:'],
    ['a bit number for a mask', 'csrsi mie, 7 #! wrong-mask\na: j a'],
    ['a mask of 0', 'csrc mip, zero #! wrong-mask\na: j a'],
    ['the wrong bit of a ready port', 'a: lw t0, keyboard_ready\nandi t0, t0, 2 #! wrong-mask\nbeqz t0, a\nb: j b'],
    ['a ready port without a mask', 'a: lw t0, keyboard_ready #! unmasked-ready\nbeqz t0, a\nb: j b'],
    ['a handler that ends in ret', `${boot()}\nret #! handler-without-mret`],
    ["the program's stack", `${boot()}\naddi sp, sp, -4 #! user-stack\nsw t0, 0(sp)\naddi sp, sp, 4\n${ADVANCE}\nmret`],
    [
      'mepc from ra, with the registers still watched',
      `${boot()}\nli t1, 1 #! unsaved-register\ncsrw mepc, ra #! mepc-from-register\nmret`,
    ],
    [
      'a register that is lost where another path ends the program',
      `${boot()}\nbeqz a7, exit\nli t1, 1 #! unsaved-register\n${ADVANCE}\nj out\nexit: la t2, user\ncsrw mepc, t2\nout: mret`,
    ],
    [
      'two jumps round the advance, to an mret each',
      `${boot()}\nbeqz a7, one #! mepc-not-advanced\nbeqz a6, two #! mepc-not-advanced\n${ADVANCE}\nbeqz a5, two\none: mret\ntwo: mret`,
    ],
    ['a jump round the advance', `${boot()}\nbeqz a7, out #! mepc-not-advanced\n${ADVANCE}\nout: mret`],
    [
      'an inverted test of mcause',
      `${boot()}\n${SAVE}\ncsrr t0, mcause\nli t1, 8\nbeq t0, t1, out #! inverted-mcause\nbeqz a7, out\nli a0, 1\nout: ${ADVANCE}\n${RESTORE}`,
    ],
    [
      'a wait outside the loop that prints',
      `${boot()}\n${SAVE}\nw: lw t0, display_ready\nandi t0, t0, 1\nbeqz t0, w\nla t1, display_data\nn: lbu t0, 0(a0)\nsb t0, 0(t1) #! display-not-ready\naddi a0, a0, 1\nbnez t0, n\n${ADVANCE}\n${RESTORE}`,
    ],
    [
      'loops that push and pop alike',
      `${boot()}\n${SAVE}\nmv t0, a0\na: addi s0, s0, -4\naddi t0, t0, -1\nbnez t0, a\nb: addi s0, s0, 4\naddi t0, t0, 1\nbne t0, a0, b\n${ADVANCE}\n${RESTORE}`,
    ],
  ])('%s', (_, os) => check(os, PLAIN));

  it.each([
    [
      'the wrong bit for the keyboard',
      `${boot(0x80).replace('csrw mie, t0', '$& #! wrong-mask')}\n${SAVE}\n${KEY}\n${RESTORE}`.replace(
        KEY,
        `${KEY}\nsw t0, mtime, t1`,
      ),
    ],
    [
      'an interrupt that is never enabled',
      `${boot().replace('mret', '$& #! interrupt-not-enabled')}\n${SAVE}\n${KEY}\n${RESTORE}`,
    ],
    [
      'a timer that is enabled and never set',
      `${boot(0x880).replace('csrw mie, t0', '$& #! timer-not-set')}\n${SAVE}\n${KEY}\n${RESTORE}`,
    ],
    ['the wrong bit of mip', `${boot(0x800)}\n${SAVE}\nli t0, 0x80\ncsrc mip, t0 #! mip-not-cleared\n${RESTORE}`],
  ])('%s', (_, os) => check(os, { ...QUIET, ...PLAIN }));

  it.each([
    ['warning', 'li t0, 1\nsw t0, mtimecmp, t1\nli t0, 0x80\ncsrw mie, t0\ncsrsi mstatus, 8', 'interrupts-in-boot'],
    ['info', 'li t0, 500\nsw t0, mtimecmp, t1\nli t0, 0x80\ncsrw mie, t0\ncsrsi mstatus, 8', 'interrupts-in-boot'],
    ['warning', 'li t0, -8\nsrai t0, t0, 1', 'defect-srai'],
    ['info', 'lw t0, 0(zero)\nsrai t0, t0, 1', 'defect-srai'],
  ])('give a %s for %j', (severity, code, expected) => {
    const os = `la t0, h\ncsrw mtvec, t0\nla t0, user\ncsrw mepc, t0\n${code}\nmret\nh: csrw mie, zero\nmret`;
    expect(problemsIn(projectFiles(os, { user: 'a: j a' })).filter(({ code }) => code === expected)).toMatchObject([
      { severity },
    ]);
  });
});

it.each([
  ['gets a word of its own', 'systemcalls', mutate('systemcalls', 'mv t0, a0', 'mv t2, a0\n    mv t0, t2')],
  ['is saved where it is restored from', 'systemcalls', mutate('systemcalls', 'sw t1, 4(zero)')],
  ['keeps out of a buffer', 'interrupts', mutate('interrupts', 'csrw mip, zero', 'li s3, 0\n    csrw mip, s3')],
  ['is saved earlier', 'processswitch', mutate('processswitch', 'sw ra, 4(t6)', 'csrr s1, mcause\n    sw ra, 4(t6)')],
])('with the quick fix, an unsaved register %s', (_, task, kernel) => {
  const [{ code, fix }] = findings(taskFiles(task, kernel));
  const fixed = applyEdits(kernel, fix.edits);
  expect([code, findings(taskFiles(task, fixed)), checkKernel(task, fixed).passed]).toEqual([
    'unsaved-register',
    [],
    true,
  ]);
});
