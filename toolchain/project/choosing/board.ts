import { isWithin } from '../../../base/board/address-range';
import type { BoardName } from '../../../base/board/boards';
import { PORT_NAMES } from '../../../base/board/course-board';
import { TOOL_RANGE, TOOL_REGISTERS } from '../../../base/board/plain/board';
import { RARS, RIPES } from '../../../base/board/plain/dialects';
import { isInRam } from '../../../base/board/virt-board';
import { csrNamed, isUserCsr } from '../../../base/isa/csrs';
import { decode, isCall } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { Register } from '../../../base/isa/registers';
import { attempt } from '../../../base/support/user-error';
import type { SourceText } from '../../../base/text/source-text';
import type { CodeStatement, Program } from '../../assembler/program';
import { readElf } from '../../elf/elf-file';
import type { FileAccess } from '../file-access';
import { bitmapInComments } from './bitmap';
import { isInCourseProject } from './course-project';
import { numberedAccesses } from './numbered-accesses';

/** `why` is a clause, which follows "because". */
export interface ToldBoard {
  readonly board: BoardName;
  readonly why: string;
}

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

/**
 * Whether the course board can run it from its first instruction. It has no way to end a program, so there a program
 * either stays in a jump to itself, or never comes to an end.
 */
function staysInItsCode({ words, code, address }: Program): boolean {
  const faulty = new Set(
    code.flatMap((line) => (line.values ? [] : line.words.map((_, at) => (line.address - address) / 4 + at))),
  );
  const seen = new Set<number>();
  let mayEnd = false;
  for (const ways: [index: number, isCalled: boolean][] = [[0, false]]; ways.length > 0;) {
    const [[index, isCalled]] = ways.splice(-1);
    if (seen.size === seen.add(2 * index + Number(isCalled)).size) continue;
    const instruction = index in words ? decode(words[index]) : undefined;
    if (!instruction || instruction.spec.op === Op.Ebreak) {
      if (faulty.has(index)) ways.push([index + 1, isCalled]);
      else mayEnd = true;
      continue;
    }
    const { spec, rs1, rs2, imm } = instruction;
    const hasTarget = spec.op === Op.Jal || spec.format === 'branch';
    const isSure = spec.op === Op.Jal || (spec.op === Op.Beq && rs1 === rs2) || spec.op === Op.Jalr;
    if (hasTarget && imm === 0) return true;
    if (hasTarget) ways.push([index + imm / 4, isCalled || isCall(instruction)]);
    if (!isSure || isCall(instruction)) ways.push([index + 1, isCalled]);
    else mayEnd ||= spec.op === Op.Jalr && rs1 === Register.Ra && !isCalled;
  }
  return !mayEnd;
}

/** The course's timer has the addresses of RARS's keyboard and display, but no ready bit. */
const READY_BITS: readonly number[] = [TOOL_REGISTERS.receiver_control, TOOL_REGISTERS.transmitter_control];

/** The board for assembly with no config. */
export function boardOf(program: Program, files: FileAccess): ToldBoard {
  const { code, symbols, sources, dataRanges } = program;
  const course = (why: string): ToldBoard => ({ board: 'course', why });
  const plain = (why: string): ToldBoard => ({ board: 'plain', why });
  const has = (pattern: RegExp): boolean => code.some(({ head }) => pattern.test(head.text));
  if (code.some((statement) => isOfAKernel(statement, program)))
    return course('it has mret, a CSR of a kernel or a device of the course');
  if (has(/^[es]call$/i)) return plain('it has an ecall and no handler');
  if (code.length === 0 || has(/^wfi$/i) || symbols.find('tohost')) return course('that is the usual one');
  if (isInCourseProject(program.source.path, files)) return course('the file is in a course project');
  const accesses = numberedAccesses(program);
  if (accesses.some(({ address, isPoll }) => isPoll && READY_BITS.includes(address)))
    return plain("it uses RARS's keyboard or display");
  if (bitmapInComments(sources)) return plain("its comments name RARS's Bitmap Display");
  if (accesses.some(({ address }) => isWithin(address, [{ ...TOOL_RANGE, bytes: 0x2000 }])))
    return course('it uses a device of the course');
  const places = [RARS, RIPES].flatMap(({ layout }) =>
    dataRanges.map(({ bytes }) => ({ address: layout.data, bytes })),
  );
  if (accesses.some(({ address, isStore }) => !isStore && isWithin(address, places)))
    return plain('it looks for its data where a simulator has them');
  return staysInItsCode(program)
    ? course('it has no ecall and never ends, like a kernel')
    : plain('it has nothing of a kernel');
}

/** Usually what `boardOf` is going to say, which saves assembling twice. */
export function likelyBoardOf(sources: readonly SourceText[]): ToldBoard {
  if (isForVirt(sources[0])) return FOR_VIRT;
  const has = (pattern: RegExp): boolean => sources.some(({ text }) => pattern.test(text));
  return {
    board: has(/\becall\b|\.import\b/i) && !has(/\b(mret|mtvec)\b/i) ? 'plain' : 'course',
    why: 'that is the usual one',
  };
}

export const FOR_VIRT: ToldBoard = {
  board: 'virt',
  why: 'the file is built for instructions that only this board has',
};

/** Whether it is an ELF file that the course board refuses, and the virt board can start. */
export function isForVirt({ bytes }: SourceText): boolean {
  // Loading it says what is wrong.
  const elf = bytes && attempt(() => readElf(bytes));
  return elf !== undefined && elf.extensions.length > 0 && isInRam(elf.entry);
}
