import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { INSTRUCTIONS } from '../../base/isa/instructions';
import { folderWith } from '../support/files';
import { runSnippet } from '../support/machines';
import { GNU_AS, gnuLink, lacks, wordsOf } from '../support/tools';

const QEMU = 'qemu-riscv32';
const CODE = 0x10000;
const DATA = 0x200000;
const DATA_BYTES = 0x4000;
const BLOCKS = 20;

/** x31 points at a page boundary in the middle of the scratch memory, so that accesses cross it. */
const BASE = DATA + 0x1000;
const RESULTS = DATA + 0x2000;

const register = fc.integer({ min: 0, max: 30 }).map((number) => `x${number}`);
const word = fc.oneof(
  fc.noBias(fc.integer()),
  fc.constantFrom(0, 1, -1, 31, 32, 0x7fffffff, -0x80000000, 0xffff, 0x10000),
);
const immediate = fc.integer({ min: -2048, max: 2047 });
const offset = fc.oneof(immediate, fc.integer({ min: -5, max: 5 }));
const mnemonic = (format) =>
  fc.constantFrom(...INSTRUCTIONS.filter((spec) => spec.format === format).map((spec) => spec.mnemonic));
const line = (write, ...parts) => fc.tuple(...parts).map((values) => write(...values));

/** Two instructions for both assemblers, so that addresses agree. */
const load = (rd, value) => `lui ${rd}, ${(value + 0x800) >>> 12}\naddi ${rd}, ${rd}, ${(value << 20) >> 20}`;

const instruction = fc.oneof(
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

/** Each block ends by storing all registers, so that a wrong value cannot be overwritten unseen. */
function programOf(seed) {
  const blocks = fc.sample(fc.array(fc.noBias(instruction), { minLength: 30, maxLength: 30 }), {
    seed,
    numRuns: BLOCKS,
  });
  const start = fc.sample(word, { seed, numRuns: 31 }).map((value, number) => load(`x${number}`, value));
  const record = (block) => [
    load('x31', RESULTS + 128 * block),
    ...Array.from({ length: 31 }, (_, n) => `sw x${n}, ${4 * n}(x31)`),
  ];
  return [...start, ...blocks.flatMap((lines, block) => [load('x31', BASE), ...lines, ...record(block)])].join('\n');
}

const WRITE_AND_EXIT = `li a0, 1\nli a1, ${DATA}\nli a2, ${DATA_BYTES}\nli a7, 64\necall\nli a0, 0\nli a7, 93\necall\n.data\n.zero ${DATA_BYTES}`;

describe.skipIf(lacks(GNU_AS, QEMU))('QEMU ends in the same state', () => {
  it.each(Array.from({ length: 25 }, (_, seed) => seed))('after random instructions (seed %i)', (seed) => {
    const program = programOf(seed);
    const elf = gnuLink(folderWith(), `${program}\n${WRITE_AND_EXIT}`, CODE, `-Tdata=${DATA.toString(16)}`);
    const theirs = wordsOf(execFileSync(QEMU, [elf]));
    const machine = runSnippet(program, { config: { initial_pc: CODE } });
    expect(theirs).toHaveLength(DATA_BYTES / 4);
    expect(theirs.map((_, index) => machine.peek(DATA + 4 * index) >>> 0)).toEqual(theirs);
  });
});
