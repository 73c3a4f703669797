import fc from 'fast-check';
import { INSTRUCTIONS } from '../../../base/isa/instructions';

const pick = (...values) => fc.constantFrom(...values);
const line = (parts, write) => fc.tuple(...parts).map((values) => write(...values));
const mnemonic = (format) =>
  pick(...INSTRUCTIONS.filter((spec) => spec.format === format).map((spec) => spec.mnemonic));
const between = (min, max) => fc.noBias(fc.integer({ min, max }));

const LINES = 48;
const data = pick('zero', 'a0', 'a1', 'a2', 'a3', 's1');
const base = pick('zero', 'sp', 's0', 's1');
const label = between(0, LINES - 1).map((number) => `line${number}`);
const offset = fc.oneof(between(-9, 9), between(-2048, 2047));
const word = fc.oneof(pick(0, 1, -1, -0x80000000, 0x7fffffff, 31, 32), fc.noBias(fc.integer()));
// Ends of pages and of the address space, and the devices.
const address = pick(0x1000, 0x1ffe, 0x2100, -2, -0x400, 0xffff0000, 0xffff0008, 0xffff0014, 0xffff001c);
const csr = pick('mscratch', 'mepc', 'mcause', 'mtval', 'mstatus', 'mie', 'mip', 'mcycle', 'minstret');
const access = line(
  [fc.oneof(mnemonic('load'), mnemonic('store')), data, offset, base],
  (op, r, at, b) => `${op} ${r}, ${at}(${b})`,
);

const statement = fc.oneof(
  ...Object.entries({
    8: line([mnemonic('register'), data, data, data], (op, ...registers) => `${op} ${registers.join(', ')}`),
    7: fc.array(access, { minLength: 1, maxLength: 4 }).map((accesses) => accesses.join('\n')),
    // Accesses through one register, around a change of it.
    9: line(
      [base, offset, pick('addi', 'lw'), data],
      (b, imm, op, r) =>
        `sw ${r}, 4(${b})\n${op === 'lw' ? `lw ${b}, 8(${b})` : `addi ${b}, ${b}, ${imm}`}\nsh ${r}, 0(${b})`,
    ),
    6: fc.oneof(
      line([mnemonic('immediate'), data, data, offset], (op, ...operands) => `${op} ${operands.join(', ')}`),
      line([mnemonic('shift'), data, data, between(0, 31)], (op, ...operands) => `${op} ${operands.join(', ')}`),
      line([mnemonic('upper'), data, between(0, 0xfffff)], (op, rd, imm) => `${op} ${rd}, ${imm}`),
    ),
    5: line([mnemonic('branch'), data, data, label], (op, ...operands) => `${op} ${operands.join(', ')}`),
    4: fc.oneof(
      line([data, word], (rd, value) => `li ${rd}, ${value}`),
      line([base, address], (rd, value) => `li ${rd}, ${value}`),
      line([base, offset], (rd, imm) => `addi ${rd}, ${rd}, ${imm}`),
    ),
    3: fc.oneof(
      line([mnemonic('csr'), data, csr, data], (op, ...operands) => `${op} ${operands.join(', ')}`),
      line([mnemonic('csrImmediate'), data, csr, between(0, 31)], (op, ...operands) => `${op} ${operands.join(', ')}`),
    ),
    2: fc.oneof(
      line([pick('zero', 'ra'), label], (rd, target) => `jal ${rd}, ${target}`),
      line(
        [pick('zero', 'ra', 't0'), label, pick(0, 0, 0, 1, 2, 4)],
        (rd, to, imm) => `la t0, ${to}\njalr ${rd}, t0, ${imm}`,
      ),
      pick('jal ra, outer', 'jal ra, leaf'),
    ),
    1: pick('ecall', 'ebreak', 'fence', 'wfi', 'ret', 'bgeu a0, a1, 0'),
  }).map(([weight, arbitrary]) => ({ weight: Number(weight), arbitrary })),
);

/** The handler sets the timer again and moves on by an instruction, which gets a program out of most loops. */
const program = (statements, period, status) => `
  la t5, handler
  csrw mtvec, t5
  li t5, 0x880
  csrw mie, t5
  li t5, ${status}
  csrw mstatus, t5
  la ra, line1
  csrw mepc, ra
  li sp, 0x2000
  li a0, 0x9e3779b1
  li a1, -7
handler:
  la t5, mtime
  lw t6, 0(t5)
  addi t6, t6, ${period}
  sw t6, 8(t5)
  sw zero, 12(t5)
  sw zero, 4(t5)
  csrw mip, zero
  csrr t5, mepc
  addi t5, t5, 4
  la t6, line0
  bltu t5, t6, resume
  la t4, outer
  bgeu t5, t4, resume
  mv t6, t5
resume:
  csrw mepc, t6
  mret
${statements.map((text, number) => `line${number}: ${text}`).join('\n')}
  j line0
outer: mv t1, ra
  jal ra, leaf
  jr t1
leaf: add a2, a2, a0
  ret`;

export const randomProgram = line(
  [fc.array(fc.noBias(statement), { minLength: LINES, maxLength: LINES }), between(40, 400), pick(0, 0x1880, 0x1880)],
  program,
);
