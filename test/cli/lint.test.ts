import { describe, expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { folderWith } from '../support/files';

const config = {
  os_program_file: '/programs/os.s',
  user_programs: [{ name: 'job', file: '/programs/job.s', address: '0x4000000' }],
};
const course = (os) =>
  folderWith({ 'configs/a.json': config, 'configs/b.json': config, 'programs/os.s': os, 'programs/job.s': 'a: j a' });

describe('rvlab lint', () => {
  it('checks a file under the configs that load it, and says each thing once', () => {
    const { status, stdout } = rvlab(['lint', 'programs/os.s', 'configs/a.json'], {
      cwd: course('la t0, job\n  jalr t0\na: j a'),
    });
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/^programs.os\.s:2:3: warning: [^\n]* \[nonportable-instruction\]\n$/),
    ]);
  });

  it('prints JSON, and exits with 1 on an error', () => {
    const { status, stdout } = rvlab(['lint', '--json', 'configs/a.json'], { cwd: course('nop\n\tla t0, jbo') });
    const message = "There is no label 'jbo' in this file. Did you mean 'job'?";
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toEqual([
      {
        file: expect.stringMatching(/^programs.os\.s$/),
        line: 2,
        column: 9,
        severity: 'error',
        code: 'undefined-label',
        message,
      },
    ]);
  });

  it('gives a file without a config no portability warnings', () => {
    expect(rvlab(['lint', '--json', 'a.s'], { cwd: folderWith({ 'a.s': '1: j 1b' }) })).toEqual({
      status: 0,
      stdout: '[]\n',
      stderr: '',
    });
  });

  it('goes on after a file that it cannot read, and exits with 2', () => {
    const result = rvlab(['lint', 'missing.s', 'a.s'], { cwd: folderWith({ 'a.s': 'frob' }) });
    expect(result).toEqual({
      status: 2,
      stdout: expect.stringContaining('a.s:1:1'),
      stderr: expect.stringContaining('missing.s'),
    });
  });
});
