import { Op } from '../../base/isa/instructions';

type Fold = (a: number, b: number) => number;

/** What addresses and masks are made with. The result of any other operation counts as unknown. */
export const FOLDS: Partial<Record<Op, Fold>> = Object.fromEntries(
  (
    [
      [[Op.Add, Op.Addi], (a, b) => a + b],
      [[Op.Sub], (a, b) => a - b],
      [[Op.And, Op.Andi], (a, b) => a & b],
      [[Op.Or, Op.Ori], (a, b) => a | b],
      [[Op.Xor, Op.Xori], (a, b) => a ^ b],
      [[Op.Sll, Op.Slli], (a, b) => a << b],
      [[Op.Srl, Op.Srli], (a, b) => a >>> b],
      [[Op.Sra, Op.Srai], (a, b) => a >> b],
      [[Op.Slt, Op.Slti, Op.Blt], (a, b) => Number(a < b)],
      [[Op.Sltu, Op.Sltiu, Op.Bltu], (a, b) => Number(a >>> 0 < b >>> 0)],
      [[Op.Mul], Math.imul],
      [[Op.Beq], (a, b) => Number(a === b)],
      [[Op.Bne], (a, b) => Number(a !== b)],
      [[Op.Bge], (a, b) => Number(a >= b)],
      [[Op.Bgeu], (a, b) => Number(a >>> 0 >= b >>> 0)],
    ] satisfies [Op[], Fold][]
  ).flatMap(([ops, fold]) => ops.map((op) => [op, fold])),
);
