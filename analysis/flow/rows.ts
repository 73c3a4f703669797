import type { Instruction } from '../../base/isa/encoding';
import { accessesMemory } from '../../base/isa/instructions';

// Registers are saved and restored in rows of like instructions.

const NEIGHBOURS = [-8, -4, 4, 8];

/** How well a load or store fits those around it: the same base, the next offset, and no offset twice. */
export function fitOf(pc: number, code: { instructionAt(address: number): Instruction | undefined }): number {
  const instruction = code.instructionAt(pc);
  if (!instruction || !accessesMemory(instruction.spec)) return 0;
  let fit = 0;
  for (const distance of NEIGHBOURS) {
    const other = code.instructionAt(pc + distance);
    if (other?.spec.format !== instruction.spec.format) continue;
    const isInStep = Math.abs(other.imm - instruction.imm) === Math.abs(distance);
    if (other.rs1 !== instruction.rs1) fit -= isInStep ? 1 : 0;
    else fit += isInStep ? 1 : other.imm === instruction.imm ? -0.5 : 0;
  }
  return fit;
}
