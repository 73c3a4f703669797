import type { BoardName } from '../../base/board/boards';
import { PORT_NAMES } from '../../base/board/course-board';
import { isInRam } from '../../base/board/virt-board';
import { csrNamed, isUserCsr } from '../../base/isa/csrs';
import { attempt } from '../../base/support/user-error';
import type { SourceText } from '../../base/text/source-text';
import type { CodeStatement, Program } from '../assembler/program';
import { readElf } from '../elf/elf-file';

const isMachineCsr = (number: number | undefined): boolean => number !== undefined && !isUserCsr(number);

function isOfAKernel({ head, syntax, form, values }: CodeStatement, { symbols }: Program): boolean {
  const mnemonic = head.text.toLowerCase();
  if (mnemonic === 'mret' || isMachineCsr(values?.[form?.roles.indexOf('csr') ?? -1])) return true;
  return syntax.rest.some(({ text }) => {
    if (mnemonic.startsWith('csr') && isMachineCsr(csrNamed(text)?.number)) return true;
    const isOwn = (): boolean => symbols.definitions.some(({ name }) => name === text);
    return PORT_NAMES.includes(text.toLowerCase()) && !isOwn();
  });
}

/** A program without a config gets the plain board if it makes system calls, and has nothing that could answer them. */
export function boardOf(program: Program): BoardName {
  const { code } = program;
  const makesCalls = code.some(({ head }) => /^[es]call$/i.test(head.text));
  return makesCalls && !code.some((statement) => isOfAKernel(statement, program)) ? 'plain' : 'course';
}

/** Usually what `boardOf` is going to say, which saves assembling twice. */
export function likelyBoardOf(sources: readonly SourceText[]): BoardName {
  if (isForVirt(sources[0])) return 'virt';
  const has = (pattern: RegExp): boolean => sources.some(({ text }) => pattern.test(text));
  return has(/\becall\b|\.import\b/i) && !has(/\b(mret|mtvec)\b/i) ? 'plain' : 'course';
}

/** Whether it is an ELF file that the course board refuses, and the virt board can start. */
export function isForVirt({ bytes }: SourceText): boolean {
  // Loading it says what is wrong.
  const elf = bytes && attempt(() => readElf(bytes));
  return elf !== undefined && elf.extensions.length > 0 && isInRam(elf.entry);
}
