import fc from 'fast-check';
import { INSTRUCTIONS } from '../../base/isa/instructions';

// They access memory around x31, and leave that register alone.

export const register = fc.integer({ min: 0, max: 30 }).map((number) => `x${number}`);
export const word = fc.oneof(
  fc.noBias(fc.integer()),
  fc.constantFrom(0, 1, -1, 31, 32, 0x7fffffff, -0x80000000, 0xffff, 0x10000),
);
const immediate = fc.integer({ min: -2048, max: 2047 });
const offset = fc.oneof(immediate, fc.integer({ min: -5, max: 5 }));
export const mnemonic = (format) =>
  fc.constantFrom(...INSTRUCTIONS.filter((spec) => spec.format === format).map((spec) => spec.mnemonic));
export const line = (write, ...parts) => fc.tuple(...parts).map((values) => write(...values));

/** Two instructions for both assemblers, so that addresses agree. */
export const load = (rd, value) => `lui ${rd}, ${(value + 0x800) >>> 12}\naddi ${rd}, ${rd}, ${(value << 20) >> 20}`;

export const instruction = fc.oneof(
  {
    weight: 6,
    arbitrary: line((op, rd, a, b) => `${op} ${rd}, ${a}, ${b}`, mnemonic('register'), register, register, register),
  },
  { weight: 3, arbitrary: line(load, register, word) },
  line((op, rd, a, imm) => `${op} ${rd}, ${a}, ${imm}`, mnemonic('immediate'), register, register, immediate),
  line((op, rd, a, amount) => `${op} ${rd}, ${a}, ${amount}`, mnemonic('shift'), register, register, fc.nat(31)),
  line((op, rd, imm) => `${op} ${rd}, ${imm}`, mnemonic('upper'), register, fc.nat(0xfffff)),
  line((op, rd, imm) => `${op} ${rd}, ${imm}(x31)`, mnemonic('load'), register, offset),
  line((op, rs, imm) => `${op} ${rs}, ${imm}(x31)`, mnemonic('store'), register, offset),
  line(
    (op, a, b, rd) => `${op} ${a}, ${b}, 1f\nxori ${rd}, ${rd}, -1\n1:`,
    mnemonic('branch'),
    register,
    register,
    register,
  ),
  line((rd, skipped) => `jal ${rd}, 1f\naddi ${skipped}, x0, 7\n1:`, register, register),
  line((rd, odd) => `auipc x30, 0\njalr ${rd}, x30, ${12 + odd}\naddi x1, x0, 7`, register, fc.nat(1)),
);
