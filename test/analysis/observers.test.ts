import { describe, expect, it } from 'vitest';
import { interruptStatus } from '../../analysis/findings/interrupt-status';
import { ProcessTracker } from '../../analysis/processes/process-tracker';
import { Timeline } from '../../analysis/timeline/timeline';
import { Interrupt } from '../../base/isa/causes';
import { SourceMap } from '../../toolchain/project/source-map';
import { projectFiles } from '../support/files';
import { CLONE_ALL, DEMANDING, findingsOf } from '../support/findings';
import { CORRECT_KERNELS, kernelText, mutate, taskFiles } from '../support/kernels';
import { boot, loadVirtual, TestMachine } from '../support/machines';

function tracked(files, cycles) {
  const machine = new TestMachine(loadVirtual(files));
  const tracker = new ProcessTracker(machine, new SourceMap(machine.project), true);
  const timeline = new Timeline(machine, tracker);
  machine.run(cycles);
  return { machine, tracker, timeline, names: tracker.processes.map(({ origin }) => origin.name) };
}

describe('correct kernels', () => {
  it.each(CORRECT_KERNELS)(
    '$name gets no report, with the sample programs or with demanding ones',
    ({ task, text }) => {
      expect(findingsOf(taskFiles(task, text), 60_000)).toEqual([]);
      expect(findingsOf(taskFiles(task, text, DEMANDING), 60_000)).toEqual([]);
    },
  );

  it.each(CORRECT_KERNELS.filter(({ task }) => task === 'cloning'))(
    '$name has eight processes, also if they are all alike',
    ({ text }) => {
      for (const users of [{}, DEMANDING, { selfcloning: `${CLONE_ALL}\nb: j b` }]) {
        expect(tracked(taskFiles('cloning', text, users), 60_000).names).toEqual([
          'selfcloning',
          ...[2, 3, 4, 5, 6, 7, 8].map((id) => `selfcloning #${id}`),
        ]);
      }
    },
  );
});

describe('processes', () => {
  it('that are clones each keep their own identity', () => {
    const { machine, tracker } = tracked(taskFiles('cloning'), 10_000);
    const pairs = new Set();
    tracker.listen({ returned: () => pairs.add(`${tracker.current.pid} is ${machine.peek(0x10)}`) });
    machine.run(100_000);
    expect([...pairs].sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8].map((id) => `${id} is ${id}`));
  });

  it('may be started at a label of the OS, with the registers that another has left', () => {
    const os = `${mutate('processswitch-loop', 'la t0, factorial', 'la t0, second')}second: addi a0, a0, 1\nj second`;
    expect(tracked(taskFiles('processswitch', os), 5000).names).toEqual(['fibonacci', 'second']);
    expect(findingsOf(taskFiles('processswitch', os))).toEqual([]);
  });

  it('are not confused by an interrupt in a handler', () => {
    const os = `la t0, handler; csrw mtvec, t0; la t0, user; csrw mepc, t0; li t0, 0x800; csrw mie, t0; mret
      handler: csrw mscratch, t0; csrr t0, mcause; bltz t0, nested
      csrr t0, mepc; addi t0, t0, 4; sw t0, 0(zero); csrr t0, mscratch; sw t0, 4(zero)
      li t0, 0x800; csrs mip, t0; csrsi mstatus, 8; nop; csrw mstatus, zero
      lw t0, 0(zero); csrw mepc, t0; lw t0, 4(zero); mret
      nested: csrw mip, zero; csrr t0, mscratch; mret`;
    const files = projectFiles(os, { user: 'a: addi t0, t0, 1\necall\nj a' });
    expect([tracked(files, 3000).names, findingsOf(files)]).toEqual([['user'], []]);
  });
});

describe("an interrupt's status", () => {
  const timerAt = (time) => `li t0, ${time}; sw t0, mtimecmp, t1`;
  it.each([
    ['nop', Interrupt.Timer, 'quiet: mtimecmp has not been written, and mie.MTIE is 0'],
    [`${timerAt(0)}; csrsi mstatus, 8`, Interrupt.Timer, 'pending, but mie.MTIE is 0'],
    [`${timerAt(0)}; li t0, 0x80; csrw mie, t0`, Interrupt.Timer, 'pending, but mstatus.MIE is 0 in machine mode'],
    [`${timerAt(231)}; li t0, 0x80; csrw mie, t0`, Interrupt.Timer, 'due in 212 cycles'],
    ['nop', Interrupt.External, 'due in 2 cycles from the display, but mie.MEIE is 0'],
    ['li t0, 0x800; csrw mie, t0; nop; nop; csrw mip, zero', Interrupt.External, 'waiting for a key'],
  ])('after %j is right', (code, bit, status) => {
    const machine = boot(`${code}\na: j a`);
    machine.run(100);
    expect(interruptStatus(machine, bit)).toBe(status);
  });
});

describe('the timeline', () => {
  it('has a lane per process, with the length of each turn', () => {
    const { lanes, turns, marks, isExact } = tracked(taskFiles('processswitch'), 2000).timeline.window(
      0,
      2000,
      500,
      2000,
    );
    expect([isExact, lanes.map(({ name }) => name)]).toEqual([true, ['kernel', 'fibonacci', 'factorial']]);
    expect(turns.map(({ lane, start, end }) => [lane, end - start])).toEqual([
      [1, 300],
      [2, 300],
      [1, 300],
      [2, 300],
    ]);
    expect(marks.map(({ kind, cycle }) => [kind, cycle])).toEqual(turns.map(({ end }) => ['timer', end]));
  });

  it('counts system calls as part of a turn', () => {
    const { bars, turns } = tracked(
      taskFiles('cloning', kernelText('cloning'), { selfcloning: 'li a7, 172\necall\na: j a' }),
      500,
    ).timeline.window(0, 500, 500, 500);
    expect([bars.filter(({ lane }) => lane === 1).length, turns.map(({ start, end }) => end - start)]).toEqual([
      2,
      [300],
    ]);
  });

  it('numbers the processes of a program in order, and folds those that have ended', () => {
    const os = 'la t0, next; csrw mtvec, t0\nnext: la t0, job; csrw mepc, t0; mret';
    const files = projectFiles(os, { job: 'nop\nli a7, 93\necall' }, { edition: 2025 });
    const lanesAfter = (cycles) =>
      tracked(files, cycles)
        .timeline.window(0, cycles, 500, cycles)
        .lanes.map(({ name }) => name);
    expect(lanesAfter(30).slice(0, 3)).toEqual(['kernel', 'job', 'job #2']);
    const many = lanesAfter(400);
    expect([many.length <= 3, many.at(-1)]).toEqual([true, expect.stringMatching(/^\d\d that have ended$/)]);
  });

  it('gives no more than its width can show', () => {
    const { bars, marks, isExact } = tracked(taskFiles('processswitch'), 1e6).timeline.window(0, 1e6, 100, 1e6);
    expect([isExact, bars.length <= 300, marks.length]).toEqual([false, true, 100]);
  });

  it("gives each lane's share of the time when zoomed out", () => {
    const { timeline } = tracked(taskFiles('processswitch'), 1e6);
    const percentages = (columns) => {
      const { bars } = timeline.window(0, 1e6, columns, 1e6);
      return [0, 1, 2].map((id) =>
        bars.reduce(
          (sum, { lane, start, end, share = 1 }) => sum + (lane === id ? ((end - start) * share) / 1e4 : 0),
          0,
        ),
      );
    };
    const exact = percentages(1e4);
    percentages(100).forEach((sampled, lane) => expect(Math.abs(sampled - exact[lane])).toBeLessThan(4));
  });
});
