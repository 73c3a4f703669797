import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lintProgram } from '../../analysis/lints';
import { lineOf, ROOT } from '../support/files';
import { codesAndLines, loadProgram, runProgram } from '../support/programs';

const SAMPLE = readFileSync(join(ROOT, 'samples/plain/factorial.s'), 'utf8');
const EXIT = 'li a7, 10\necall\n';
const found = (text, options) =>
  runProgram(text, { keys: '4\n', ...options }).findings.map(({ code, line }) => `${code} ${line}`);
const linted = (text) => {
  const project = loadProgram(text);
  return codesAndLines({ problems: lintProgram(project, project.programs[0]) });
};

describe('the calling convention', () => {
  it('is kept by the sample', () => {
    expect(runProgram(SAMPLE, { keys: '5\n' })).toMatchObject({ text: 'Factorial of? It is 120\n', findings: [] });
    expect(linted(SAMPLE)).toEqual([]);
  });

  it.each([
    ['lw   s0, 0(sp)', 'nop', 'unrestored-register', 'ret\n'],
    ['sw   s0, 0(sp)', 'nop', 'unrestored-register', 'mv   s0, a0\n    li   a0, 1'],
    ['lw   s0, 0(sp)', 'lw s0, 4(sp)', 'unrestored-register', 'lw s0, 4(sp)'],
    ['sw   s0, 0(sp)', 'sw s0, 4(sp)', 'lost-return-address', 'sw s0, 4(sp)'],
    ['lw   ra, 4(sp)', 'nop', 'lost-return-address', 'ret\n'],
    ['addi sp, sp, 8', 'addi sp, sp, 4', 'unbalanced-stack', 'addi sp, sp, 4'],
    ['addi sp, sp, 8', 'nop', 'unbalanced-stack', 'addi sp, sp, -8'],
    [/.*ra, 4\(sp\)/g, '', 'lost-return-address', 'jal  factorial\n    mul'],
  ])('is broken by a change of %s to %j', (before, after, code, cause) => {
    const text = SAMPLE.replace(before, after);
    expect(found(text)).toContain(`${code} ${lineOf(text, cause)}`);
  });

  it('is broken by a temporary that a call overwrites, with the trail to there', () => {
    const [finding] = runProgram(`main: li t0, 3\njal f\nadd a0, t0, t0\n${EXIT}f: li t0, 9\nret`).findings;
    expect([finding.code, finding.trail.map(({ line }) => line)]).toEqual(['temporary-after-call', [3, 1, 2, 6, 3]]);
  });

  it.each([
    [`main: add s1, s1, sp\n${EXIT}`, ['unwritten-register 1']],
    [`main: li a7, 1\necall\n${EXIT}`, ['unwritten-register 2']],
    ['main: li a0, 1\njal f\nli a7, 1\necall\nf: addi a0, a0, 1\nret', ['lost-return-address 4']],
    [`main: jal f\nmv a0, t0\n${EXIT}f: li t0, 9\nret`, []],
    [`main: li t0, 3\njal f\nmv a0, t0\n${EXIT}f: ret`, []],
    [`main: xor t0, t0, t0\nbeqz a0, end\nend: ${EXIT}`, []],
    [`main: li t0, 3\nloop: addi t0, t0, -1\nbeqz t0, end\njal loop\nend: ${EXIT}`, []],
  ])('in %j has the findings %j', (text, codes) => expect(found(text)).toEqual(codes));

  it('is still watched after a long computation, which runs at full speed', () => {
    const text = `main: li s0, 1\njal long\njal short\n${EXIT}short: li s0, 2\nret\nlong: li t0, 20000000\nloop: addi t0, t0, -1\nbnez t0, loop\nret`;
    const { findings, machine } = runProgram(text, { cycles: 1e9 });
    expect([findings.map(({ code, line }) => `${code} ${line}`), machine.jit.compiledCycles > 0]).toEqual([
      ['unrestored-register 6'],
      true,
    ]);
  });
});

describe('the lints of the plain board', () => {
  it.each([
    [`main: jal f\n${EXIT}f: ret`, []],
    ['main: jal f\nli a0, 17\necall\nf: ret', []],
    [`main: jal f\njal quit\nf: ret\nquit: ${EXIT}`, []],
    ['main: jal f\nli a7, 1\necall\nf: ret', ['runs-into-function 3']],
    ['main: jal f\nli a7, 1\necall\nret\nf: ret', ['ra-overwritten 1']],
    ['li a7, 2\necall', ['unknown-service 2']],
  ])('say of %j: %j', (text, codes) => expect(linted(text)).toEqual(codes));
});
