import { changesOf, Slip as Frequency } from '../../analysis/trials/changes';
import { constantOfLine, type Edit, withEdit } from '../../analysis/trials/edit';
import { type Hints, Vocabulary } from '../../analysis/trials/vocabulary';
import { disassemble } from '../../base/isa/disassemble';
import { accessesCsr, encode, type Instruction, isDirectJump, writesCsr } from '../../base/isa/encoding';
import { shownNumber } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import { ownStatements } from '../checks/inspect';

const MOST_OF_A_GROUP = 2;
const MOST_OF_A_LINE = 8;

const NO_HINTS: Hints = { registers: [], blanks: [], numbers: [], labels: [] };

/** The first of each list, then the second of each, and so on. */
function inTurns<Item>(lists: readonly (readonly Item[])[], most: number): Item[] {
  return Array.from({ length: most }, (_, turn) => lists.flatMap((list) => list.slice(turn, turn + 1))).flat();
}

/** A line such as `j` or `csrw` has `zero` where its writer names no register, and so cannot name a wrong one. */
const fillsAGap = (before: Instruction, after: Instruction): boolean =>
  (['rd', 'rs1', 'rs2'] as const).some((field) => before[field] === 0 && after[field] !== 0);

const onlyReads = (instruction: Instruction): boolean => accessesCsr(instruction) && !writesCsr(instruction);

function isWorthTrying({ kind, instructions }: Edit, own: readonly Instruction[]): boolean {
  if (instructions.length > own.length) return false;
  if (kind === 'register') return !fillsAGap(own[0], instructions[0]);
  // Every operation on a CSR reads it alike, so the only slip in `csrr` is to write in place of reading.
  return kind !== 'operation' || !onlyReads(own[0]) || instructions[0].rd === 0;
}

const keyOf = (instructions: readonly Instruction[]): string =>
  instructions.map((instruction) => `${encode(instruction)} ${instruction.imm}`).join();

function slipsOfLine(index: number, words: Vocabulary): Edit[] {
  const { address, instructions: own } = words.lines[index];
  const seen = new Set([keyOf(own)]);
  const isNew = ({ instructions }: Edit): boolean => seen.size < seen.add(keyOf(instructions)).size;
  const groups = changesOf(index, words, NO_HINTS)
    .filter(({ slip }) => slip !== Frequency.Rare)
    .map(({ kind, make }) =>
      make()
        .map((instructions): Edit => ({ kind, address, replaced: own.length, instructions }))
        .filter((edit) => isWorthTrying(edit, own) && isNew(edit)),
    );
  return inTurns(groups, MOST_OF_A_GROUP);
}

/** Small mistakes in the lines of a solution. Each line has its first before any has its second, so a bound cuts evenly. */
export function slipsIn(model: Project, numbers: readonly number[]): Edit[] {
  const words = new Vocabulary(model, numbers);
  const indexAt = new Map(words.lines.map(({ address }, index) => [address, index]));
  const lists = ownStatements(model.programs[0]).map(({ address, words: { length } }): Edit[] => {
    const index = indexAt.get(address | 0);
    // A statement that depends on its own address, such as `call`, can only be left out.
    return index === undefined
      ? [{ kind: 'surplus', address: address | 0, replaced: length, instructions: [] }]
      : slipsOfLine(index, words);
  });
  return inTurns(lists, MOST_OF_A_LINE);
}

/** As if the source had the slip. Gives nothing if a changed branch does not reach its target. */
export function withSlip(model: Project, slip: Edit): Project | undefined {
  const [os] = model.programs;
  const image = withEdit(imageOf(model), slip);
  if (!image) return undefined;
  const words = [...image.code[0].words];
  const from = (slip.address - os.address) >> 2;
  const code = os.code.map((statement) =>
    (statement.address | 0) === slip.address
      ? { ...statement, words: words.slice(from, from + slip.replaced) }
      : statement,
  );
  return { ...model, programs: [{ ...os, words, code, segments: [{ address: os.address, words }] }] };
}

/** What stands in the place of the line, or nothing if it is left out. */
export function textOfSlip({ address, instructions }: Edit, map: SourceMap): string {
  const [first] = instructions;
  if (instructions.length === 0) return '';
  const value = constantOfLine({ address, instructions, hasLabel: false });
  if (value === undefined) {
    const word = encode(isDirectJump(first) ? { ...first, imm: first.imm - address } : first);
    return disassemble(word, address, (target) => map.labelAt(target));
  }
  const { symbols } = map.project.programs[0];
  // A small number that equals the address of a label is most likely meant as a number.
  const label = Math.abs(value) >= 0x1000 ? symbols.visible.find((one) => (one.address | 0) === value) : undefined;
  return `${label ? 'la' : 'li'} ${registerName(first.rd)}, ${label?.name ?? shownNumber(value)}`;
}
