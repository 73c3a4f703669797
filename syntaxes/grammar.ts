import { PORT_NAMES } from '../base/board/course-board';
import { standardIsa } from '../base/isa/isa';
import { REGISTER_NAMES } from '../base/isa/registers';
import { VIRT_DIALECT } from '../toolchain/assembler/dialect';
import { formsOf, mnemonicsOf } from '../toolchain/assembler/instructions/forms';

const LETTER = '[\\p{L}\\p{N}_.$@]';
const NAME = `${LETTER}+(?:-+${LETTER}+)*`;

function anyOf(words: readonly string[]): string {
  return `(?i)(?<!${LETTER})(?:${words.map((word) => word.replaceAll('.', '\\.')).join('|')})(?!${LETTER}|-[\\p{L}_])`;
}

function isControl(mnemonic: string): boolean {
  const { steps } = formsOf(mnemonic, VIRT_DIALECT)[0];
  return ['branch', 'jal', 'jalr', 'bare'].includes(steps[steps.length - 1].spec.format);
}

/** An instruction runs from its mnemonic to the end of the statement, so a label called `add` is no keyword in it. */
function instruction(mnemonics: readonly string[], name: string): object {
  return {
    begin: anyOf(mnemonics),
    beginCaptures: { 0: { name } },
    end: '$|(?=;)',
    patterns: [{ include: '#operands' }],
  };
}

/** The TextMate grammar, made from the same tables as the assembler. The build writes it out as JSON. */
export const GRAMMAR = {
  name: 'RISC-V Assembly',
  scopeName: 'source.riscv',
  patterns: [
    { include: '#comments' },
    {
      match: `(${NAME})\\s*(:)`,
      captures: { 1: { name: 'entity.name.function.label.riscv' }, 2: { name: 'punctuation.separator.label.riscv' } },
    },
    instruction(mnemonicsOf(VIRT_DIALECT).filter(isControl), 'keyword.control.instruction.riscv'),
    instruction(
      mnemonicsOf(VIRT_DIALECT).filter((mnemonic) => !isControl(mnemonic)),
      'keyword.other.instruction.riscv',
    ),
    {
      begin: `\\.${NAME}`,
      beginCaptures: { 0: { name: 'storage.type.directive.riscv' } },
      end: '$|(?=;)',
      patterns: [{ include: '#operands' }],
    },
    { begin: NAME, end: '$|(?=;)', patterns: [{ include: '#operands' }] },
  ],
  repository: {
    comments: {
      patterns: [
        { name: 'comment.line.number-sign.riscv', match: '#.*' },
        { name: 'comment.line.double-slash.riscv', match: '//.*' },
        { name: 'comment.block.riscv', begin: '/\\*', end: '\\*/' },
      ],
    },
    operands: {
      patterns: [
        { include: '#comments' },
        { name: 'string.quoted.single.riscv', match: "'(?:\\\\.[^']*|[^\\\\])'" },
        { name: 'string.quoted.double.riscv', match: '"(?:\\\\.|[^"\\\\])*"?' },
        { name: 'variable.other.register.riscv', match: anyOf(REGISTER_NAMES) },
        { name: 'support.type.csr.riscv', match: anyOf(standardIsa().csrs.map(({ name }) => name)) },
        { name: 'variable.other.constant.device.riscv', match: anyOf(PORT_NAMES) },
        { name: 'constant.numeric.riscv', match: `(?i)(?:0x[0-9a-f]+|0b[01]+|[0-9]+)(?!${LETTER})` },
        { name: 'support.function.relocation.riscv', match: '(?i)%(?:pcrel_)?(?:hi|lo)\\b' },
        { name: 'entity.name.function.reference.riscv', match: `${LETTER}+(?:-+[\\p{L}_]${LETTER}*)*` },
        { name: 'keyword.operator.riscv', match: '<<|>>|[-+*/%&|^~]' },
      ],
    },
  },
};
