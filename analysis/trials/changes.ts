import { accessesCsr, type Instruction, isDirectJump } from '../../base/isa/encoding';
import { accessesMemory, type Format, Op } from '../../base/isa/instructions';
import { upperPart } from '../../base/isa/numbers';
import { Register } from '../../base/isa/registers';
import { constantOfLine, type EditKind, instructionOf, loading } from './edit';
import { CSRS_IN_USE, distinct, type Hints, registersOf, type Vocabulary } from './vocabulary';

/** How common the slip is that an edit would undo. */
export const enum Slip {
  Usual,
  Occasional,
  Rare,
}

/** Edits of one kind to one line. */
export interface EditGroup {
  readonly kind: EditKind;
  readonly slip: Slip;
  readonly make: () => (readonly Instruction[])[];
}

// prettier-ignore
/** Operations that are mistaken for each other. */
const FAMILIES = [
  'beq bne', 'blt bge', 'bltu bgeu', 'add sub', 'and or xor', 'andi ori xori', 'slli srli srai', 'sll srl sra', 'csrrs csrrc csrrw', 'csrrsi csrrci csrrwi',
  'divu remu', 'div rem mul', 'slt sltu', 'slti sltiu', 'lw lbu lb', 'sw sb',
].map((row) => row.split(' '));

const BRANCHES = ['beq', 'bne', 'blt', 'bge', 'bltu', 'bgeu'];

const FIELDS: Partial<Record<Format, readonly ('rd' | 'rs1' | 'rs2')[]>> = {
  register: ['rd', 'rs1', 'rs2'],
  immediate: ['rd', 'rs1'],
  shift: ['rd', 'rs1'],
  upper: ['rd'],
  load: ['rd', 'rs1'],
  store: ['rs2', 'rs1'],
  branch: ['rs1', 'rs2'],
  jal: ['rd'],
  jalr: ['rs1'],
  csr: ['rd', 'rs1'],
  csrImmediate: [],
};

const nearNumbers = (value: number): number[] => [
  value + 4,
  value - 4,
  value + 1,
  value - 1,
  -value,
  2 * value,
  value >> 1,
  value + 16,
  value - 16,
  value + 8,
  value - 8,
  value << 4,
  value >> 4,
];

function likelyOperations(instruction: Instruction): Instruction[] {
  const { spec, rd, rs1, rs2, imm, csr } = instruction;
  const family = FAMILIES.find((row) => row.includes(spec.mnemonic)) ?? [];
  const others = family
    .filter((mnemonic) => mnemonic !== spec.mnemonic)
    .map((mnemonic) => instructionOf(mnemonic, { rd, rs1, rs2, imm, csr }));
  if (spec.format === 'load') others.unshift(instructionOf(spec.op === Op.Lw ? 'sw' : 'sb', { rs2: rd, rs1, imm }));
  if (spec.format === 'store') others.unshift(instructionOf(spec.op === Op.Sw ? 'lw' : 'lbu', { rd: rs2, rs1, imm }));
  if (spec.format === 'csr')
    others.unshift(rs1 === 0 ? instructionOf('csrrw', { rs1: rd, csr }) : instructionOf('csrrs', { rd: rs1, csr }));
  if (spec.op === Op.Mret) others.push(instructionOf('jalr', { rs1: Register.Ra }));
  if (spec.op === Op.Jalr) others.push(instructionOf('mret'));
  if (spec.op === Op.Sltiu && imm === 1) others.push(instructionOf('sltu', { rd, rs2: rs1 }));
  return others;
}

function rareOperations(instruction: Instruction): Instruction[] {
  const { spec, rd, rs1, rs2, imm, csr } = instruction;
  if (spec.format === 'branch')
    return BRANCHES.flatMap((mnemonic) => [
      instructionOf(mnemonic, { rs1, rs2, imm }),
      instructionOf(mnemonic, { rs1: rs2, rs2: rs1, imm }),
    ]);
  if (spec.format === 'csr') return [instructionOf('csrrw', { rd: rd || rs1, rs1: rd || rs1, csr })];
  if (spec.format === 'register') return [{ ...instruction, rs1: rs2, rs2: rs1 }];
  if (spec.op === Op.Addi && imm === 0) return [{ ...instruction, rd: rs1, rs1: rd }];
  return spec.format === 'immediate'
    ? ['addi', 'andi', 'xori'].map((mnemonic) => instructionOf(mnemonic, { rd, rs1, imm }))
    : [];
}

const hintedNumbers = (value: number, { blanks, numbers, excess }: Hints): number[] => [
  ...(excess === undefined ? [] : [value - excess]),
  ...blanks,
  ...numbers,
];

function changesOfConstant(
  value: number,
  index: number,
  words: Vocabulary,
  near: readonly number[],
  hints: Hints,
): EditGroup[] {
  const [{ rd }] = words.lines[index].instructions;
  const values = (list: readonly number[]) => (): Instruction[][] =>
    list.filter((other) => other !== value).map((other) => loading(rd, other));
  const into = (list: readonly number[]) => (): Instruction[][] =>
    list.filter((other) => other !== rd).map((other) => loading(other, value));
  const isAddress = words.addresses.includes(value) || (value !== 0 && words.labels.includes(value));
  return [
    { kind: 'number', slip: Slip.Usual, make: values(isAddress ? [] : hintedNumbers(value, hints)) },
    { kind: 'register', slip: Slip.Usual, make: into(near) },
    { kind: 'register', slip: Slip.Rare, make: into(words.registers) },
    { kind: 'number', slip: isAddress ? Slip.Usual : Slip.Rare, make: values(words.addresses) },
    { kind: 'number', slip: Slip.Rare, make: values(words.labels) },
    {
      kind: 'number',
      slip: isAddress ? Slip.Rare : Slip.Occasional,
      make: values([...words.constants, ...nearNumbers(value)]),
    },
  ];
}

function changesOfNumber(instruction: Instruction, index: number, words: Vocabulary, hints: Hints): EditGroup[] {
  const { spec, imm, rs1 } = instruction;
  const [least, most] =
    spec.format === 'shift' || spec.format === 'csrImmediate'
      ? [0, 31]
      : spec.format === 'upper'
        ? [0, 0xfffff]
        : [-2048, 2047];
  const withNumbers = (list: readonly number[]) => (): Instruction[][] =>
    list
      .filter((other) => other !== imm && other >= least && other <= most)
      .map((other) => [{ ...instruction, imm: other }]);
  const inRow = words
    .around(index, 1)
    .flatMap(({ instructions: [other] }) =>
      other.spec.format === spec.format && other.rs1 === rs1 ? [other.imm + 4, other.imm - 4] : [],
    );
  const alike = words.accesses.filter((other) => accessesMemory(spec) && other.rs1 === rs1).map((other) => other.imm);
  return [
    {
      kind: 'number',
      slip: Slip.Usual,
      make: withNumbers(rs1 === 0 || spec.op === Op.Addi ? hintedNumbers(imm, hints) : hints.numbers),
    },
    { kind: 'number', slip: Slip.Usual, make: withNumbers([...inRow, ...alike]) },
    { kind: 'number', slip: Slip.Occasional, make: withNumbers([0, 1, -1, 4, ...nearNumbers(imm)]) },
    {
      kind: 'number',
      slip: Slip.Rare,
      make: withNumbers(spec.format === 'upper' ? words.addresses.map(upperPart) : words.numbers),
    },
  ];
}

/** The small changes that could be made to a line. */
export function changesOf(index: number, words: Vocabulary, hints: Hints): EditGroup[] {
  const line = words.lines[index];
  const near = distinct([...hints.registers, ...registersOf([line, ...words.around(index, 3)])]);
  const groups: EditGroup[] = [{ kind: 'surplus', slip: Slip.Occasional, make: () => [[]] }];
  const constant = constantOfLine(line);
  if (constant !== undefined) return [...groups, ...changesOfConstant(constant, index, words, near, hints)];
  if (line.instructions.length > 1) return groups;

  const [instruction] = line.instructions;
  const { spec } = instruction;
  const alone = (list: readonly Instruction[]): Instruction[][] => list.map((other) => [other]);
  const withRegisters = (registers: readonly number[]) => (): Instruction[][] =>
    alone(
      (FIELDS[spec.format] ?? []).flatMap((field) =>
        registers.filter((other) => other !== instruction[field]).map((other) => ({ ...instruction, [field]: other })),
      ),
    );
  groups.push(
    { kind: 'operation', slip: Slip.Usual, make: () => alone(likelyOperations(instruction)) },
    { kind: 'operation', slip: Slip.Rare, make: () => alone(rareOperations(instruction)) },
    { kind: 'register', slip: Slip.Occasional, make: withRegisters(near) },
    { kind: 'register', slip: Slip.Rare, make: withRegisters(words.registers) },
  );
  const toLabels = (labels: readonly number[]) => (): Instruction[][] =>
    alone(labels.map((imm) => ({ ...instruction, imm })));
  if (isDirectJump(instruction))
    groups.push(
      { kind: 'target', slip: Slip.Usual, make: toLabels(hints.labels) },
      { kind: 'target', slip: Slip.Occasional, make: toLabels(words.labels) },
    );
  else if (accessesCsr(instruction))
    groups.push({
      kind: 'csr',
      slip: Slip.Occasional,
      make: () => alone(CSRS_IN_USE.map((csr) => ({ ...instruction, csr }))),
    });
  if (['immediate', 'shift', 'upper', 'load', 'store', 'csrImmediate'].includes(spec.format))
    groups.push(...changesOfNumber(instruction, index, words, hints));
  return groups;
}
