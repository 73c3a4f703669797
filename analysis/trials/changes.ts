import { accessesCsr, type Instruction, isDirectJump } from '../../base/isa/encoding';
import { accessesMemory, type Format, Op } from '../../base/isa/instructions';
import { upperPart } from '../../base/isa/numbers';
import { Register } from '../../base/isa/registers';
import { constantOfLine, type EditKind, instructionOf, loading } from './edit';
import { CSRS_IN_USE, distinct, type Hints, registersOf, type Vocabulary } from './vocabulary';

/** Edits of one kind to one line. `likelihood` says how common the slip is that each of them would undo. */
export interface EditGroup {
  readonly kind: EditKind;
  readonly likelihood: number;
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

const hintedNumbers = (value: number, { blanks, excess }: Hints): number[] => [
  ...(excess === undefined ? [] : [value - excess]),
  ...blanks,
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
    { kind: 'number', likelihood: isAddress ? 0 : 1, make: values(hintedNumbers(value, hints)) },
    { kind: 'register', likelihood: 0.5, make: into(near) },
    { kind: 'register', likelihood: 0.15, make: into(words.registers) },
    { kind: 'number', likelihood: isAddress ? 0.5 : 0.03, make: values(words.addresses) },
    { kind: 'number', likelihood: isAddress ? 0.1 : 0.02, make: values(words.labels) },
    { kind: 'number', likelihood: isAddress ? 0.03 : 0.4, make: values([...words.constants, ...nearNumbers(value)]) },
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
      likelihood: rs1 === 0 || spec.op === Op.Addi ? 1 : 0,
      make: withNumbers(hintedNumbers(imm, hints)),
    },
    { kind: 'number', likelihood: 0.6, make: withNumbers([...inRow, ...alike]) },
    { kind: 'number', likelihood: 0.3, make: withNumbers([0, 1, 4, ...nearNumbers(imm)]) },
    {
      kind: 'number',
      likelihood: 0.12,
      make: withNumbers(spec.format === 'upper' ? words.addresses.map(upperPart) : words.numbers),
    },
  ];
}

/** The small changes that could be made to a line. */
export function changesOf(index: number, words: Vocabulary, hints: Hints): EditGroup[] {
  const line = words.lines[index];
  const near = distinct([...hints.registers, ...registersOf([line, ...words.around(index, 3)])]);
  const groups: EditGroup[] = [{ kind: 'surplus', likelihood: 0.35, make: () => [[]] }];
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
    { kind: 'operation', likelihood: 0.9, make: () => alone(likelyOperations(instruction)) },
    { kind: 'operation', likelihood: 0.15, make: () => alone(rareOperations(instruction)) },
    { kind: 'register', likelihood: 0.4, make: withRegisters(near) },
    { kind: 'register', likelihood: 0.12, make: withRegisters(words.registers) },
  );
  if (isDirectJump(instruction))
    groups.push({
      kind: 'target',
      likelihood: 0.4,
      make: () => alone(words.labels.map((imm) => ({ ...instruction, imm }))),
    });
  else if (accessesCsr(instruction))
    groups.push({
      kind: 'csr',
      likelihood: 0.25,
      make: () => alone(CSRS_IN_USE.map((csr) => ({ ...instruction, csr }))),
    });
  if (['immediate', 'shift', 'upper', 'load', 'store', 'csrImmediate'].includes(spec.format))
    groups.push(...changesOfNumber(instruction, index, words, hints));
  return groups;
}
