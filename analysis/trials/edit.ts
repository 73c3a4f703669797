import type { Image } from '../../base/board/image';
import { decode, encode, type Instruction, isDirectJump } from '../../base/isa/encoding';
import { findInstruction, Op } from '../../base/isa/instructions';
import { lowerPart, upperPart } from '../../base/isa/numbers';
import type { Program } from '../../toolchain/assembler/program';

export type EditKind =
  'register' | 'number' | 'operation' | 'csr' | 'target' | 'surplus' | 'order' | 'missing-after' | 'missing-before';

/** The instructions of one statement. A branch or `jal` has the address that it leads to as its `imm`. */
export interface Line {
  readonly address: number;
  readonly instructions: readonly Instruction[];
  readonly hasLabel: boolean;
}

/** Other instructions in the place of a line, or of two. */
export interface Edit {
  readonly kind: EditKind;
  readonly address: number;
  readonly replaced: number;
  readonly instructions: readonly Instruction[];
}

export const isInsertion = ({ kind }: Edit): boolean => kind === 'missing-after' || kind === 'missing-before';

export function instructionOf(mnemonic: string, fields: Partial<Omit<Instruction, 'spec'>> = {}): Instruction {
  const spec = findInstruction(mnemonic);
  if (!spec) throw new Error(`There is no instruction ${mnemonic}.`);
  return { spec, rd: 0, rs1: 0, rs2: 0, imm: 0, csr: 0, size: 4, ...fields };
}

export function loading(rd: number, value: number): Instruction[] {
  return [
    instructionOf('lui', { rd, imm: upperPart(value) }),
    instructionOf('addi', { rd, rs1: rd, imm: lowerPart(value) }),
  ];
}

/** The value of `li` or `la`. */
export function constantOfLine({ instructions: [upper, lower, ...rest] }: Line): number | undefined {
  const isPair =
    upper.spec.op === Op.Lui && (lower as Instruction | undefined)?.spec.op === Op.Addi && rest.length === 0;
  return isPair ? ((upper.imm << 12) + lower.imm) | 0 : undefined;
}

/** A statement that depends on its own address cannot be moved, and is left out. */
export function linesOf({ code, symbols, address: entry }: Program): Line[] {
  const labelled = new Set([entry, ...symbols.labels.map(({ address }) => address)]);
  return code.flatMap(({ address, words }) => {
    const instructions = words.flatMap((word) => decode(word) ?? []);
    if (
      words.length === 0 ||
      instructions.length < words.length ||
      instructions.some(({ spec }) => spec.op === Op.Auipc)
    )
      return [];
    return {
      address: address | 0,
      hasLabel: labelled.has(address),
      instructions: instructions.map((instruction, index) =>
        isDirectJump(instruction) ? { ...instruction, imm: (address + 4 * index + instruction.imm) | 0 } : instruction,
      ),
    };
  });
}

const BRANCH_REACH = 4096;

/**
 * The image of a kernel with an edit. No address moves: what does not fit runs behind the program, between
 * two jumps. Gives nothing if that is out of reach.
 */
export function withEdit(image: Image, { address, replaced, instructions }: Edit): Image | undefined {
  const [kernel, ...others] = image.code;
  const words = [...kernel.words];
  const last = image.code[image.code.length - 1];
  const annex = (last.address + 4 * last.words.length + 4) | 0;
  const fits = instructions.length <= replaced;
  const jumpTo = (target: number): Instruction => instructionOf('jal', { imm: target });
  const isInReach = ({ spec, imm }: Instruction): boolean =>
    spec.format !== 'branch' || Math.abs(imm - (fits ? address : annex)) < BRANCH_REACH - 32;
  if (!instructions.every(isInReach)) return undefined;
  const encodeAt = (start: number, list: readonly Instruction[]): number[] =>
    list.map((instruction, index) =>
      encode(isDirectJump(instruction) ? { ...instruction, imm: instruction.imm - start - 4 * index } : instruction),
    );
  const inPlace = fits ? instructions : [jumpTo(annex)];
  const padding = Array.from({ length: replaced - inPlace.length }, () => instructionOf('addi'));
  words.splice((address - kernel.address) >> 2, replaced, ...encodeAt(address, [...inPlace, ...padding]));
  const behind = fits
    ? []
    : [{ address: annex >>> 0, words: encodeAt(annex, [...instructions, jumpTo(address + 4 * replaced)]) }];
  return { ...image, code: [{ address: kernel.address, words }, ...others, ...behind] };
}
