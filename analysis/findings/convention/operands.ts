import type { Instruction } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';

/** These give the same for any register that is compared with itself, or taken from itself. */
const SAME_CANCELS = new Set([Op.Xor, Op.Sub, Op.Slt, Op.Sltu, Op.Rem, Op.Remu]);

type Deciders = Partial<Record<Op, readonly number[]>>;

const EITHER: Deciders = {
  [Op.And]: [0],
  [Op.Or]: [-1],
  [Op.Mul]: [0],
  [Op.Mulh]: [0],
  [Op.Mulhu]: [0],
  [Op.Mulhsu]: [0],
};

/** The values of the second operand that decide the result alone. */
const BY_SECOND: Deciders = {
  ...EITHER,
  [Op.Andi]: [0],
  [Op.Ori]: [-1],
  [Op.Sltiu]: [0],
  [Op.Sltu]: [0],
  [Op.Bltu]: [0],
  [Op.Bgeu]: [0],
  [Op.Rem]: [1, -1],
  [Op.Remu]: [1],
};

/** The same for the first. */
const BY_FIRST: Deciders = {
  ...EITHER,
  [Op.Sll]: [0],
  [Op.Srl]: [0],
  [Op.Sra]: [0, -1],
  [Op.Rem]: [0],
  [Op.Remu]: [0],
};

/**
 * As bits: the registers that an instruction names, and on which its outcome does not depend.
 * `valueOf` gives nothing for a register whose value the program cannot rely on.
 */
export function idleOperands(
  { spec: { op, format }, rd, rs1, rs2, imm }: Instruction,
  valueOf: (register: number) => number | undefined,
): number {
  const both = (1 << rs1) | (1 << rs2);
  if (format !== 'branch' && format !== 'register' && format !== 'immediate' && format !== 'shift') return 0;
  if (format === 'branch' ? rs1 === rs2 : rd === 0 || (rs1 === rs2 && SAME_CANCELS.has(op))) return both;
  if (BY_SECOND[op]?.includes((format === 'immediate' ? imm : valueOf(rs2)) ?? NaN)) return 1 << rs1;
  return BY_FIRST[op]?.includes(valueOf(rs1) ?? NaN) ? 1 << rs2 : 0;
}
