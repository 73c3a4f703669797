import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { disk } from '../../host/disk';
import { loadProject } from '../../toolchain/project/load-project';
import { rvlab } from '../support/cli';
import { ROOT, sampleConfig } from '../support/files';
import { churn, fillRegisters, observe } from '../support/kernels';
import { boot, sampleText, TestMachine } from '../support/machines';

const TIMER = 0x80000007;
const A0 = 10;
const sample = (name) => new TestMachine(loadProject(sampleConfig(name), disk));
const pairs = (list, distance = 1) => list.slice(distance).map((later, index) => [list[index], later]);
const burst = (text, first, gap) => Object.fromEntries([...text].map((key, index) => [first + gap * index, key]));

function expectResumedUnchanged(before, after, advance) {
  expect([after.start.pc, after.start.registers]).toEqual([before.end.pc + advance, before.end.registers]);
}

it("has five samples, in the course's dialect with no warning", () => {
  const configs = readdirSync(join(ROOT, 'configs')).map((name) => `configs/${name}`);
  expect(configs).toHaveLength(5);
  expect(rvlab(['lint', ...configs])).toEqual({ status: 0, stdout: '', stderr: '' });
});

describe('system calls', () => {
  const run = (user, config = {}) => {
    const machine = boot(sampleText('os/systemcalls'), {
      users: { user_systemcalls: `${user}\nend: nop\nj end` },
      config,
    });
    return { ...observe(machine, 5000), text: machine.text };
  };

  it('print the sample', () => {
    const machine = sample('task1-systemcalls');
    machine.run(1500);
    expect(machine.text).toMatch(/^Hello from user mode, line 0\nHello from user mode, line 1\n/);
  });

  it.each([0, 3, 200])('11 and 4 print, and change no register, at a delay of %i', (display_delay) => {
    const calls = [
      [11, 0x41],
      [4, 0xf00],
      [4, 0xf05],
      [11, 0x42],
    ].map(([number, a0]) => `li a7, ${number}\nli a0, ${a0}\necall`);
    const initial_memory = { '0xf00': '0xa4c36948', '0xf04': '0x21' };
    const { text, stays, highestAccess, highestStore } = run(`${fillRegisters(1)}\n${calls.join('\n')}\nebreak`, {
      display_delay,
      initial_memory,
    });
    expect([text, stays.length, highestAccess]).toEqual(['AHiä!B', 5, 0xf05]);
    for (const [before, after] of pairs(stays)) expectResumedUnchanged(before, after, 4);
    expect(highestStore).toBeLessThanOrEqual(0xff);
  });

  it('return from anything else with nothing changed, using only 0x0-0xff', () => {
    const { text, stays, highestAccess } = run(
      `${fillRegisters(2)}\necall\nli a7, 11\nebreak\nmret\nli a7, 4\ncsrr t0, mepc\nli a7, 0\necall\nebreak`,
    );
    expect([text, stays.map(({ cause }) => cause)]).toEqual(['', [8, 3, 2, 2, 8, 3]]);
    for (const [before, after] of pairs(stays)) expectResumedUnchanged(before, after, 4);
    expect(highestAccess).toBeLessThanOrEqual(0xff);
  });
});

describe('echo', () => {
  it('by polling keeps the order and uses no interrupt', () => {
    const machine = sample('task2-polling');
    machine.type('Grüße,\nworld');
    machine.run(20_000);
    expect([machine.text, machine.hart.traps, machine.get('mie')]).toEqual(['Grüße,\nworld', 0, 0]);
  });

  it('by interrupts wraps around its buffer while the sample program runs', () => {
    const machine = sample('task2-interrupts');
    machine.type('the quick brown fox jumps over the lazy dog');
    machine.run(70_000);
    expect(machine.text).toBe('the quick brown fox jumps over the lazy dog');
    expect(machine.peek(0x10000)).not.toBe(0);
  });

  const withBurst = (text) =>
    boot(sampleText('os/interrupts'), {
      users: { fibonacci: churn(1) },
      config: { display_delay: 3000 },
      keysAt: burst(text, 100, 97),
    });

  it('by interrupts buffers 15 keys, never waits, and leaves the user program undisturbed within 0x0-0xfff', () => {
    const machine = withBurst('abcdefghijklmno');
    const { stays, highestAccess } = observe(machine, 52_000);
    expect(machine.text).toBe('abcdefghijklmno');
    expect(stays.length).toBeGreaterThanOrEqual(30);
    for (const [before, after] of pairs(stays)) {
      expectResumedUnchanged(before, after, 0);
      expect(after.start.cycle - before.end.cycle).toBeLessThan(80);
    }
    expect(highestAccess).toBeLessThanOrEqual(0xfff);
  });

  it('by interrupts drops what does not fit in 16 bytes, and goes on', () => {
    const machine = withBurst('abcdefghijklmnopqrst');
    machine.run(60_000);
    machine.type('!');
    machine.run(70_000);
    expect(machine.text).toBe('abcdefghijklmno!');
  });
});

describe('the process switch', () => {
  const twoPrograms = (config) =>
    boot(sampleText('os/processswitch'), { users: { fibonacci: churn(1), factorial: churn(2) }, config });

  it.each([
    ['as it is', {}],
    ['with the timer of the 2024 simulator', { timer_match: 'equal' }],
    ['when mtime carries', { initial_memory: { '0xffff0000': '0xfffff000' } }],
  ])('alternates every 300 ± 10 cycles and keeps all 31 registers, %s', (_, config) => {
    const { stays, highestAccess } = observe(twoPrograms(config), 30_000);
    expect(stays.length).toBeGreaterThan(60);
    stays.forEach(({ start, end, cause }, turn) => {
      expect([start.pc >>> 26, cause]).toEqual([1 + (turn % 2), TIMER]);
      expect(Math.abs(end.cycle - start.cycle - 300)).toBeLessThanOrEqual(10);
    });
    for (const [before, after] of pairs(stays, 2)) expectResumedUnchanged(before, after, 0);
    expect(highestAccess).toBeLessThanOrEqual(0xfff);
  });

  it('runs both sample programs', () => {
    const machine = sample('task3-processswitch');
    machine.run(5000);
    expect([machine.peek(0x10000) !== 0, 479001600 % machine.peek(0x20000)]).toEqual([true, 0]);
  });
});

describe('cloning', () => {
  const withUser = (user) => boot(sampleText('os/cloning'), { users: { selfcloning: user } });
  const CLONE = 'li a7, 220\necall';
  const GETPID = 'li a7, 172\necall';

  /** Turns, each with the id that its process keeps in s11. */
  function turnsOf(stays) {
    const turns = [[]];
    for (const stay of stays) {
      turns.at(-1).push(stay);
      if (stay.cause === TIMER) turns.push([]);
    }
    return turns
      .slice(0, -1)
      .map((parts) => ({ id: parts.at(-1).end.registers[27], length: parts.at(-1).end.cycle - parts[0].start.cycle }));
  }

  it('gives ids from 1 to eight processes, and then -1', () => {
    const record = (index) => `sw a0, ${-64 + 4 * index}(zero)`;
    const clones = Array.from({ length: 9 }, (_, index) => `${CLONE}\nbeqz a0, child\n${record(index + 1)}`);
    const machine = withUser(
      `${GETPID}\n${record(0)}\n${clones.join('\n')}\nchild:\n${GETPID}\nsb a0, -128(a0)\nend: j end`,
    );
    const { highestAccess } = observe(machine, 30_000);
    expect(Array.from({ length: 10 }, (_, index) => machine.peek(-64 + 4 * index))).toEqual([
      1, 2, 3, 4, 5, 6, 7, 8, -1, -1,
    ]);
    expect(Array.from({ length: 9 }, (_, index) => machine.peek(-127 + index, 1))).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 0]);
    expect(highestAccess).toBeLessThanOrEqual(0xfff);
  });

  it("starts the child after the call, with the parent's registers and 0 in a0", () => {
    const { stays } = observe(withUser(`${fillRegisters(3)}\n${CLONE}\nend: j end`), 2000);
    const resumed = (a0) => ({ pc: stays[0].end.pc + 4, registers: stays[0].end.registers.with(A0, a0) });
    expect(stays.slice(1, 3).map(({ start }) => start)).toMatchObject([resumed(2), resumed(0)]);
  });

  it('lets the parent go on first, wherever in its turn the call falls', () => {
    for (let delay = 0; delay < 320; delay += 3) {
      const machine = withUser(
        `${'nop\n'.repeat(delay)}${CLONE}\nlw t0, -4(zero)\nslli t0, t0, 4\nadd t0, t0, a0\naddi t0, t0, 1\nsw t0, -4(zero)\nend: j end`,
      );
      machine.run(3000);
      expect([delay, machine.peek(-4)]).toEqual([delay, 0x31]);
    }
  });

  it('runs eight processes in a round of 300 ± 10 cycles each', () => {
    const turns = turnsOf(
      observe(withUser(`a:\n${CLONE}\nbgez a0, a\n${GETPID}\nmv s11, a0\nb: addi t0, t0, 1\nj b`), 30_000).stays,
    ).slice(-32);
    for (const [before, after] of pairs(turns)) expect(after.id).toBe((before.id % 8) + 1);
    for (const { length } of turns) expect(Math.abs(length - 300)).toBeLessThanOrEqual(10);
  });

  it.each([
    ['getpid', GETPID],
    ['a clone that fails', CLONE],
  ])('lets %s in a loop neither stretch a turn nor starve anyone', (_, call) => {
    const user = `a:\n${CLONE}\nbgez a0, a\n${GETPID}\nmv s11, a0\nandi s1, a0, 1\nb: beqz s1, b\n${call}\nj b`;
    const turns = turnsOf(observe(withUser(user), 30_000).stays).slice(-32);
    for (const [before, after] of pairs(turns)) expect(after.id).toBe((before.id % 8) + 1);
    // A call that is under way when the turn ends still finishes.
    for (const { length } of turns) expect(length).toSatisfy((cycles) => cycles >= 290 && cycles <= 340);
  });

  it('runs the sample, whose eight processes all count', () => {
    const machine = sample('task4-cloning');
    machine.run(30_000);
    expect(Array.from({ length: 10 }, (_, id) => machine.peek(0x10000 + 4 * id) > 0)).toEqual([
      false,
      ...Array(8).fill(true),
      false,
    ]);
  });
});
