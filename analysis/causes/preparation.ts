import { isJump } from '../../base/isa/encoding';
import { hex } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import { suspect } from './narrate';
import type { Recording } from './recording';
import { type Suspect, Weight } from './symptom';

/** Boot code has never written a CSR. If it made a value that fits and did nothing with it, that is where the write is missing. */
export function unusedPreparation(csr: string, fits: (value: number) => boolean, recording: Recording): Suspect[] {
  const made = recording.steps[0].visit.steps.findLast(
    ({ isKernel, result, instruction }) =>
      isKernel && result && !result.isRead && !isJump(instruction) && fits(result.value),
  );
  if (!made?.result) return [];
  const reason = `This puts ${hex(made.result.value)} into ${registerName(made.result.place)}, but it never gets into ${csr}.`;
  return [suspect(made, Weight.Likely + 0.05, reason, recording)];
}
