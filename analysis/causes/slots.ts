import { accessesMemory } from '../../base/isa/instructions';
import type { CodeMemory } from '../../emulator/memory/code-memory';
import type { Place } from './place';
import type { Step } from './steps';

// Registers are saved and restored in rows of like instructions. These tell which one is out of line, or missing.

const NEIGHBOURS = [-8, -4, 4, 8];

/** How well a load or store fits those around it: the same base, the next offset, and no offset twice. */
export function fitOf({ pc, instruction }: Step, code: CodeMemory): number {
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

/** The line beside which an access to `slot` is missing. */
export function gapFor(slot: Place, row: readonly Step[]): Step | undefined {
  const distanceOf = ({ target = Infinity }: Step): number => Math.abs(slot - 1 - target);
  const near = row
    .filter((step) => step.target !== slot && distanceOf(step) <= 17)
    .sort((a, b) => distanceOf(a) - distanceOf(b));
  const isAmongOthers = (step: Step): boolean =>
    near.some((other) => other !== step && Math.abs(other.pc - step.pc) === 4);
  return near.slice(0, 2).find(isAmongOthers) ?? near.at(0);
}
