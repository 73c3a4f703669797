import { compress } from '../../../base/isa/compressed';
import { csrNamed } from '../../../base/isa/csrs';
import { encode, type Instruction } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { lowerPart, upperPart } from '../../../base/isa/numbers';
import { registerNumber } from '../../../base/isa/registers';
import type { Form, Role } from './forms';

function instructionsOf(form: Form, values: readonly number[], address: number): Instruction[] {
  const valueOf = (word: string): number => {
    const index = form.roles.indexOf(word as Role);
    if (index >= 0) return values[index];
    const [part, role] = word.split('.');
    if (!role) return registerNumber(word) ?? csrNamed(word)?.number ?? Number(word);
    const whole = valueOf(role) - (part.startsWith('pc') ? address : 0);
    return part.endsWith('hi') ? upperPart(whole) : lowerPart(whole);
  };
  return form.steps.map(({ spec, operands }, step) => {
    const instruction = { spec, rd: 0, rs1: 0, rs2: 0, csr: 0, imm: 0, size: 4 as const };
    for (const [role, word] of operands) {
      const value = valueOf(word);
      if (role === 'rd' || role === 'rs1' || role === 'rs2' || role === 'csr') instruction[role] = value;
      else if (role === 'target') instruction.imm = word === 'target' ? (value - address - 4 * step) | 0 : value;
      else instruction.imm |= role === 'pred' ? value << 4 : value;
    }
    return instruction;
  });
}

/** The words of one statement, from the values of its operands. There are none if those do not fit the instruction. */
export function expand(form: Form, values: readonly number[], address: number): number[] {
  const instructions = instructionsOf(form, values, address);
  if (form.compressed) return [compress(form.compressed, instructions[0]) ?? []].flat();
  return form.steps[0].spec.op === Op.Atomic && values[form.roles.indexOf('offset')] ? [] : instructions.map(encode);
}
