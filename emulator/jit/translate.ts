import { type Instruction, upperValue } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import type { Registers } from './registers';
import { type FunctionWriter, Wasm } from './wasm';

/** The instructions that WebAssembly has as they are: the computation, comparison or access of each. */
// prettier-ignore
export const COUNTERPART: Partial<Record<Op, Wasm>> = {
  [Op.Add]: Wasm.Add, [Op.Addi]: Wasm.Add, [Op.Sub]: Wasm.Sub, [Op.Mul]: Wasm.Mul,
  [Op.And]: Wasm.And, [Op.Andi]: Wasm.And, [Op.Or]: Wasm.Or, [Op.Ori]: Wasm.Or, [Op.Xor]: Wasm.Xor, [Op.Xori]: Wasm.Xor,
  [Op.Sll]: Wasm.Shl, [Op.Slli]: Wasm.Shl, [Op.Srl]: Wasm.ShrU, [Op.Srli]: Wasm.ShrU, [Op.Sra]: Wasm.ShrS, [Op.Srai]: Wasm.ShrS,
  [Op.Slt]: Wasm.LtS, [Op.Slti]: Wasm.LtS, [Op.Sltu]: Wasm.LtU, [Op.Sltiu]: Wasm.LtU,
  [Op.Beq]: Wasm.Eq, [Op.Bne]: Wasm.Ne, [Op.Blt]: Wasm.LtS, [Op.Bge]: Wasm.GeS, [Op.Bltu]: Wasm.LtU, [Op.Bgeu]: Wasm.GeU,
  [Op.Lb]: Wasm.Load8S, [Op.Lbu]: Wasm.Load8U, [Op.Lh]: Wasm.Load16S, [Op.Lhu]: Wasm.Load16U, [Op.Lw]: Wasm.Load,
  [Op.Sb]: Wasm.Store8, [Op.Sh]: Wasm.Store16, [Op.Sw]: Wasm.Store,
  [Op.Div]: Wasm.DivS, [Op.Divu]: Wasm.DivU, [Op.Rem]: Wasm.RemS, [Op.Remu]: Wasm.RemU,
};

function pushHighProduct(out: FunctionWriter, registers: Registers, { spec: { op }, rs1, rs2 }: Instruction): void {
  registers.push(rs1).op(op === Op.Mulhu ? Wasm.WidenU : Wasm.WidenS);
  registers.push(rs2).op(op === Op.Mulh ? Wasm.WidenS : Wasm.WidenU);
  out.op(Wasm.WideMul).constant(32, Wasm.WideConst).op(Wasm.WideShrU).op(Wasm.Narrow);
}

/** Pushes whether a division is one of those that WebAssembly may trap on: by 0, or signed and by -1. */
export function pushIsSpecialDivision(registers: Registers, { spec: { op }, rs2 }: Instruction): void {
  if (op === Op.Div) registers.push(rs2).by(Wasm.Add, 1).by(Wasm.LtU, 2);
  else registers.push(rs2).op(Wasm.Eqz);
}

/** Pushes the result of a computation at `address`, or the condition of a branch. */
export function pushResult(out: FunctionWriter, registers: Registers, instruction: Instruction, address: number): void {
  const { spec, rs1, rs2, imm } = instruction;
  const opcode = COUNTERPART[spec.op];
  if (spec.format === 'upper') out.constant(upperValue(instruction, address));
  else if (opcode === undefined) pushHighProduct(out, registers, instruction);
  else if (spec.format === 'immediate' || spec.format === 'shift') registers.push(rs1).by(opcode, imm);
  else {
    registers.push(rs1);
    registers.push(rs2).op(opcode);
  }
}
