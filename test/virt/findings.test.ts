import { describe, expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { folderWith, lineOf } from '../support/files';
import { codesAndLines, loadProgram, runProgram } from '../support/programs';
import { lacks } from '../support/tools';
import { buildKernel, GCC } from '../support/virt';

const HANDLED = 'la t0, handler\ncsrw mtvec, t0\n';
const TIMER = `${HANDLED}li t0, 0x80\ncsrw mie, t0\ncsrsi mstatus, 8\n`;
const REARM = 'li t6, 0x2004000\nlw t5, 0(t6)\naddi t5, t5, 5\nsw t5, 0(t6)\n';

describe('a wrong kernel on the virt board is told its line and cause', () => {
  it.each([
    ['no-handler', 'li t1, 16 #!\nnop\nsw t0, 0(t1)', 'as through a null pointer'],
    ['no-handler', 'li t1, 0x400 #!\njalr t1', 'run code at 0x00000400'],
    ['no-handler', 'li t1, 0xffff001c #!\nsw t0, 0(t1)', 'a device of the course board'],
    ['missing-feature', '.word 0x00000053 #!', 'floating point'],
    ['missing-feature', 'csrw 0x105, t0 #!', 'lacks supervisor mode'],
    [
      'missing-feature',
      'li t0, 0x800\ncsrs mstatus, t0 #!\nla t0, 1f\ncsrw mepc, t0\nmret\n1: j 1b',
      'asks for supervisor mode',
    ],
    ['missing-feature', 'li t0, 0x80000000\ncsrw satp, t0 #!\nj .', 'turns paging on'],
    ['missing-feature', 'li t0, 0x10001000\nlw t0, 0(t0) #!\nj .', 'virtio'],
    ['missing-feature', 'li t0, 0x101000\nlw t0, 0(t0) #!', 'real-time clock'],
    ['no-pmp-entry', 'la t0, 1f\ncsrw mepc, t0\nmret #!\n1: j 1b', 'until a PMP entry allows it'],
    ['trap-storm', `${TIMER}nop\nj .\nhandler: mret #!`, 'move mtimecmp'],
    ['trap-storm', `${HANDLED}ecall\nj .\nhandler: mret #!`, 'add 4 to mepc'],
    ['nested-trap', `${HANDLED}ecall\nj .\nhandler: sw ra, -4(sp) #!\nmret`, 'store to 0xfffffffc'],
    [
      'lost-register',
      `${TIMER}1: addi a0, a0, 1\nj 1b\nhandler: li t6, 0x2004000 #!\nsw t6, 0(t6)\nmret`,
      "overwrites the program's t6 before",
    ],
  ])('%s: %s', (code, text, words) => {
    const [finding] = runProgram(text, { board: 'virt' }).findings;
    expect(finding).toMatchObject({ code, line: lineOf(text, '#!'), message: expect.stringContaining(words) });
  });

  it('and a call that waits by trying again is no fault', () => {
    const saved = `addi sp, sp, -8\nsw t5, 0(sp)\nsw t6, 4(sp)\n${REARM}lw t5, 0(sp)\nlw t6, 4(sp)\naddi sp, sp, 8`;
    const { findings, machine } = runProgram(`li sp, 0x80100000\n${TIMER}ecall\nhandler: ${saved}\nmret`, {
      board: 'virt',
    });
    expect([findings, machine.hart.traps > 1000]).toEqual([[], true]);
  });
});

it('a run says what it waits for', () => {
  const cwd = folderWith({
    'asleep.s': 'li t0, 0x10000001\nli t1, 1\nsb t1, 0(t0)\nwfi',
    'polling.s': 'li t0, 0x10000000\n1: lbu t1, 5(t0)\nandi t1, t1, 1\nbeqz t1, 1b',
  });
  expect(rvlab(['run', 'asleep.s', '--board', 'virt', '--keys', 'a'], { cwd }).stderr).toContain(
    'at asleep.s:4, where the kernel sleeps. The external interrupt is pending, but the PLIC has source 10 disabled, mie.MEIE is 0',
  );
  expect(rvlab(['run', 'polling.s', '--board', 'virt'], { cwd }).stderr).toContain('The input has ended');
});

it('a sleep takes the host no work', () => {
  const { machine } = runProgram(
    'li t0, 0x2004000\nli t1, 0x7fffffff\nsw t1, 0(t0)\nli t0, 0x80\ncsrw mie, t0\nwfi\nj .',
    { board: 'virt', cycles: 2 ** 40 },
  );
  expect([machine.hart.cycle, machine.hart.instructions]).toEqual([0x7fffffff * 100 + 1, 10]);
});

it('the assembler says what a compressed or atomic instruction cannot take', () => {
  const project = loadProgram('c.lw t0, 4(a0)\nc.addi a0, 99\namoadd.w a0, a1, 4(a2)\ncsrr a0, sepc\nlr.w a0, 0(a1)', {
    board: 'virt',
  });
  expect(codesAndLines(project)).toEqual(['operand-kind 1', 'operand-kind 2', 'operand-kind 3', 'unknown-csr 4']);
  expect(project.problems[1].message).toContain('the number is -32 to 31');
  expect(loadProgram('c.nop').problems[0].message).toContain('--board virt');
});

describe.skipIf(lacks(GCC))('the board of an ELF file', () => {
  const HELLO = '#include "board.h"\nint main(void) { print("hi"); return 0; }\n';
  const run = (flags, ...args) => {
    const { stdout, stderr } = rvlab(['run', buildKernel(HELLO, { flags: ['-g', ...flags] }), '--json', ...args]);
    return stdout ? JSON.parse(stdout) : stderr;
  };

  it('is virt if the course board refuses it', () => {
    expect(run(['-march=rv32g'])).toMatchObject({ board: 'virt', display: 'hi', exitCode: 0, findings: [] });
    expect(run([], '--board', 'course')).toContain('use --board virt');
    expect(run(['-Wl,--section-start=.text=0x10000'])).toContain('link it to start at 0x80000000');
    const config = { os_program_file: buildKernel(HELLO) };
    expect(rvlab(['run', 'config.json'], { cwd: folderWith({ 'config.json': config }) }).stdout).toBe('hi');
  });

  it("stays the course's otherwise, with a note at the first use of the UART", () => {
    expect(run(['-march=rv32im_zicsr'])).toMatchObject({
      board: 'course',
      findings: [{ code: 'other-board', file: expect.stringContaining('board.h') }],
    });
    expect(run(['-march=rv32im_zicsr'], '--board', 'virt')).toMatchObject({ display: 'hi' });
  });
});
