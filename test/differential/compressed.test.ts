import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { atomics } from '../../base/isa/atomics';
import { decodeCompressed, isCompressed } from '../../base/isa/compressed';
import { disassemble } from '../../base/isa/disassemble';
import { standardIsa } from '../../base/isa/isa';
import { folderWith } from '../support/files';
import { loadProgram } from '../support/programs';
import { GNU_AS, lacks, wordsOf } from '../support/tools';

describe.skipIf(lacks(GNU_AS))('on the virt board', () => {
  it('what is disassembled assembles to the same bits, here and by GNU as', () => {
    const halves = Array.from({ length: 0x10000 / 7 }, (_, index) => 7 * index).filter((half) => {
      const { spec, instruction } = (isCompressed(half) && decodeCompressed(half)) || {};
      // GNU as refuses some of the hints, which write `zero` or shift by 0.
      return (
        spec &&
        !(spec.syntax.includes(' rd') && instruction.rd === 0) &&
        !(spec.syntax.includes('shamt') && instruction.imm === 0)
      );
    });
    const words = atomics().map(
      ({ bits, format }) => (bits | (5 << 7) | (11 << 15) | (format === 'atomic' ? 28 << 20 : 0)) >>> 0,
    );
    const lines = [...halves.slice(0, 101), ...words, ...halves.slice(101)].map((word) =>
      disassemble(word, 0, (target) => `. + ${target | 0}`, standardIsa()),
    );
    const text = `${lines.join('\n')}\n.balign 4\nc.nop\n.balign 16\nc.nop\nc.nop\n`;
    const cwd = folderWith({ 'all.s': text });
    execFileSync(GNU_AS, ['-march=rv32imac', '-mno-relax', 'all.s', '-o', 'all.o'], { cwd });
    execFileSync('riscv64-unknown-elf-objcopy', ['-O', 'binary', 'all.o', 'all.bin'], { cwd });
    const { programs, problems } = loadProgram(text, { board: 'virt' });
    expect(problems.map(({ message }) => message)).toEqual([]);
    expect(programs[0].words).toEqual(wordsOf(readFileSync(join(cwd, 'all.bin'))).slice(0, programs[0].words.length));
    expect(programs[0].words.length).toBeGreaterThan(2000);
  });
});
