import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { folderWith } from '../support/files';
import { lacks } from '../support/tools';
import { GCC, QEMU_SYSTEM, runInQemu } from '../support/virt';

describe.skipIf(lacks(GCC, 'clang', 'make', QEMU_SYSTEM))('the starter of the virt board', () => {
  it.each([[[]], [['GCC=']]])('builds without a warning, and runs here and in QEMU %s', (args) => {
    const cwd = folderWith();
    rvlab(['new', '.', '--board', 'virt'], { cwd });
    expect(spawnSync('make', args, { cwd, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
    const result = JSON.parse(rvlab(['run', 'kernel.elf', '--key-at', '1700000000:q', '--json'], { cwd }).stdout);
    expect(result).toMatchObject({
      exitCode: 0,
      findings: [],
      display: expect.stringMatching(/off\.\n(ping\npong\n){2}$/),
    });
    expect(runInQemu(join(cwd, 'kernel.elf'), 'q')).toMatchObject({
      exitCode: 0,
      display: expect.stringContaining('Hello'),
    });
  });

  it('has assembly that is checked as a part of the kernel', () => {
    const cwd = folderWith({
      'lock.s': '.globl lock\nlock: amoswap.w.aq a0, a1, (a2)\ncall elsewhere\nc.addi a0, 99\n',
    });
    rvlab(['new', '.', '--board', 'virt'], { cwd });
    const problems = JSON.parse(rvlab(['lint', 'start.s', 'lock.s', '--json'], { cwd }).stdout);
    expect(problems).toMatchObject([{ file: 'lock.s', line: 4, code: 'operand-kind' }]);
  });

  it('says what to install if there is no compiler', () => {
    const cwd = folderWith();
    rvlab(['new', '.', '--board', 'virt'], { cwd });
    mkdirSync(join(cwd, 'bin'));
    symlinkSync(execFileSync('which', ['make'], { encoding: 'utf8' }).trim(), join(cwd, 'bin/make'));
    const { status, stderr } = spawnSync('make', { cwd, env: { PATH: join(cwd, 'bin') }, encoding: 'utf8' });
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(/^Makefile:\d+: \*\*\* No RISC-V compiler[^]*apt install gcc-riscv64-unknown-elf/),
    ]);
  });
});
