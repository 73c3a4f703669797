import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CSRS } from '../../base/isa/csrs';
import { hexDigits } from '../../base/isa/numbers';
import { REGISTER_NAMES } from '../../base/isa/registers';
import { formsOf, kindOf, mnemonicsOf } from '../../toolchain/assembler/instructions/forms';
import { assembleOs, marks } from '../support/assembly';
import { folderWith } from '../support/files';
import { GNU_AS, gnuWords, lacks } from '../support/tools';

const between = (min, max) => fc.integer({ min, max });
const OPERANDS = {
  register: fc.constantFrom(...REGISTER_NAMES),
  // This release of binutils does not know medelegh yet.
  csr: fc.constantFrom(...CSRS.map(({ name }) => name).filter((name) => name !== 'medelegh')),
  fence: fc.constantFrom('r', 'w', 'rw', 'io', 'iorw', 'ow'),
  label: fc.constantFrom('first', 'last', 'first+4', 'last - 8'),
  imm: between(-2048, 2047),
  offset: between(-2048, 2047),
  shamt: between(0, 31),
  uimm: between(0, 31),
  imm20: between(0, 0xfffff),
};

/** GNU as picks the shortest `li` and makes `la` relative; `b` and the three-part `jr` forms come from RARS. */
const DIFFERENT = new Set(['li', 'la', 'lla', 'b']);

function compare(lines) {
  const source = ['first:', ...lines, 'last: nop'].join('\n');
  const program = assembleOs(source, { portability_warnings: false, initial_pc: 0x1000 });
  expect(marks(program)).toEqual([]);
  const theirs = gnuWords(folderWith(), source, 0x1000);
  const describeWith = (words) =>
    program.code.map(({ syntax, address, words: { length } }) => {
      const index = (address - 0x1000) / 4;
      return `${program.source.slice(syntax)}: ${words
        .slice(index, index + length)
        .map(hexDigits)
        .join(' ')}`;
    });
  expect(describeWith(program.words)).toEqual(describeWith(theirs));
}

describe.skipIf(lacks(GNU_AS))('GNU as gives the same words', () => {
  it.each([1, 2, 3, 4, 5])('for every form of every mnemonic, with random operands (seed %i)', (seed) => {
    const forms = mnemonicsOf()
      .filter((mnemonic) => !DIFFERENT.has(mnemonic))
      .flatMap((mnemonic) => formsOf(mnemonic));
    const lines = forms.flatMap((form, index) => {
      const operands = fc.tuple(...form.roles.map((role) => OPERANDS[role] ?? OPERANDS[kindOf(role)]));
      return fc
        .sample(operands, { numRuns: 5, seed: 1000 * seed + index })
        .map((values) => form.syntax.replace(/(?<=[ (])\w+/g, (role) => String(values[form.roles.indexOf(role)])));
    });
    compare(lines);
  });

  it('for expressions, characters and local labels', () => {
    compare([
      ...[
        '1 + 2 * 3',
        '(1 + 2) * 3',
        '1 << 4 + 1',
        '6 | 1 + 1',
        '~5 & 0xff',
        '-7 / 2',
        '-7 % 4',
        '0b101 ^ 3',
        '256 >> 2',
        "'a'",
        "'\\n' + 1",
      ].map((value) => `addi t0, t0, ${value}`),
      'lui t0, %hi(last + 0x800)',
      'lw t0, %lo(last + 0x800)(t0)',
      '1: j 1f; 1: j 1b; j .',
    ]);
  });
});
