import { registerName } from '../../base/isa/registers';
import { MANY_REGISTERS, suspectsOf } from '../causes/explain';
import type { Recording } from '../causes/recording';
import { type Suspect, type Symptom, Weight } from '../causes/symptom';

/** Of a few registers that are lost together, each may have a line of its own to answer for it. */
export function furtherLosses(
  alarm: Symptom,
  first: Suspect,
  recording: Recording,
): { symptom: Symptom; cause: Suspect }[] {
  const { clue } = alarm;
  if (clue.kind !== 'registers' || clue.registers.length >= MANY_REGISTERS || clue.registers.length === 1) return [];
  return clue.registers.flatMap((register) => {
    const symptom: Symptom = {
      ...alarm,
      message: `The program goes on with another ${registerName(register)} than it had.`,
      clue: { ...clue, registers: [register] },
    };
    const suspects = suspectsOf(symptom, recording);
    const isCovered = suspects.some(
      ({ address, weight }) => Math.abs(address - first.address) <= 4 && weight >= Weight.Possible,
    );
    return !isCovered && (suspects.at(0)?.weight ?? 0) >= Weight.Likely ? [{ symptom, cause: suspects[0] }] : [];
  });
}
