import { isWithin } from '../../../base/board/address-range';
import { PLAIN_LAYOUT, TOOL_RANGE } from '../../../base/board/plain/board';
import { type Layout, type PlainDialect, RARS, RIPES, VENUS } from '../../../base/board/plain/dialects';
import { serviceNumbered } from '../../../base/board/plain/services';
import { decode, type Instruction, isJump } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { hex } from '../../../base/isa/numbers';
import { Register } from '../../../base/isa/registers';
import type { SourceText } from '../../../base/text/source-text';
import { hasVenusDefines } from '../../assembler/cpp/venus';
import type { CodeStatement, Program } from '../../assembler/program';
import { numberedAccesses } from './numbered-accesses';

/** `why` is a clause, which follows "because". */
export interface ToldDialect {
  readonly dialect: PlainDialect;
  readonly why: string;
}

type Code = readonly (Instruction | undefined)[];

const numberIn = (instruction: Instruction | undefined): number | undefined =>
  instruction?.spec.op === Op.Addi && instruction.rs1 === 0 ? instruction.imm : undefined;

const uses = (instruction: Instruction | undefined, register: number): boolean =>
  instruction?.rs1 === register || instruction?.rs2 === register;

/** The instruction that sets a register for the `ecall` at `index`, with no jump and no other use between them. */
function setterOf(register: number, code: Code, index: number): Instruction | undefined {
  for (let at = index - 1; at >= 0; at--) {
    const instruction = code[at];
    if (instruction?.rd === register) return instruction;
    if (!instruction || uses(instruction, register) || isJump(instruction)) break;
    if (instruction.spec.format === 'branch' || instruction.spec.op === Op.Ecall) break;
  }
  return undefined;
}

/** Venus's programs may use `a7` like any other register. Nothing, if there is no `ecall`. */
export function servicesAreIn(words: readonly number[], isA7Unsure = false): 'a0' | 'a7' | undefined {
  const code = words.map((word) => decode(word));
  const calls = code.flatMap((instruction, index) => (instruction?.spec.op === Op.Ecall ? index : []));
  const setters = code.filter((instruction) => instruction?.rd === Register.A7);
  if (calls.length === 0) return undefined;
  if (setters.length === 0 && !isA7Unsure) return 'a0';
  const isVariable =
    code.some((instruction) => uses(instruction, Register.A7) && instruction?.rs1 !== Register.Sp) ||
    (!isA7Unsure &&
      !setters.some((setter) => serviceNumbered(numberIn(setter), RARS) ?? numberIn(setter) === undefined));
  const isOfVenus =
    isVariable &&
    !calls.some((index) => setterOf(Register.A7, code, index)) &&
    calls.some((index) => serviceNumbered(numberIn(setterOf(Register.A0, code, index)), VENUS));
  return isOfVenus ? 'a0' : 'a7';
}

/** What only Venus's assembler takes. */
export const isWrittenForVenus = (sources: readonly SourceText[]): boolean =>
  sources.some(({ path, text }) => /^\s*\.import\b/im.test(text) || (!path.endsWith('.S') && hasVenusDefines(text)));

/** The first address that a program with no data of its own takes by number, where a layout has no memory. */
export function addressOutside({ data }: Layout, program: Program): number | undefined {
  const { bytesBeforeData, dataTo, stackFrom, stackTo } = PLAIN_LAYOUT;
  const isThere = (address: number): boolean =>
    (address >= data - bytesBeforeData && address < dataTo) ||
    (address >= stackFrom && address < stackTo) ||
    address >= TOOL_RANGE.address;
  return program.dataRanges.some(({ bytes }) => bytes > 0)
    ? undefined
    : numberedAccesses(program).find(({ address }) => !isThere(address))?.address;
}

/** A program that first stores there only uses it as spare memory, which it can in RARS too. */
function readsDataAt(address: number, program: Program): boolean {
  const bytes = program.dataRanges.reduce((sum, range) => sum + range.bytes, 0);
  return numberedAccesses(program).find((access) => isWithin(access.address, [{ address, bytes }]))?.isStore === false;
}

/** RARS refuses such a load, and takes the offset of such a store for a whole address. */
const hasBareBase = ({ head, syntax: { operands } }: CodeStatement): boolean =>
  /^(l[bhw]u?|s[bhw])$/i.test(head.text) &&
  operands.length === 3 &&
  !operands[2].parenthesized &&
  operands[1].expression.kind === 'number' &&
  operands[1].expression.value < 2048n;

export function dialectOf(program: Program, words: readonly number[]): ToldDialect {
  // A line with an error has no words, and the dialect should not change while it is typed.
  const isA7Unsure = program.code.some(({ values, syntax }) => !values && syntax.rest.at(0)?.text === 'a7');
  const register = servicesAreIn(words, isA7Unsure);
  if (register === 'a0') return { dialect: VENUS, why: 'the program has the number of each service in a0' };
  if (!register && isWrittenForVenus(program.sources))
    return { dialect: VENUS, why: 'the program has .import or #define' };
  if (readsDataAt(RIPES.layout.data, program))
    return { dialect: RIPES, why: `the program reads its data at ${hex(RIPES.layout.data)}` };
  if (program.code.some(hasBareBase))
    return { dialect: RIPES, why: "the program writes an address without brackets, as in 'lw a0 0 a1'" };
  const outside = register ? undefined : addressOutside(RARS.layout, program);
  if (outside !== undefined)
    return { dialect: RIPES, why: `the program uses the address ${hex(outside)}, where RARS has no memory` };
  return {
    dialect: RARS,
    why: register
      ? 'the program has the number of each service in a7'
      : 'nothing in the program is for another simulator',
  };
}
