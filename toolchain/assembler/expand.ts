import { csrNamed } from '../../base/isa/csrs';
import { encode } from '../../base/isa/encoding';
import { lowerPart, upperPart } from '../../base/isa/numbers';
import { registerNumber } from '../../base/isa/registers';
import type { Form, Role } from './forms';

/** The words of one statement, from the values of its operands. */
export function expand(form: Form, values: readonly number[], address: number): number[] {
  const valueOf = (word: string): number => {
    const index = form.roles.indexOf(word as Role);
    if (index >= 0) return values[index];
    const [part, role] = word.split('.');
    if (!role) return registerNumber(word) ?? csrNamed(word)?.number ?? Number(word);
    const whole = valueOf(role) - (part.startsWith('pc') ? address : 0);
    return part.endsWith('hi') ? upperPart(whole) : lowerPart(whole);
  };
  return form.steps.map(({ spec, operands }, step) => {
    const instruction = { spec, rd: 0, rs1: 0, rs2: 0, csr: 0, imm: 0 };
    for (const [role, word] of operands) {
      const value = valueOf(word);
      if (role === 'rd' || role === 'rs1' || role === 'rs2' || role === 'csr') instruction[role] = value;
      else if (role === 'target') instruction.imm = word === 'target' ? (value - address - 4 * step) | 0 : value;
      else instruction.imm |= role === 'pred' ? value << 4 : value;
    }
    return encode(instruction);
  });
}
