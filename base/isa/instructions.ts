/** What the interpreter switches on. */
// prettier-ignore
export const enum Op {
  Add, Sub, Sll, Slt, Sltu, Xor, Srl, Sra, Or, And,
  Mul, Mulh, Mulhsu, Mulhu, Div, Divu, Rem, Remu,
  Addi, Slti, Sltiu, Xori, Ori, Andi, Slli, Srli, Srai, Lui, Auipc,
  Lb, Lh, Lw, Lbu, Lhu, Sb, Sh, Sw,
  Beq, Bne, Blt, Bge, Bltu, Bgeu, Jal, Jalr, Nothing,
  Csrrw, Csrrs, Csrrc, Ecall, Ebreak, Mret, Wfi, Atomic,
  // The rest are no instructions: predecoding puts them where the interpreter has to stop.
  Illegal, Missing, Spin, Breakpoint, ResetLabel,
}

/** The operands of each format, in the order in which the course's assembler wants them. */
export const FORMAT_SYNTAX = {
  register: 'rd, rs1, rs2',
  immediate: 'rd, rs1, imm',
  shift: 'rd, rs1, shamt',
  upper: 'rd, imm20',
  load: 'rd, offset(rs1)',
  store: 'rs2, offset(rs1)',
  branch: 'rs1, rs2, target',
  jal: 'rd, target',
  jalr: 'rd, rs1, offset',
  csr: 'rd, csr, rs1',
  csrImmediate: 'rd, csr, uimm',
  fence: 'pred, succ',
  bare: '',
  atomic: 'rd, rs2, (rs1)',
  reserve: 'rd, (rs1)',
} as const;

export type Format = keyof typeof FORMAT_SYNTAX;

export interface InstructionSpec {
  readonly mnemonic: string;
  readonly op: Op;
  readonly format: Format;
  /** The word with all operands 0. */
  readonly bits: number;
  readonly title: string;
  readonly meaning: string;
}

type Row = readonly [mnemonic: string, op: Op, bits: number, title: string, meaning: string];

// prettier-ignore
const ROWS = {
  register: [
    ['add', Op.Add, 0x00000033, 'Add', 'rd = rs1 + rs2'],
    ['sub', Op.Sub, 0x40000033, 'Subtract', 'rd = rs1 - rs2'],
    ['sll', Op.Sll, 0x00001033, 'Shift left', 'rd = rs1 << (rs2 & 31)'],
    ['slt', Op.Slt, 0x00002033, 'Set if less than', 'rd = 1 if rs1 < rs2 (signed), else 0'],
    ['sltu', Op.Sltu, 0x00003033, 'Set if less than, unsigned', 'rd = 1 if rs1 < rs2 (unsigned), else 0'],
    ['xor', Op.Xor, 0x00004033, 'Exclusive or', 'rd = rs1 ^ rs2'],
    ['srl', Op.Srl, 0x00005033, 'Shift right, logical', 'rd = rs1 >> (rs2 & 31), filling with zeros'],
    ['sra', Op.Sra, 0x40005033, 'Shift right, arithmetic', 'rd = rs1 >> (rs2 & 31), filling with the sign bit'],
    ['or', Op.Or, 0x00006033, 'Or', 'rd = rs1 | rs2'],
    ['and', Op.And, 0x00007033, 'And', 'rd = rs1 & rs2'],
    ['mul', Op.Mul, 0x02000033, 'Multiply', 'rd = the low 32 bits of rs1 * rs2'],
    ['mulh', Op.Mulh, 0x02001033, 'Multiply, high word', 'rd = the high 32 bits of rs1 * rs2 (signed)'],
    ['mulhsu', Op.Mulhsu, 0x02002033, 'Multiply, high word, mixed', 'rd = the high 32 bits of rs1 (signed) * rs2 (unsigned)'],
    ['mulhu', Op.Mulhu, 0x02003033, 'Multiply, high word, unsigned', 'rd = the high 32 bits of rs1 * rs2 (unsigned)'],
    ['div', Op.Div, 0x02004033, 'Divide', 'rd = rs1 / rs2 (signed, rounded toward 0); -1 if rs2 is 0'],
    ['divu', Op.Divu, 0x02005033, 'Divide, unsigned', 'rd = rs1 / rs2 (unsigned); 0xffffffff if rs2 is 0'],
    ['rem', Op.Rem, 0x02006033, 'Remainder', 'rd = rs1 % rs2 (with the sign of rs1); rs1 if rs2 is 0'],
    ['remu', Op.Remu, 0x02007033, 'Remainder, unsigned', 'rd = rs1 % rs2 (unsigned); rs1 if rs2 is 0'],
  ],
  immediate: [
    ['addi', Op.Addi, 0x00000013, 'Add immediate', 'rd = rs1 + imm'],
    ['slti', Op.Slti, 0x00002013, 'Set if less than immediate', 'rd = 1 if rs1 < imm (signed), else 0'],
    ['sltiu', Op.Sltiu, 0x00003013, 'Set if less than immediate, unsigned', 'rd = 1 if rs1 < imm (unsigned), else 0'],
    ['xori', Op.Xori, 0x00004013, 'Exclusive or with immediate', 'rd = rs1 ^ imm'],
    ['ori', Op.Ori, 0x00006013, 'Or with immediate', 'rd = rs1 | imm'],
    ['andi', Op.Andi, 0x00007013, 'And with immediate', 'rd = rs1 & imm'],
  ],
  shift: [
    ['slli', Op.Slli, 0x00001013, 'Shift left by a constant', 'rd = rs1 << shamt'],
    ['srli', Op.Srli, 0x00005013, 'Shift right by a constant, logical', 'rd = rs1 >> shamt, filling with zeros'],
    ['srai', Op.Srai, 0x40005013, 'Shift right by a constant, arithmetic', 'rd = rs1 >> shamt, filling with the sign bit'],
  ],
  upper: [
    ['lui', Op.Lui, 0x00000037, 'Load upper immediate', 'rd = imm20 << 12'],
    ['auipc', Op.Auipc, 0x00000017, 'Add upper immediate to pc', 'rd = pc + (imm20 << 12)'],
  ],
  load: [
    ['lb', Op.Lb, 0x00000003, 'Load byte', 'rd = the byte at rs1 + offset, sign-extended'],
    ['lh', Op.Lh, 0x00001003, 'Load halfword', 'rd = the 2 bytes at rs1 + offset, sign-extended'],
    ['lw', Op.Lw, 0x00002003, 'Load word', 'rd = the 4 bytes at rs1 + offset'],
    ['lbu', Op.Lbu, 0x00004003, 'Load byte, unsigned', 'rd = the byte at rs1 + offset, zero-extended'],
    ['lhu', Op.Lhu, 0x00005003, 'Load halfword, unsigned', 'rd = the 2 bytes at rs1 + offset, zero-extended'],
  ],
  store: [
    ['sb', Op.Sb, 0x00000023, 'Store byte', 'the byte at rs1 + offset = the low 8 bits of rs2'],
    ['sh', Op.Sh, 0x00001023, 'Store halfword', 'the 2 bytes at rs1 + offset = the low 16 bits of rs2'],
    ['sw', Op.Sw, 0x00002023, 'Store word', 'the 4 bytes at rs1 + offset = rs2'],
  ],
  branch: [
    ['beq', Op.Beq, 0x00000063, 'Branch if equal', 'go to target if rs1 == rs2'],
    ['bne', Op.Bne, 0x00001063, 'Branch if not equal', 'go to target if rs1 != rs2'],
    ['blt', Op.Blt, 0x00004063, 'Branch if less than', 'go to target if rs1 < rs2 (signed)'],
    ['bge', Op.Bge, 0x00005063, 'Branch if greater or equal', 'go to target if rs1 >= rs2 (signed)'],
    ['bltu', Op.Bltu, 0x00006063, 'Branch if less than, unsigned', 'go to target if rs1 < rs2 (unsigned)'],
    ['bgeu', Op.Bgeu, 0x00007063, 'Branch if greater or equal, unsigned', 'go to target if rs1 >= rs2 (unsigned)'],
  ],
  jal: [['jal', Op.Jal, 0x0000006f, 'Jump and link', 'rd = pc + 4; go to target']],
  jalr: [['jalr', Op.Jalr, 0x00000067, 'Jump to a register and link', 'rd = pc + 4; go to (rs1 + offset) & ~1']],
  csr: [
    ['csrrw', Op.Csrrw, 0x00001073, 'Swap a CSR', 'rd = csr; csr = rs1'],
    ['csrrs', Op.Csrrs, 0x00002073, 'Read a CSR and set bits', 'rd = csr; csr |= rs1'],
    ['csrrc', Op.Csrrc, 0x00003073, 'Read a CSR and clear bits', 'rd = csr; csr &= ~rs1'],
  ],
  csrImmediate: [
    ['csrrwi', Op.Csrrw, 0x00005073, 'Swap a CSR with a constant', 'rd = csr; csr = uimm'],
    ['csrrsi', Op.Csrrs, 0x00006073, 'Read a CSR and set constant bits', 'rd = csr; csr |= uimm'],
    ['csrrci', Op.Csrrc, 0x00007073, 'Read a CSR and clear constant bits', 'rd = csr; csr &= ~uimm'],
  ],
  fence: [['fence', Op.Nothing, 0x0000000f, 'Order memory accesses', 'does nothing on this machine']],
  bare: [
    ['fence.i', Op.Nothing, 0x0000100f, 'Order instruction fetches', 'does nothing on this machine'],
    ['ecall', Op.Ecall, 0x00000073, 'System call', 'trap with mcause 8 (from user mode) or 11; mepc = this instruction'],
    ['ebreak', Op.Ebreak, 0x00100073, 'Breakpoint exception', 'trap with mcause 3; mepc = this instruction'],
    ['mret', Op.Mret, 0x30200073, 'Return from a trap', 'go to mepc, in the mode in mstatus.MPP; MIE = MPIE'],
    ['wfi', Op.Nothing, 0x10500073, 'Wait for interrupt', 'does nothing on this machine'],
  ],
} satisfies Partial<Record<Format, readonly Row[]>>;

/** Those of every board. */
export const INSTRUCTIONS: readonly InstructionSpec[] = (Object.keys(ROWS) as (keyof typeof ROWS)[]).flatMap((format) =>
  ROWS[format].map(([mnemonic, op, bits, title, meaning]) => ({ mnemonic, op, format, bits, title, meaning })),
);

const BY_MNEMONIC = new Map(INSTRUCTIONS.map((spec) => [spec.mnemonic, spec]));

export function findInstruction(mnemonic: string): InstructionSpec | undefined {
  return BY_MNEMONIC.get(mnemonic);
}

export function accessesMemory({ op }: InstructionSpec): boolean {
  return op >= Op.Lb && op <= Op.Sw;
}

export function isDivision({ op }: InstructionSpec): boolean {
  return op >= Op.Div && op <= Op.Remu;
}

export function cyclesOf(spec: InstructionSpec): number {
  return accessesMemory(spec) || spec.op === Op.Atomic ? 2 : 1;
}

/** The bytes that a load or store moves. */
export function accessSize({ bits }: InstructionSpec): number {
  return 1 << ((bits >> 12) & 3);
}
