// @module-tag long
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEBUGGER_HISTORY, History } from '../../emulator/history/history';
import { machineFor } from '../../emulator/machine/machines';
import { runTraced } from '../../emulator/machine/trace';
import { imageOf } from '../../toolchain/project/image';
import { loadProgram } from '../support/programs';
import { SEED } from '../support/seed';
import { runLikeSteps } from '../support/waits';

const START = 'li sp, 0x80100000\nli s0, 0x200bff8\nli s1, 0x10000000\n';
const EXIT = 'li t5, 0x100000\nli t6, 0x5555\nsw t6, 0(t5)\n';

function imageFor(text) {
  const project = loadProgram(`${START}${text}`, { board: 'virt' });
  expect(project.problems.map(({ message }) => message)).toEqual([]);
  return imageOf(project);
}

const ticking = (ticks) => `la t5, tick\ncsrw mtvec, t5\nli s2, 0x2004000\nli s3, ${ticks}\nlw t5, 0(s0)\nadd t5, t5, s3
sw t5, 0(s2)\nlw t5, 4(s0)\nsw t5, 4(s2)\nli t5, 0x80\ncsrw mie, t5\ncsrsi mstatus, 8\n`;
const TICK = `.balign 4\ntick: lw s4, 0(s2)\nadd s4, s4, s3\nsw s4, 0(s2)\nsltu s4, s4, s3\nlw s5, 4(s2)\nadd s5, s5, s4
sw s5, 4(s2)\naddi s6, s6, 1\nmret\n`;

describe('a wait is skipped, with the effect of single steps', () => {
  it.each([
    ['for a time', 'li a1, 900\n1: lw a0, 0(s0)\nbltu a0, a1, 1b'],
    ['for the very tick', 'li a1, 900\n1: rdtime a0\nbne a0, a1, 1b'],
    ['for a bit of the time', '1: lw a0, 0(s0)\nandi a0, a0, 1024\nbeqz a0, 1b'],
    ['for cycles', 'li a1, 90000\n1: csrr a0, mcycle\nblt a0, a1, 1b'],
    ['for the high word', 'li a0, -900\nsw a0, 0(s0)\n1: lw a0, 4(s0)\nbeqz a0, 1b'],
    ['for mip', 'li a0, 0x2004000\nli a1, 900\nsw a1, 0(a0)\n1: csrr a0, mip\nbeqz a0, 1b'],
    [
      'that counts',
      'li a1, 900\n1: lw a2, 0(sp)\naddi a2, a2, -3\nsw a2, 0(sp)\naddi a3, a3, 1\nrdtime a0\nbltu a0, a1, 1b',
    ],
    [
      'for a key, with a deadline',
      'li a1, 5000\n1: lbu a2, 5(s1)\nandi a2, a2, 1\nbnez a2, 2f\nrdtime a0\nbltu a0, a1, 1b\n2:',
    ],
    [
      'that masks interrupts',
      `${ticking(200)}li a1, 900\n1: csrrci a2, mstatus, 8\nrdtime a0\ncsrw mstatus, a2\nbltu a0, a1, 1b`,
    ],
  ])('%s', (_, text) => {
    const script = [{ cycle: 80_001, byte: 65 }];
    const { waits, hart, board } = runLikeSteps(imageFor(`${text}\n${EXIT}${TICK}`), [33_333, 200_000], { script });
    expect([board.exitCode, waits.cyclesSkipped > 0.9 * hart.cycle]).toEqual([0, true]);
  });
});

describe('a loop that does more than wait keeps its effect', () => {
  it.each([
    ['it prints', 'sb a0, 0(s1)'],
    ['it sums the times', 'add a2, a2, a0'],
    ['it keeps the time before', 'mv a3, a2\nmv a2, a0'],
    ['it fills memory', 'sw a0, 0(sp)\naddi sp, sp, 4'],
    ['it counts in a byte', 'lbu a2, 1(sp)\naddi a2, a2, 1\nsb a2, 1(sp)'],
    ['it flips a CSR', 'csrr a2, mie\nxori a2, a2, 8\ncsrw mie, a2\nli a2, 0'],
    ['it calls and never returns', 'jal 2f\nnop\n2:'],
    ['it ends the run by tohost', 'srli a2, a0, 7\nla a3, tohost\nsw a2, 0(a3)'],
    [
      'it writes its own code',
      'srli a2, a0, 7\nslli a2, a2, 20\nli a3, 0x70713\nor a2, a2, a3\nla a3, 2f\nsw a2, 0(a3)\n2: addi a4, a4, 0',
    ],
  ])('%s', (_, body) => {
    const text = `li a1, 300\n1: lw a0, 0(s0)\n${body}\nbltu a0, a1, 1b\n${EXIT}tohost: .word 0`;
    expect(runLikeSteps(imageFor(text), [20_001, 50_000]).hart.cycle).toBeGreaterThan(12_000);
  });
});

const register = fc.constantFrom('a0', 'a0', 'a1', 'a2', 'a3');
const operand = fc.oneof(register, fc.constantFrom('s7', 's8', 'zero'));
const joined = (make, ...parts) => fc.tuple(...parts).map((values) => make(...values));
const oneOf = (words) => fc.constantFrom(...words.split(' '));
const clock = fc.constantFrom(
  'lw %, 0(s0)',
  'lw %, 0(s0)',
  'lw %, 4(s0)',
  'rdtime %',
  'rdtimeh %',
  'rdcycle %',
  'rdinstret %',
);
const arithmetic = oneOf('add sub sub slt sltu and or xor sll srl sra mul mulh mulhu div divu rem remu');
const line = fc.oneof(
  joined((read, rd) => read.replace('%', rd), clock, register),
  joined((op, rd, a, b) => `${op} ${rd}, ${a}, ${b}`, arithmetic, register, operand, operand),
  joined(
    (op, rd, a, n) => `${op} ${rd}, ${a}, ${n}`,
    oneOf('addi andi ori xori slti sltiu'),
    register,
    register,
    fc.integer({ min: -300, max: 300 }),
  ),
  joined((op, rd, a, n) => `${op} ${rd}, ${a}, ${n}`, oneOf('slli srli srai'), register, register, fc.nat(31)),
  joined((op, r, at) => `${op} ${r}, ${at}(sp)`, oneOf('lw sw lw sw lb sb lhu sh'), register, oneOf('0 4')),
  joined(
    (op, a, b) => `${op} ${a}, ${b}, 2f\naddi s9, s9, 1\n2:`,
    oneOf('beq bne blt bge bltu bgeu'),
    register,
    operand,
  ),
);
const nearEdge = joined(
  (edge, by) => (edge + by) | 0,
  fc.constantFrom(0, 0, 2 ** 31),
  fc.integer({ min: -150, max: 150 }),
);
const loop = fc.record({
  time: nearEdge,
  constants: fc.tuple(nearEdge, fc.integer({ min: -9, max: 70 })),
  lines: fc.array(line, { minLength: 1, maxLength: 7 }),
  last: joined((op, a, b) => `${op} ${a}, ${b}, 2f\naddi s10, s10, 1\n2:`, oneOf('beq blt bltu'), register, operand),
  ticks: fc.option(fc.integer({ min: 20, max: 90 }), { freq: 2 }),
  limit: fc.integer({ min: 1, max: 15_000 }),
  engine: fc.constantFrom('interpreter', 'interpreter', 'jit'),
});

it('random loops around the clock end as after single steps', () => {
  const loops = fc.sample(fc.noBias(loop), { seed: SEED, numRuns: Number(process.env.RVLAB_RUNS ?? 60) });
  const skipping = loops.filter(({ time, constants, lines, last, ticks, limit, engine }) => {
    const text = `li t5, ${time}\nsw t5, 0(s0)\nli s7, ${constants[0]}\nli s8, ${constants[1]}\n${ticks ? ticking(ticks) : ''}
      1: lw a0, 0(s0)\nli a1, 5\nmv a2, a0\n${lines.join('\n')}\n${last}\nj 1b\n${TICK}`;
    return runLikeSteps(imageFor(text), [limit, 20_000], { engine }).waits.cyclesSkipped > 0;
  });
  expect(skipping.length).toBeGreaterThan(loops.length / 2);
});

describe('every round of a wait is seen', () => {
  // The wait has five cycles in a round.
  const LOOP = 0x80000100;
  const waiting = () =>
    machineFor(imageFor(`li a1, 100\nj 1f\n.balign 256\n1: lw a0, 0(s0)\nsw a0, 0(sp)\nbltu a0, a1, 1b\n${EXIT}`));
  const ROUNDS = 2000;

  it.each([0, 4, 8])('by a breakpoint and by a probe (offset %i)', (offset) => {
    const [stopping, probing] = [waiting(), waiting()];
    const seen = [0, 0];
    stopping.code.setBreakpoints([LOOP + offset]);
    for (; stopping.run(1e6) === 'breakpoint'; stopping.step()) seen[0]++;
    probing.code.setProbe(LOOP + offset, true);
    probing.onProbe = () => seen[1]++;
    probing.run(1e6);
    expect(seen).toEqual([ROUNDS, ROUNDS]);
  });

  it.each([0x80100002, 0x200bff8])('by a watchpoint at %i', (address) => {
    const machine = waiting();
    let seen = 0;
    machine.bus.watch([{ address, bytes: 1 }]);
    machine.bus.onAccess = (at) => (seen += Number(at === (address & ~3)));
    machine.run(1e6);
    expect(seen).toBe(ROUNDS);
  });

  it('by a trace', () => {
    const lines = [];
    runTraced(waiting(), 1e6, (text) => lines.push(text));
    expect(lines.filter((text) => text.includes(' 80000104 '))).toHaveLength(ROUNDS);
  });

  it('when going back into it', () => {
    const [machine, stepping] = [waiting(), waiting()];
    const history = new History(machine, { save: () => 0, restore: () => 0, bytesOf: () => 0 }, DEBUGGER_HISTORY);
    expect([history.run(1e6), machine.waits.cyclesSkipped > 9000]).toEqual(['exit', true]);
    history.seek(7777);
    while (stepping.hart.cycle < 7777) stepping.step();
    const stateOf = (one) => [one.hart.pc, one.hart.instructions, ...one.hart.ownRegisters, one.peek(0x80100000)];
    expect(stateOf(machine)).toEqual(stateOf(stepping));
  });
});
