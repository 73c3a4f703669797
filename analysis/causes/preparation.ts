import { isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import { successorsOf } from './decisions';
import { suspect } from './narrate';
import type { Recording } from './recording';
import { copyChain, type Step, type Write } from './steps';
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

/** What `.align` fills code with. */
const NOP = 0x13;

/** Boot code sends traps into the middle of a handler, or starts a piece of the kernel while the programs never run. */
export function oddEntrances(kernel: readonly Step[], recording: Recording): Suspect[] {
  const { steps, map, machine } = recording;
  const executed = new Set(kernel.map(({ pc }) => pc));
  const blame = (write: Write | undefined, reason: string): Suspect[] => {
    const made = write && copyChain(write).at(-1)?.step;
    return made?.isKernel && made.instruction ? [suspect(made, Weight.Odd + 0.2, reason, recording, [write])] : [];
  };
  const trap = steps.find(({ kind }) => kind === 'trap');
  const before = trap && (trap.nextPc - 4) | 0;
  const isEnteredLate =
    trap &&
    before !== undefined &&
    !executed.has(before) &&
    successorsOf(before, machine.code).includes(trap.nextPc) &&
    machine.code.wordAt(before) !== NOP;
  const start = steps[0].visit.steps.find(({ instruction }) => instruction?.spec.op === Op.Mret);
  const isKernelStarted =
    start && map.project.programs.length > 1 && steps.every(({ pc }) => map.programAt(pc)?.isOs !== false);
  return [
    ...(isEnteredLate
      ? blame(trap.first, `This makes ${map.describe(trap.nextPc)} the handler, so the lines before that never run.`)
      : []),
    ...(isKernelStarted && map.programAt(start.nextPc)?.isOs
      ? blame(
          start.fetched,
          `This makes the first mret go to ${map.describe(start.nextPc)} in the kernel, and no user program ever runs.`,
        )
      : []),
  ];
}
