import { decode, type Instruction, isCall, isJump } from '../../../base/isa/encoding';
import { accessesMemory, Op } from '../../../base/isa/instructions';
import type { Program } from '../../assembler/program';

/** A load or store whose address the program gives as a number. */
export interface NumberedAccess {
  readonly address: number;
  readonly isStore: boolean;
  /** Whether what it loads is tested for its lowest bit, or for 0, as a ready bit is. */
  readonly isPoll: boolean;
}

function constantOf({ spec, rs1, rs2, imm }: Instruction, known: readonly (number | undefined)[]): number | undefined {
  const [first, second] = [known[rs1], spec.op === Op.Add ? known[rs2] : imm];
  if (spec.op === Op.Lui) return imm << 12;
  if (first === undefined || second === undefined) return undefined;
  if (spec.op === Op.Addi || spec.op === Op.Add) return (first + second) | 0;
  return spec.op === Op.Ori ? first | imm : spec.op === Op.Slli ? first << imm : undefined;
}

const tests = (register: number, next: Instruction | undefined): boolean =>
  next?.rs1 === register &&
  (next.spec.op === Op.Andi ? next.imm === 1 : next.spec.format === 'branch' && next.rs2 === 0);

/** The code is read once from top to bottom, which finds what the first round of a loop does. That is enough for a guess. */
export function numberedAccesses({ words }: Program): NumberedAccess[] {
  const instructions = words.map((word) => decode(word));
  let known: (number | undefined)[] = [0];
  return instructions.flatMap((instruction, index) => {
    if (!instruction) return [];
    const { spec, rd, rs1, imm } = instruction;
    const base = accessesMemory(spec) ? known[rs1] : undefined;
    if (isJump(instruction) && !isCall(instruction)) known = [0];
    else if (rd !== 0) known[rd] = constantOf(instruction, known);
    if (base === undefined) return [];
    const isStore = spec.format === 'store';
    return { address: (base + imm) >>> 0, isStore, isPoll: !isStore && tests(rd, instructions.at(index + 1)) };
  });
}
