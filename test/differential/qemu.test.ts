import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { folderWith } from '../support/files';
import { runSnippet } from '../support/machines';
import { GNU_AS, gnuLink, lacks, wordsOf } from '../support/tools';
import { instruction, load, word } from './random-instructions';

const QEMU = 'qemu-riscv32';
const CODE = 0x10000;
const DATA = 0x200000;
const DATA_BYTES = 0x4000;
const BLOCKS = 20;

/** x31 points at a page boundary in the middle of the scratch memory, so that accesses cross it. */
const BASE = DATA + 0x1000;
const RESULTS = DATA + 0x2000;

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
