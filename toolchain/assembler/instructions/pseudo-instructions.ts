/**
 * A way to write an instruction other than its base form.
 *
 * `syntax` is the mnemonic and its operands' roles. `expansion` lists base instructions whose operands are roles,
 * literals, or a part of a role: `hi` and `lo` of its value, `pchi` and `pclo` of its distance from the first word.
 */
export interface PseudoInstruction {
  readonly syntax: string;
  readonly expansion: readonly string[];
  /** Absent where the form is another spelling of an instruction that has a title. */
  readonly title?: string;
  /** Present if the course refuses this form: what to write there instead. */
  readonly courseSpelling?: readonly string[];
}

type CourseRow = readonly [syntax: string, expansion: string, title?: string];
type HabitRow = readonly [syntax: string, expansion: string, courseSpelling?: string, title?: string];

const COURSE: readonly CourseRow[] = [
  ['nop', 'addi zero, zero, 0', 'Do nothing'],
  ['li rd, value', 'lui rd, hi.value; addi rd, rd, lo.value', 'Load a number'],
  ['la rd, address', 'lui rd, hi.address; addi rd, rd, lo.address', 'Load an address'],
  ['mv rd, rs', 'addi rd, rs, 0', 'Copy a register'],
  ['not rd, rs', 'xori rd, rs, -1', 'Flip all bits'],
  ['neg rd, rs', 'sub rd, zero, rs', 'Negate'],
  ['seqz rd, rs', 'sltiu rd, rs, 1', 'Set if zero'],
  ['snez rd, rs', 'sltu rd, zero, rs', 'Set if not zero'],
  ['sltz rd, rs', 'slt rd, rs, zero', 'Set if negative'],
  ['sgtz rd, rs', 'slt rd, zero, rs', 'Set if positive'],
  ['beqz rs, target', 'beq rs, zero, target', 'Branch if zero'],
  ['bnez rs, target', 'bne rs, zero, target', 'Branch if not zero'],
  ['blez rs, target', 'bge zero, rs, target', 'Branch if zero or negative'],
  ['bgez rs, target', 'bge rs, zero, target', 'Branch if zero or positive'],
  ['bltz rs, target', 'blt rs, zero, target', 'Branch if negative'],
  ['bgtz rs, target', 'blt zero, rs, target', 'Branch if positive'],
  ['bgt rs1, rs2, target', 'blt rs2, rs1, target', 'Branch if greater than'],
  ['ble rs1, rs2, target', 'bge rs2, rs1, target', 'Branch if less or equal'],
  ['bgtu rs1, rs2, target', 'bltu rs2, rs1, target', 'Branch if greater than, unsigned'],
  ['bleu rs1, rs2, target', 'bgeu rs2, rs1, target', 'Branch if less or equal, unsigned'],
  ['j target', 'jal zero, target', 'Jump'],
  ['jr rs', 'jalr zero, rs, 0', 'Jump to a register'],
  ['ret', 'jalr zero, ra, 0', 'Return from a function'],
  ['csrr rd, csr', 'csrrs rd, csr, zero', 'Read a CSR'],
  ['csrw csr, rs', 'csrrw zero, csr, rs', 'Write a CSR'],
  ['csrs csr, rs', 'csrrs zero, csr, rs', 'Set bits of a CSR'],
  ['csrc csr, rs', 'csrrc zero, csr, rs', 'Clear bits of a CSR'],
  ['csrwi csr, uimm', 'csrrwi zero, csr, uimm', 'Write a constant up to 31 to a CSR'],
  ['csrsi csr, uimm', 'csrrsi zero, csr, uimm', 'Set some of the low five bits of a CSR'],
  ['csrci csr, uimm', 'csrrci zero, csr, uimm', 'Clear some of the low five bits of a CSR'],
  ['fence', 'fence 15, 15'],
];

/** From GNU as and RARS. Without a course spelling, the expansion is what to write. */
const HABITS: readonly HabitRow[] = [
  ...['lb', 'lh', 'lw', 'lbu', 'lhu'].flatMap((load): HabitRow[] => [
    [`${load} rd, (rs1)`, `${load} rd, 0(rs1)`],
    [
      `${load} rd, address`,
      `auipc rd, pchi.address; ${load} rd, pclo.address(rd)`,
      `la rd, address; ${load} rd, 0(rd)`,
    ],
  ]),
  ...['sb', 'sh', 'sw'].flatMap((store): HabitRow[] => [
    [`${store} rs2, (rs1)`, `${store} rs2, 0(rs1)`],
    [
      `${store} rs2, address, rt`,
      `auipc rt, pchi.address; ${store} rs2, pclo.address(rt)`,
      `la rt, address; ${store} rs2, 0(rt)`,
    ],
  ]),
  ['jal target', 'jal ra, target'],
  ['jalr rs1', 'jalr ra, rs1, 0'],
  ['jalr rd, rs1', 'jalr rd, rs1, 0'],
  ['jalr rd, offset(rs1)', 'jalr rd, rs1, offset'],
  ['jalr rs1, offset', 'jalr ra, rs1, offset'],
  ['jalr offset(rs1)', 'jalr ra, rs1, offset'],
  ['jr rs, offset', 'jalr zero, rs, offset'],
  ['jr offset(rs)', 'jalr zero, rs, offset'],
  [
    'call target',
    'auipc ra, pchi.target; jalr ra, ra, pclo.target',
    'la ra, target; jalr ra, ra, 0',
    'Call a function',
  ],
  ['tail target', 'auipc t1, pchi.target; jalr zero, t1, pclo.target', 'la t1, target; jr t1', 'Jump far, using t1'],
  ['b target', 'jal zero, target', 'j target', 'Jump'],
  ['lla rd, address', 'lui rd, hi.address; addi rd, rd, lo.address', 'la rd, address', 'Load an address'],
  ['sgt rd, rs1, rs2', 'slt rd, rs2, rs1', undefined, 'Set if greater than'],
  ['sgtu rd, rs1, rs2', 'sltu rd, rs2, rs1', undefined, 'Set if greater than, unsigned'],
  ['zext.b rd, rs', 'andi rd, rs, 255', undefined, 'Keep the low byte'],
  ['unimp', 'csrrw zero, cycle, zero', undefined, 'An illegal instruction'],
  ...['cycle', 'cycleh', 'time', 'timeh', 'instret', 'instreth'].map((csr): HabitRow => [
    `rd${csr} rd`,
    `csrrs rd, ${csr}, zero`,
    `csrr rd, ${csr}`,
    `Read the CSR ${csr}`,
  ]),
  ...['w', 's', 'c'].flatMap((action): HabitRow[] => [
    [`csr${action} csr, uimm`, `csrr${action}i zero, csr, uimm`, `csr${action}i csr, uimm`],
    [`csrr${action} rd, csr, uimm`, `csrr${action}i rd, csr, uimm`],
  ]),
];

export const PSEUDO_INSTRUCTIONS: readonly PseudoInstruction[] = [
  ...COURSE.map(([syntax, expansion, title]) => ({ syntax, expansion: expansion.split('; '), title })),
  ...HABITS.map(([syntax, expansion, courseSpelling = expansion, title]) => ({
    syntax,
    expansion: expansion.split('; '),
    courseSpelling: courseSpelling.split('; '),
    title,
  })),
];

/** From GNU as, RARS and Venus. Under a course config each of these is likelier to be a slip, and stays an error. */
const ALIAS_ROWS: readonly CourseRow[] = [
  ...['add', 'and', 'or', 'xor', 'slt'].map((name): CourseRow => [`${name} rd, rs1, imm`, `${name}i rd, rs1, imm`]),
  ...['sll', 'srl', 'sra'].map((name): CourseRow => [`${name} rd, rs1, shamt`, `${name}i rd, rs1, shamt`]),
  ['sltu rd, rs1, imm', 'sltiu rd, rs1, imm'],
  ['move rd, rs', 'addi rd, rs, 0', 'Copy a register'],
  ['sext.b rd, rs', 'slli rd, rs, 24; srai rd, rd, 24', 'Extend the sign of the low byte'],
  ['sext.h rd, rs', 'slli rd, rs, 16; srai rd, rd, 16', 'Extend the sign of the low halfword'],
  ['zext.h rd, rs', 'slli rd, rs, 16; srli rd, rd, 16', 'Keep the low halfword'],
  ['call rd, target', 'auipc t1, pchi.target; jalr rd, t1, pclo.target'],
  ['jump target, rt', 'auipc rt, pchi.target; jalr zero, rt, pclo.target', 'Jump far'],
  ['scall', 'ecall', 'System call'],
  ['sbreak', 'ebreak', 'Breakpoint exception'],
  ['seq rd, rs1, rs2', 'xor rd, rs1, rs2; sltiu rd, rd, 1', 'Set if equal'],
  ['sne rd, rs1, rs2', 'xor rd, rs1, rs2; sltu rd, zero, rd', 'Set if not equal'],
  ['sge rd, rs1, rs2', 'slt rd, rs1, rs2; xori rd, rd, 1', 'Set if greater or equal'],
  ['sgeu rd, rs1, rs2', 'sltu rd, rs1, rs2; xori rd, rd, 1', 'Set if greater or equal, unsigned'],
  ['sle rd, rs1, rs2', 'slt rd, rs2, rs1; xori rd, rd, 1', 'Set if less or equal'],
  ['sleu rd, rs1, rs2', 'sltu rd, rs2, rs1; xori rd, rd, 1', 'Set if less or equal, unsigned'],
];

export const ALIASES: readonly PseudoInstruction[] = ALIAS_ROWS.map(([syntax, steps, title]) => ({
  syntax,
  expansion: steps.split('; '),
  courseSpelling: steps.split('; '),
  title,
}));
