import { describe, expect, it } from 'vitest';
import { explainEnding } from '../../analysis/findings/explain-ending';
import { probeForIdle } from '../../emulator/machine/idle';
import { SourceMap } from '../../toolchain/project/source-map';
import { boot, runSnippet, sampleText } from '../support/machines';

/** Records the first trap in s9, s10 and s11, and halts. */
const withHandler = (code) => `
  la t0, handler
  csrw mtvec, t0
  ${code}
spin: j spin
handler:
  csrr s9, cycle
  csrr s10, mcause
  csrr s11, mepc`;

const TO_USER_MODE = 'la t0, in_user\ncsrw mepc, t0\nmret\nin_user:';

describe('CSRs', () => {
  it.each([
    ['mstatus', 0x1888],
    ['mie', 0x880],
    ['mip', 0x880],
    ['mtvec', 0xfffffffd],
    ['mepc', 0xfffffffc],
    ['mscratch', 0xffffffff],
    ['mcause', 0xffffffff],
    ['mtval', 0xffffffff],
    ['mtinst', 0xffffffff],
    ['mtval2', 0xffffffff],
    ['mcycle', 0xffffffff],
    ['mcycleh', 0xffffffff],
    ['minstret', 0xffffffff],
    ['minstreth', 0xffffffff],
    ['mcountinhibit', 5],
    ['mcounteren', 7],
    ['misa', 0x40101100],
    ['medeleg', 0],
    ['medelegh', 0],
    ['mideleg', 0],
    ['mstatush', 0],
  ])('%s keeps only its writable bits', (csr, kept) => {
    expect(runSnippet(`li t0, -1\ncsrw ${csr}, t0\ncsrr a0, ${csr}`).get('a0')).toBe(kept);
  });

  it.each([
    [2024, 0x880],
    [2025, 0x880],
    [2026, 0x80],
  ])('mip of %i reads %i after all bits are set', (edition, kept) => {
    const config = { edition, terminal_delay: 100 };
    expect(runSnippet('li t0, -1\ncsrw mip, t0\ncsrr a0, mip', { config }).get('a0')).toBe(kept);
  });

  it.each([0x800, 0x1000])('stores an MPP of %i as 0', (mpp) => {
    expect(runSnippet(`li t0, ${mpp}\ncsrw mstatus, t0`).get('mstatus')).toBe(0);
  });

  it('counts cycles and completed instructions from 0, and mtime from 10', () => {
    const machine = runSnippet('lw t0, 0(zero)\ncsrr a0, mcycle\ncsrr a1, minstret\ncsrr a2, time');
    expect(['a0', 'a1', 'a2'].map((name) => machine.get(name))).toEqual([2, 2, 14]);
  });

  it('does not count a trapping instruction as completed', () => {
    expect(runSnippet(`${withHandler('ecall')}\ncsrr a0, instret`).get('a0')).toBe(6);
  });

  it('stops and restarts the counters', () => {
    const machine = runSnippet(
      'csrwi mcountinhibit, 5\nnop\ncsrr a0, mcycle\ncsrwi mcountinhibit, 0\nnop\ncsrr a1, minstret',
    );
    expect([machine.get('a0'), machine.get('a1')]).toEqual([1, 2]);
  });

  it('does not count an instruction that writes either half of minstret', () => {
    const machine = runSnippet(
      'li t0, -1\ncsrw minstret, t0\ncsrw minstreth, t0\nnop\ncsrr a0, minstret\ncsrr a1, minstreth',
    );
    expect([machine.get('a0'), machine.get('a1')]).toEqual([0, 0]);
  });

  it('carries into the high word', () => {
    expect(runSnippet('li t0, -2\ncsrw mcycle, t0\nnop\nnop\ncsrr a0, mcycleh').get('a0')).toBe(1);
  });

  it.each([
    ['csrr a0, 0x7c0', 2],
    ['csrw cycle, zero', 2],
    ['csrsi mhartid, 1', 2],
    ['csrr a0, mhartid\nebreak', 3],
    [`${TO_USER_MODE} csrr a0, mscratch`, 2],
    [`${TO_USER_MODE} csrr a0, timeh\necall`, 8],
  ])('%j traps with cause %i, and mtval becomes 0', (code, cause) => {
    const machine = runSnippet(withHandler(`csrwi mtval, 9\n${code}`));
    expect([machine.get('s10'), machine.get('mtval')]).toEqual([cause, 0]);
  });
});

describe('interrupts', () => {
  const enable = (bits) => `li t0, ${bits}\ncsrw mie, t0\ncsrsi mstatus, 8`;
  const timerAt = (time) => `la s0, mtime\nli t0, ${time}\nsw t0, 8(s0)`;
  const slowDisplay = { display_delay: 100_000 };

  it('takes external before timer, and both before an exception', () => {
    expect(runSnippet(withHandler(`${timerAt(0)}\n${enable(0x880)}\necall`)).get('s10')).toBe(0x8000000b);
    expect(runSnippet(withHandler(`${timerAt(0)}\n${enable(0x80)}\necall`)).get('s10')).toBe(0x80000007);
  });

  it('sends interrupts to their vector and exceptions to the base', () => {
    const trapTarget = (code) => {
      const machine = boot(`li t0, 0x1001\ncsrw mtvec, t0\n${code}\necall`);
      machine.run(100);
      return machine.hart.pc;
    };
    expect([trapTarget(`${timerAt(0)}\n${enable(0x80)}`), trapTarget(enable(0x800)), trapTarget('')]).toEqual([
      0x101c, 0x102c, 0x1000,
    ]);
  });

  it.each([
    [7, 0, 9],
    [8, 0, 9],
    [9, 0x800, 10],
  ])('with a key at %i, a store in cycles 8 and 9 leaves %i', (cycle, stored, entry) => {
    const machine = runSnippet(withHandler(`${enable(0x800)}\nsw t0, 0(zero)`), {
      config: slowDisplay,
      keysAt: { [cycle]: 'a' },
    });
    expect([machine.peek(0), machine.get('s9')]).toEqual([stored, entry]);
  });

  it('lets no write lose a request of the cycle before, which a read does not show yet', () => {
    const machine = runSnippet('nop\ncsrrw a0, mip, zero\ncsrrw a1, mip, zero\ncsrr a2, mip', {
      config: slowDisplay,
      keysAt: { 1: 'a' },
    });
    expect(['a0', 'a1', 'a2'].map((name) => machine.get(name))).toEqual([0, 0x800, 0]);
  });

  it('does not latch the timer level when another bit of mip is cleared', () => {
    const code = `${timerAt(0)}\nli t1, 0x800\ncsrc mip, t1\n${timerAt(9999)}\ncsrr a0, mip`;
    expect(runSnippet(code).get('a0')).toBe(0);
  });

  it('latches a match in the first cycle of the store that moves mtimecmp', () => {
    const mipAfter = (time) =>
      runSnippet(`${timerAt(time)}\nsw s0, 8(s0)\ncsrr a0, mip`, { config: slowDisplay }).get('a0');
    expect([mipAfter(17), mipAfter(18)]).toEqual([0x80, 0]);
  });

  it('misses a time that has passed only with timer_match equal', () => {
    const causeWith = (time, timer_match) => {
      const machine = boot(withHandler(`${timerAt(time)}\n${enable(0x80)}`), { config: { timer_match } });
      machine.run(1000);
      return machine.get('s10');
    };
    expect([causeWith(5, 'reached'), causeWith(5, 'equal'), causeWith(500, 'equal')]).toEqual([
      0x80000007, 0, 0x80000007,
    ]);
  });

  it('compares all 64 bits, and skips the wait', () => {
    const machine = boot(
      `${withHandler(`${timerAt(10)}\nli t0, 1\nsw t0, 12(s0)\ncsrw mip, zero\n${enable(0x80)}`)}\nend: j end`,
    );
    expect(machine.run(2 ** 40)).toBe('halted');
    expect([machine.hart.cycle, machine.get('s9')]).toEqual([2 ** 32 + 5, 1]);
  });

  it('in 2026 shows a key in mip for one cycle only', () => {
    const machine = runSnippet('csrr a0, mip\ncsrr a1, mip\ncsrr a2, mip', {
      config: { edition: 2026, terminal_delay: 99 },
      keysAt: { 1: 'a' },
    });
    expect(['a0', 'a1', 'a2'].map((name) => machine.get(name) & 0x800)).toEqual([0, 0x800, 0]);
  });
});

describe('devices', () => {
  it('are read and written by the byte, halfword and across words', () => {
    const machine = runSnippet(
      'la s0, mtimecmp\nli t0, 0x8899aabb\nsh t0, 2(s0)\nsb t0, 4(s0)\nlw a0, 0(s0)\nlb a1, 3(s0)\nlw a2, 2(s0)',
    );
    expect(['a0', 'a1', 'a2'].map((name) => machine.get(name))).toEqual([0xaabb0000, 0xffffffaa, 0x00bbaabb]);
  });

  it('deliver queued keys after the delay, each only once the last is read', () => {
    const machine = boot('spin: addi t0, t0, 1\nj spin', { config: { keyboard_delay: 50 } });
    machine.type('ä');
    machine.run(49);
    expect(machine.peek(0xffff0010)).toBe(0);
    machine.run(50);
    expect([machine.peek(0xffff0010), machine.peek(0xffff0014)]).toEqual([1, 0xc3]);
    machine.run(500);
    expect([machine.peek(0xffff0010), machine.peek(0xffff0014)]).toEqual([1, 0xc3]);
  });

  it('space queued keys by the delay', () => {
    const machine = boot(sampleText('os/polling'), { config: { keyboard_delay: 100 } });
    machine.type('abc');
    const arrivals = [150, 250, 350].map((limit) => machine.run(limit) && machine.board.keyboard.state.lastArrival);
    expect([arrivals, machine.text]).toEqual([[100, 200, 300], 'abc']);
  });

  it.each([
    [2, 0x61, 0],
    [3, 0, 1],
  ])('a key at %i and a load in cycles 3 and 4 give %i and ready %i', (cycle, key, ready) => {
    const machine = runSnippet('la s0, keyboard_data\nlw a0, 0(s0)\nlw a1, -4(s0)', { keysAt: { [cycle]: 'a' } });
    expect([machine.get('a0'), machine.get('a1')]).toEqual([key, ready]);
  });

  it('show a character after the delay', () => {
    const machine = boot('la s0, display_data\nli t0, 0x141\nsw t0, 0(s0)\nspin: nop\nj spin');
    machine.run(8);
    expect(machine.text).toBe('');
    machine.run(9);
    expect(machine.text).toBe('A');
  });
});

describe('data memory', () => {
  it('wraps around its end', () => {
    const machine = runSnippet('li t0, 0x44332211\nsw t0, -2(zero)\nlw a0, -2(zero)\nlhu a1, 0(zero)');
    expect([machine.get('a0'), machine.get('a1')]).toEqual([0x44332211, 0x4433]);
  });

  it('takes up only the pages that are written', () => {
    const sweep = (access) => runSnippet(`li t1, 0x1000000\nloop: ${access} t1, 0(t0)\nadd t0, t0, t1\nbnez t0, loop`);
    expect([sweep('sw').memory.pagesInUse, sweep('sw').peek(0xff000000)]).toEqual([256, 0x1000000]);
    expect(runSnippet('li t1, 0x1000000\nloop: lw t2, 0(t0)\nadd t0, t0, t1\nbnez t0, loop').memory.pagesInUse).toBe(0);
  });

  it('shows a store to a page that was read while it was empty', () => {
    expect(runSnippet('li t0, 7\nlw a0, 64(zero)\nsw t0, 64(zero)\nlw a0, 64(zero)\nlw a1, -64(t0)').get('a0')).toBe(7);
  });
});

describe('the end of a run', () => {
  it.each(['a: j a', 'a: beqz zero, a', 'jalr zero, zero, 0', 'a: jal ra, a'])('is a halt after one %j', (code) => {
    const machine = boot(code);
    expect([machine.run(100), machine.hart.cycle, machine.hart.pc]).toEqual(['halted', 1, 0]);
  });

  it('is no halt while a key can still interrupt', () => {
    const machine = boot('li t0, 0x800\ncsrw mie, t0\nnop\nnop\ncsrw mip, zero\ncsrsi mstatus, 8\na: j a');
    machine.board.keyboard.isOpen = true;
    expect([machine.run(5000), machine.hart.instructions]).toEqual(['cycle-limit', 5000]);
    machine.board.keyboard.isOpen = false;
    expect(machine.run(9000)).toBe('halted');
  });

  it('does not come between programs that follow each other', () => {
    const config = { initial_pc: 0x4000000 - 4 };
    expect(boot('nop', { users: { user: 'a: j a' }, config }).run(100)).toBe('halted');
  });

  it.each([
    ['nop', "0x00000004. Execution ran past the program's last instruction, at os.s:1"],
    ['j 64', '0x00000040. The jump at os.s:1'],
    ['nop\nbeqz zero, -64', '0xffffffc4. The branch at os.s:2'],
    ['li t0, 2\njr t0', '0x00000002. The jump at os.s:2 went there, through the address in t0'],
    ['csrwi mepc, 16\nmret', '0x00000010. The mret at os.s:2'],
    ['csrwi mtvec, 16\necall', '0x00000010. The ecall from machine mode at os.s:2 went there through mtvec'],
    ['# empty', '0x00000000. The machine starts there'],
  ])('after %j says how pc got where no instruction is', (code, explanation) => {
    const machine = boot(code);
    expect(machine.run(100)).toBe('no-instruction');
    expect(explainEnding('no-instruction', machine, new SourceMap(machine.project))).toContain(
      `No instruction at ${explanation}`,
    );
  });
});

describe('a program is idle', () => {
  it.each([
    [sampleText('os/polling'), 'idle'],
    ['a: wfi\nj a', 'idle'],
    ['a: addi t0, t0, 1\nj a', 'cycle-limit'],
    ['la s0, mtime\na: lw t0, 4(s0)\nbeqz t0, a', 'cycle-limit'],
  ])('only if nothing but a key can change it (%#)', (code, verdict) => {
    const machine = boot(code);
    machine.run(100);
    expect(probeForIdle(machine, (limit) => machine.run(limit))).toBe(verdict);
  });
});
