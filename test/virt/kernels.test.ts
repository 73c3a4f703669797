import { describe, expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { lacks } from '../support/tools';
import { buildKernel, GCC, QEMU_SYSTEM, runInQemu } from '../support/virt';

const KERNELS = { timer: '', uart: 'hello, board\n', lock: '', user: '', cooperative: '', 'written-code': '' };

describe.skipIf(lacks(GCC, 'clang', QEMU_SYSTEM))('a C kernel does what it does in QEMU', () => {
  const builds = Object.keys(KERNELS).flatMap((name) => [
    [name, 'gcc', '-O0'],
    [name, 'clang', '-O2'],
  ]);
  it.each(builds)('%s, by %s %s', (name, compiler, level) => {
    const elf = buildKernel(name, { compiler, flags: [level, '-g'] });
    const theirs = runInQemu(elf, KERNELS[name]);
    expect(theirs.display).not.toBe('');
    const [interpreted, compiled] = ['interpreter', 'jit'].map((engine) =>
      JSON.parse(rvlab(['run', elf, '--json', '--keys', KERNELS[name], '--engine', engine]).stdout),
    );
    expect(interpreted).toMatchObject({ ...theirs, board: 'virt', reason: 'exit' });
    expect(interpreted.findings.map(({ code }) => code)).toEqual(name === 'user' ? ['missing-feature'] : []);
    expect(compiled).toEqual(interpreted);
  });
});
