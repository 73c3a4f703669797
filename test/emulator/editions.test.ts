import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { describe, expect, it } from 'vitest';
import { screenOf } from '../../emulator/machine/screen';
import { rvlab } from '../support/cli';
import { debugConfig } from '../support/debug-session';
import { folderWith, lineOf, projectFiles, ROOT, sampleConfig, ONLY_STANDING } from '../support/files';
import { boot } from '../support/machines';

const PAINT = join(ROOT, 'samples/paint/configs/paint.json');
const SUSPEND = join(ROOT, 'samples/suspend/tasks/suspend.json');
const config = { edition: 2026 };

it('the samples get no warning, and are found from their files', () => {
  expect(
    rvlab(['lint', PAINT, SUSPEND, 'samples/paint/programs/paint.s', 'samples/suspend/programs/suspend.s']),
  ).toEqual({ status: 0, stdout: '', stderr: '' });
});

describe('the pixel display', () => {
  it('is saved as a PNG', () => {
    const file = join(folderWith(), 'screen.png');
    expect(rvlab(['run', PAINT, '--keys', 'd1s', '--max-cycles', '9000', '--screenshot', file]).status).toBe(0);
    const { width, height, data } = PNG.sync.read(readFileSync(file));
    const colour = (column, row) => data.readUInt32BE(4 * (32 * row + column)).toString(16);
    expect([width, height, colour(16, 16), colour(17, 16), colour(17, 17), colour(0, 0)]).toEqual([
      32,
      32,
      'ffffffff',
      'e53935ff',
      'e53935ff',
      'ff',
    ]);
    expect(rvlab(['run', sampleConfig('task2-polling'), '--screenshot', file])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no pixel display'),
    });
  });

  it('goes back in time', async () => {
    const source = join(ROOT, 'samples/paint/programs/paint.s');
    const session = await debugConfig(PAINT, { keys: 'dd' }, (client) =>
      client.breakAt(source, { line: lineOf(readFileSync(source, 'utf8'), 'sw s2'), hitCondition: '3' }),
    );
    const lit = async () => (await session.ask('rvlab/pixels')).screen.filter(Boolean).length;
    await session.stop();
    await session.go('next');
    expect([
      await lit(),
      await session.go('stepBack').then(lit),
      await session.go('reverseContinue').then(lit),
    ]).toEqual([3, 2, 0]);
  });
});

describe('a reset label', () => {
  const OS = `li t0, 0x123456
    sw t0, display, t1
    sw t0, 4(t1)
    sw t0, mtimecmp, t1
    sw t0, terminal_data, t1
    csrw mscratch, t0
    csrwi mcountinhibit, 1
    jal ra, _reset
    _reset: csrr a0, time
    csrr a1, mcycle
    sw a1, display, t1
    end: j end`;

  it('resets all but data memory, and waits there', () => {
    const machine = boot(OS, { config, keysAt: { 2: 'k' } });
    expect([machine.run(100), machine.hart.pc]).toEqual([
      'suspended',
      machine.project.programs[0].symbols.find('_reset').address,
    ]);
    expect(['ra', 't0', 'mscratch', 'mcountinhibit', 'mcycle', 'minstret'].map((name) => machine.get(name))).toEqual([
      0, 0, 0, 0, 0, 0,
    ]);
    expect([0, 8, 0x10, 0x18, 0x1000].map((offset) => machine.peek(0xffff0000 + offset))).toEqual([
      0, 0, 0, 1, 0x123456,
    ]);
    expect(screenOf(machine).filter(Boolean)).toEqual([]);
    expect([machine.run(100), machine.get('a0'), machine.get('a1'), screenOf(machine).filter(Boolean)]).toEqual([
      'halted',
      0,
      1,
      [1],
    ]);
  });

  it('is not passed at the start, and counts in any program, but only in 2026', () => {
    const stopOf = (os, options) => boot(os, options).run(100);
    expect(stopOf('_reset: nop\na: j a', { config })).toBe('halted');
    expect(stopOf('_suspend: j _suspend', { config })).toBe('suspended');
    expect(stopOf('la t0, user\ncsrw mepc, t0\nmret', { config, users: { user: 'nop\n_suspend: a: j a' } })).toBe(
      'suspended',
    );
    expect(stopOf(OS, { config: { edition: 2025 } })).toBe('halted');
  });

  it('leaves the last instruction its line in the trace', () => {
    expect(boot('jal ra, _reset\n_reset: nop', { config }).trace(1)).toEqual(['1 M 00000000 004000ef x1=00000004']);
  });

  it('is resumed at once on the command line', () => {
    expect(rvlab(['run', SUSPEND])).toEqual({
      status: 0,
      stdout: '123456789',
      stderr: expect.stringMatching(ONLY_STANDING),
    });
  });

  it('stops the debugger, with the display blank, until Continue', async () => {
    const session = await debugConfig(SUSPEND, {}, (client) => client.catch('fault', 'clobber'));
    expect([await session.stop(), session.output('stdout'), session.bodies('rvlab/displayReset').at(-1)]).toEqual([
      expect.stringMatching(/^suspended suspend\.s/),
      '123',
      { text: '' },
    ]);
    await session.go('stepBack');
    expect([await session.value('a7,d'), session.bodies('rvlab/displayReset').at(-1)]).toEqual([
      '142',
      { text: '123' },
    ]);
    expect((await session.transcript('continue', 'continue', 'continue')).map((line) => line.split(' ')[2])).toEqual([
      'suspended',
      'suspended',
      'halted',
    ]);
  });
});

describe.each([2025, 2026])('a %i kernel whose processes come and go', (edition) => {
  const registers = (operation) =>
    Array.from({ length: 30 }, (_, index) => `${operation} x${index + 1}, ${4 * index + 4}(t6)`).join('\n');
  // Call 1 starts a process at a0 with the argument a1 in a slot that keeps its old registers; call 2 ends the caller.
  const OS = `la t0, handler; csrw mtvec, t0; li t0, 0x80; csrw mie, t0; li t6, 0x100; la t0, user; sw t0, 0(t6); j turn
    handler: csrrw t6, mscratch, t6
    ${registers('sw')}
    csrr t0, mscratch; sw t0, 124(t6); csrr t0, mepc; csrr t1, mcause; bltz t1, switch
    addi t0, t0, 4; sw t0, 0(t6); li t1, 2; beq a7, t1, exit
    lw t1, 0x200(zero); sw t1, 44(t6); seqz t2, t1; sw t2, 40(t6); bnez t1, resume
    sw a0, 0x200(zero); sw a1, 0x228(zero); j resume
    exit: li t0, 0
    switch: sw t0, 0(t6)
    next: xori t6, t6, 0x300; lw t0, 0(t6); beqz t0, next
    turn: la t0, mtime; lw t1, 0(t0); addi t1, t1, 200; sw t1, 8(t0)
    resume: csrw mscratch, t6; lw t0, 0(t6); csrw mepc, t0
    ${registers('lw')}
    lw t6, 124(t6); mret`;
  const USER = `again: addi s0, s0, 1; andi t0, s0, 3; slli t0, t0, 2; la a0, worker; add a0, a0, t0; li a1, 90; li a7, 1; ecall; j again
    worker: addi s1, s1, 1; addi s2, s2, 2; addi s3, s3, 3
    work: addi s4, s4, 5; addi a0, a0, -1; bnez a0, work
    li a7, 2; ecall`;

  it('gets no false alarm, from the run or from the lints', () => {
    const cwd = folderWith(projectFiles(OS, { user: USER }, { edition, portability_warnings: false }));
    const { stdout, stderr } = rvlab(['run', 'config.json', '--max-cycles', '300000', '--json', '--dump', '0x250:1'], {
      cwd,
    });
    expect([stderr, JSON.parse(stdout).memory['0x00000250'] > 10_000]).toEqual([
      expect.stringMatching(ONLY_STANDING),
      true,
    ]);
    expect(rvlab(['lint', 'config.json'], { cwd }).stdout).toBe('');
  });
});
