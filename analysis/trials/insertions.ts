import { Csr } from '../../base/isa/csrs';
import { type Instruction, isCall, isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import { type EditGroup, Slip } from './changes';
import { instructionOf, type Line, loading } from './edit';
import { CSRS_IN_USE, distinct, type Hints, registersOf, type Vocabulary } from './vocabulary';

type Addition = readonly Instruction[];

/** What goes on with a row of saves or restores. */
function rowCompletions(neighbours: readonly Line[], hinted: readonly number[]): Addition[] {
  return neighbours.flatMap(({ instructions: [access] }) => {
    if (access.spec.op !== Op.Lw && access.spec.op !== Op.Sw) return [];
    const field = access.spec.op === Op.Lw ? 'rd' : 'rs2';
    return hinted.flatMap((register) =>
      [4, -4].map((step) => [{ ...access, [field]: register, imm: access.imm + step }]),
    );
  });
}

/** What could use the result of the line before. */
function consumers(register: number, words: Vocabulary, near: readonly number[]): Addition[] {
  const others = distinct([0, ...near])
    .filter((other) => other !== register)
    .slice(0, 4);
  return [
    ...CSRS_IN_USE.map((csr) => instructionOf('csrrw', { rs1: register, csr })),
    ...words.accesses.map(({ rs1, imm }) => instructionOf('sw', { rs2: register, rs1, imm })),
    ...[0, 4, 8].flatMap((imm) =>
      others.flatMap((other) => [
        instructionOf('sw', { rs2: other, rs1: register, imm }),
        instructionOf('sw', { rs2: register, rs1: other, imm }),
      ]),
    ),
  ].map((instruction) => [instruction]);
}

function branches(register: number, words: Vocabulary, near: readonly number[]): Addition[] {
  const others = distinct([0, ...near, Register.A7])
    .filter((other) => other !== register)
    .slice(0, 4);
  return others.flatMap((rs2) =>
    ['beq', 'bne', ...(rs2 === 0 ? ['blt'] : [])].flatMap((mnemonic) =>
      words.labels.map((imm) => [instructionOf(mnemonic, { rs1: register, rs2, imm })]),
    ),
  );
}

function endings({ labels }: Vocabulary): Addition[] {
  const jumps = labels.map((imm) => instructionOf('jal', { imm }));
  return [instructionOf('mret'), instructionOf('jalr', { rs1: Register.Ra }), ...jumps].map((ending) => [ending]);
}

function updates(rd: number): Addition[] {
  return [
    ...[4, 1, -1].map((imm) => instructionOf('addi', { rd, rs1: rd, imm })),
    ...[1, 15].map((imm) => instructionOf('andi', { rd, rs1: rd, imm })),
    instructionOf('lw', { rd, rs1: rd }),
    instructionOf('csrrw', { rd, rs1: rd, csr: Csr.Mscratch }),
  ].map((instruction) => [instruction]);
}

/** What could set a register that the next line reads. */
function producers(rd: number, words: Vocabulary, near: readonly number[]): Addition[] {
  return [
    ...[Csr.Mepc, Csr.Mcause, Csr.Mscratch].map((csr) => [instructionOf('csrrs', { rd, csr })]),
    ...[...words.constants, ...words.addresses].map((value) => loading(rd, value)),
    ...words.accesses.map(({ rs1, imm }) => [instructionOf('lw', { rd, rs1, imm })]),
    ...distinct([...near, Register.A0]).flatMap((rs1) =>
      ['addi', 'lw', 'lbu'].map((mnemonic) => [instructionOf(mnemonic, { rd, rs1 })]),
    ),
  ];
}

/** The lines that could be missing after a line, or between its label and it. */
export function insertionsAt(
  index: number,
  kind: 'missing-after' | 'missing-before',
  words: Vocabulary,
  hints: Hints,
): EditGroup[] {
  const line = words.lines[index];
  const [before, after] = kind === 'missing-after' ? [line, words.lines[index + 1]] : [undefined, line];
  const last = before?.instructions.at(-1);
  if (last && (last.spec.op === Op.Mret || (isJump(last) && !isCall(last)))) return [];
  const near = registersOf([line, ...words.around(index, 2)]);
  const written = last?.rd ? [last.rd] : [];
  const read = distinct(
    after?.instructions
      .slice(0, 1)
      .flatMap((next) => (isCall(next) ? [Register.A0, Register.T0] : [next.rs1, next.rs2]))
      .filter(Boolean) ?? [],
  );
  const group = (slip: Slip, make: () => Addition[]): EditGroup => ({
    kind,
    slip,
    make: () => make().map((added) => (before ? [...line.instructions, ...added] : [...added, ...line.instructions])),
  });
  const isBlockEnd = before && (!after || after.hasLabel);
  return [
    group(Slip.Usual, () =>
      rowCompletions(
        [before, after].filter((neighbour) => neighbour !== undefined),
        hints.registers,
      ),
    ),
    group(Slip.Usual, () =>
      written.flatMap((rs2) =>
        hints.blanks.filter((imm) => imm >>> 0 < 2048).map((imm) => [instructionOf('sw', { rs2, imm })]),
      ),
    ),
    group(Slip.Occasional, () => distinct([...written, ...read]).flatMap(updates)),
    group(Slip.Rare, () => [[instructionOf('csrrw', { csr: Csr.Mip })]]),
    group(Slip.Occasional, () => (isBlockEnd ? endings(words) : [])),
    group(Slip.Rare, () => written.flatMap((register) => consumers(register, words, near))),
    group(Slip.Rare, () => read.flatMap((register) => producers(register, words, near))),
    group(Slip.Rare, () => near.flatMap(updates)),
    group(Slip.Rare, () => written.flatMap((register) => branches(register, words, near))),
    group(Slip.Rare, () => words.labels.map((imm) => [instructionOf('jal', { rd: Register.Ra, imm })])),
  ];
}
