import { describe, expect, it } from 'vitest';
import { interruptStatus } from '../../analysis/findings/interrupt-status';
import { ProcessTracker } from '../../analysis/processes/process-tracker';
import { Timeline } from '../../analysis/timeline/timeline';
import { Interrupt } from '../../base/isa/causes';
import { registerName } from '../../base/isa/registers';
import { SourceMap } from '../../toolchain/project/source-map';
import { lineOf, projectFiles } from '../support/files';
import {
  ALL_REGISTERS,
  churn,
  CORRECT_KERNELS,
  fillRegisters,
  kernelText,
  mutate,
  taskFiles,
} from '../support/kernels';
import { boot, loadVirtual, TestMachine } from '../support/machines';

/** What `rvlab run` would say. */
function messages(files, cycles = 20_000, keysAt = {}) {
  const machine = new TestMachine(loadVirtual(files), keysAt);
  const watch = new KernelWatch(machine, new SourceMap(machine.project));
  const said = [];
  if (Object.keys(keysAt).length === 0) machine.type('some keys');
  for (let stop = 'requested'; stop === 'requested'; said.push(...watch.takeMessages())) stop = machine.run(cycles);
  return said;
}

function tracked(files, cycles) {
  const machine = new TestMachine(loadVirtual(files));
  const tracker = new ProcessTracker(machine, new SourceMap(machine.project), true);
  const timeline = new Timeline(machine, tracker);
  machine.run(cycles);
  return { machine, tracker, timeline, names: tracker.processes.map(({ origin }) => origin.name) };
}

const CLONE_ALL = 'a:\nli a7, 220\necall\nbgez a0, a';
const DEMANDING = {
  user_systemcalls: `${fillRegisters(1)}\na:\nli a7, 4\nli a0, 0xf00\necall\nli a7, 11\necall\nli a7, 5\necall\nebreak\nj a`,
  fibonacci: churn(1),
  factorial: churn(2),
  selfcloning: `${CLONE_ALL}\n${churn(3)}`,
};

describe('correct kernels', () => {
  it.each(CORRECT_KERNELS)(
    '$name gets no report, with the sample programs or with demanding ones',
    ({ task, text }) => {
      expect(messages(taskFiles(task, text), 60_000)).toEqual([]);
      expect(messages(taskFiles(task, text, DEMANDING), 60_000)).toEqual([]);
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
    tracker.listeners.push({ returned: () => pairs.add(`${tracker.current.pid} is ${machine.peek(0x10)}`) });
    machine.run(100_000);
    expect([...pairs].sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8].map((id) => `${id} is ${id}`));
  });

  it('may be started at a label of the OS, with the registers that another has left', () => {
    const os = `${mutate('processswitch-loop', 'la t0, factorial', 'la t0, second')}second: addi a0, a0, 1\nj second`;
    expect(tracked(taskFiles('processswitch', os), 5000).names).toEqual(['fibonacci', 'second']);
    expect(messages(taskFiles('processswitch', os))).toEqual([]);
  });

  it('are not confused by an interrupt in a handler', () => {
    const os = `la t0, handler; csrw mtvec, t0; la t0, user; csrw mepc, t0; li t0, 0x800; csrw mie, t0; mret
      handler: csrw mscratch, t0; csrr t0, mcause; bltz t0, nested
      csrr t0, mepc; addi t0, t0, 4; sw t0, 0(zero); csrr t0, mscratch; sw t0, 4(zero)
      li t0, 0x800; csrs mip, t0; csrsi mstatus, 8; nop; csrw mstatus, zero
      lw t0, 0(zero); csrw mepc, t0; lw t0, 4(zero); mret
      nested: csrw mip, zero; csrr t0, mscratch; mret`;
    const files = projectFiles(os, { user: 'a: addi t0, t0, 1\necall\nj a' });
    expect([tracked(files, 3000).names, messages(files)]).toEqual([['user'], []]);
  });
});

describe('a clobbered register', () => {
  const reported = (kernel) => [
    ...new Set(messages(taskFiles('processswitch', kernel, DEMANDING), 4000).map((message) => message.split(' ')[0])),
  ];

  it.each(ALL_REGISTERS.map((number) => [registerName(number), 4 * number]))(
    'is reported for %s, whether its save or its restore is missing',
    (name, offset) => {
      expect(reported(mutate('processswitch', name === 't6' ? 'sw t0, 124(t6)' : `sw ${name}, ${offset}(t6)`))).toEqual(
        [name],
      );
      expect(reported(mutate('processswitch', `lw ${name}, ${offset}(t6)`))).toEqual([name]);
    },
  );

  it('is explained with both values, the trap and the last write', () => {
    const kernel = mutate('processswitch', 'sw t1, 24(t6)');
    const users = { fibonacci: 'li t1, 0x15\na: j a', factorial: 'a: j a' };
    expect(messages(taskFiles('processswitch', kernel, users))).toEqual([
      `t1 of fibonacci was 0x15 at the timer interrupt in cycle 404 and is 0x0 now; last written at processswitch.s:${lineOf(kernel, 'lw t1, 24(t6)')}`,
    ]);
  });

  it('may have been written last by the other process', () => {
    const users = { fibonacci: 'li s5, 1\na: j a', factorial: 'nop\nli s5, 2\na: j a' };
    expect(messages(taskFiles('processswitch', mutate('processswitch', 'lw s5, 84(t6)'), users))).toEqual([
      expect.stringMatching(/^s5 of fibonacci .* last written at factorial\.s:2$/),
    ]);
  });

  it('is reported among clones', () => {
    const users = { selfcloning: `${CLONE_ALL}\nli a7, 172\necall\nmv s1, a0\nslli s2, a0, 4\nb: j b` };
    expect(messages(taskFiles('cloning', mutate('cloning', 'sw s2, 72(t0)'), users))).toEqual([
      expect.stringMatching(/^s2 of selfcloning/),
    ]);
  });

  it.each([
    [2024, 11, 'a0', 1],
    [2024, 172, 'a0', 0],
    [2024, 99, 'a0', 0],
    [2024, 99, 'a1', 1],
    [2025, 11, 'a0', 0],
    [2026, 99, 'a1', 0],
    [2026, 99, 'a2', 1],
  ])('in %i, call %i that changes %s gets %i reports', (edition, call, register, reports) => {
    const os = `la t0, h; csrw mtvec, t0; la t0, user; csrw mepc, t0; mret\nh: csrrw t0, mepc, t0; addi t0, t0, 4; csrrw t0, mepc, t0; li ${register}, 7; mret`;
    expect(messages(projectFiles(os, { user: `li a7, ${call}\necall\na: j a` }, { edition }))).toHaveLength(reports);
  });
});

describe('a wrong address', () => {
  it.each([
    [
      'mepc is advanced after an interrupt',
      'interrupts',
      mutate('interrupts', 'return:', 'return: csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0'),
    ],
    ['a call skips two instructions', 'systemcalls', mutate('systemcalls', 'addi t0, t0, 4', 'addi t0, t0, 8')],
    ['the pc is not saved', 'processswitch', mutate('processswitch', 'sw t0, 0(t6)')],
  ])('is reported when %s', (_, task, kernel) => {
    const [first] = messages(taskFiles(task, kernel, DEMANDING));
    expect(first).toMatch(
      /^\w+ resumes at the wrong address: 0x\w+ \(\w+\.s:\d+\), not 0x\w+ \(\w+\.s:\d+\), after the .* in cycle \d+; mepc was last written at \w+\.s:\d+$/,
    );
  });
});

describe('a hint', () => {
  it.each([
    ['processswitch', mutate('processswitch', 'csrw mip, zero'), 'mip.MTIP is not cleared.'],
    ['processswitch', mutate('processswitch-stack', 'sw a1, 0(a0)'), 'mtimecmp is not moved'],
    ['processswitch', mutate('processswitch-stack', 'jal ra, rearm'), 'has to do both'],
    ['processswitch', mutate('processswitch', 'addi t3, t1, 381', 'addi t3, t1, 30'), 'Set it further ahead'],
    ['interrupts', mutate('interrupts', 'csrw mip, zero'), 'mip.MEIP is not cleared'],
    ['systemcalls', mutate('systemcalls', 'addi t0, t0, 4'), 'mepc is not advanced'],
  ])('is given once for %s (%#)', (task, kernel, phrase) => {
    expect(messages(taskFiles(task, kernel))).toEqual([
      expect.stringMatching(new RegExp(`^The handler is re-entered for ever .*${phrase}`)),
    ]);
  });

  it('names a dropped character', () => {
    const files = taskFiles('systemcalls', mutate('systemcalls', 'beqz t1, put'), {}, { display_delay: 100 });
    expect(messages(files)).toEqual([
      expect.stringMatching(
        /^The display dropped 'H', stored at systemcalls\.s:\d+ in cycle \d+: it is busy for \d+ more cycles/,
      ),
    ]);
  });

  it('names an overwritten key', () => {
    expect(messages(projectFiles('a: nop\nj a'), 100, { 5: 'a', 9: 'b', 20: 'c' })).toEqual([
      expect.stringContaining("The key 'a' was overwritten in cycle 9"),
    ]);
  });

  it('is not given for a call that waits for a key by trying again', () => {
    const os = `la t0, h; csrw mtvec, t0; la t0, user; csrw mepc, t0; mret
      h: csrw mscratch, t0; lw t0, keyboard_ready; beqz t0, out; lw a0, keyboard_data; csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0
      out: csrr t0, mscratch; mret`;
    expect(messages(projectFiles(os, { user: 'a: ecall\nj a' }))).toEqual([]);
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

  it('gives no more than its width can show', () => {
    const { bars, marks, isExact } = tracked(taskFiles('processswitch'), 1e6).timeline.window(0, 1e6, 100, 1e6);
    expect([isExact, bars.map(({ lane }) => lane), marks.length]).toEqual([false, [0, 1, 2], 100]);
  });
});
