import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { CallStack } from '../../../emulator/hart/call-stack';
import { folderWith, projectFiles, RVLAB, ONLY_STANDING } from '../../support/files';
import { loadVirtual, TestMachine } from '../../support/machines';
import { expectAlike, onBothEngines } from './both-engines';

describe('compiled code does what the interpreter does', () => {
  it('on every division and high product of the edge values', () => {
    const values = [0, 1, -1, 7, -7, -0x80000000, 0x7fffffff];
    const cases = ['div', 'divu', 'rem', 'remu', 'mulh', 'mulhu', 'mulhsu'].flatMap((op) =>
      values.flatMap((a) =>
        values.map((b) => `li a0, ${a}; li a1, ${b}; ${op} a2, a0, a1; sw a2, 0(sp); addi sp, sp, 4; jal zero, 4`),
      ),
    );
    const machines = onBothEngines(`${cases.join('\n')}\nhalt: j halt`);
    expectAlike(machines, (machine) => machine.run(1e6));
    expect(machines[1].jit.compiledRegions).toBeGreaterThan(2);
  });

  it('in recursion deeper than the calls that it can note at once', () => {
    const machines = onBothEngines(`
      li sp, 0x100000; li a0, 6000; jal ra, down
      halt: j halt
      down: beqz a0, up
      addi a0, a0, -1; jal ra, down
      up: addi a1, a1, 1; bgeu a1, sp, halt; ret`);
    for (const { hart } of machines) hart.calls = new CallStack();
    for (const limit of [20_000, 30_000, 400_000]) expectAlike(machines, (machine) => machine.run(limit));
  });

  it('in deeply nested loops', () => {
    const levels = Array.from({ length: 24 }, (_, level) => level + 5);
    const opening = levels.map((level) => `li x${level}, 2\nloop${level}:`);
    const closing = levels.toReversed().map((level) => `addi x${level}, x${level}, -1; bnez x${level}, loop${level}`);
    expectAlike(onBothEngines([...opening, 'addi ra, ra, 1', ...closing].join('\n')), (machine) => machine.run(50_000));
  });
});

describe('choosing the engine', () => {
  const COUNTING = 'li a0, 400000\nloop: sw a0, 0(zero); addi a0, a0, -1; bnez a0, loop\nhalt: j halt';

  it('compiles only hot code by default, and nothing on the interpreter', () => {
    const project = loadVirtual(projectFiles(COUNTING));
    const regionsAfter = (engine, cycles) => {
      const machine = new TestMachine(project, {}, engine);
      machine.run(cycles);
      return machine.jit.compiledRegions;
    };
    expect(
      ['auto', 'interpreter', 'jit'].map((engine) => [regionsAfter(engine, 1000), regionsAfter(engine, 1e6)]),
    ).toEqual([
      [0, 1],
      [0, 0],
      [1, 1],
    ]);
  });

  it.each(['--import=data:text/javascript,delete globalThis.WebAssembly', '--wasm-max-mem-pages=100'])(
    'falls back to the interpreter under %s',
    (flag) => {
      const cwd = folderWith({ 'os.s': COUNTING });
      const run = (flags, engine) =>
        spawnSync(process.execPath, [...flags, RVLAB, 'run', 'os.s', '--json', '--engine', engine], {
          cwd,
          encoding: 'utf8',
        });
      const { stdout } = run([], 'jit');
      expect(JSON.parse(stdout).reason).toBe('halted');
      expect(run([flag], 'auto')).toMatchObject({ status: 0, stdout, stderr: expect.stringMatching(ONLY_STANDING) });
      expect(run([flag], 'jit')).toMatchObject({ stdout, stderr: expect.stringContaining('Ran on the interpreter') });
    },
  );

  it.each([
    [4, ONLY_STANDING],
    [12, /Ran on the interpreter.*outgrown/],
  ])('compiles in less memory where the host refuses more, for a program that writes %i MiB', (mebibytes, said) => {
    const summing = `
      lui s0, 0x40000
      li s1, ${mebibytes * 256}
      li s2, 4096
      mv t0, s0
      mv t1, s1
      fill: sw t1, 0(t0)
      add t0, t0, s2
      addi t1, t1, -1
      bnez t1, fill
      sum: lw t1, 0(s0)
      add a0, a0, t1
      add s0, s0, s2
      bne s0, t0, sum
      end: j end`;
    const cwd = folderWith({ 'os.s': summing });
    const run = (...flags) =>
      spawnSync(process.execPath, [...flags, RVLAB, 'run', 'os.s', '--json', '--engine', 'jit', '--board', 'course'], {
        cwd,
        encoding: 'utf8',
      });
    const { stdout } = run();
    expect(JSON.parse(stdout).reason).toBe('halted');
    expect(run('--wasm-max-mem-pages=3200')).toMatchObject({ stdout, stderr: expect.stringMatching(said) });
  });
});
