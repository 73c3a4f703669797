import { explainClobber } from '../../analysis/findings/explain-clobber';
import type { Clobber } from '../../analysis/processes/process-tracker';
import { Cause, causeName, isEcall } from '../../base/isa/causes';
import { accessesCsr } from '../../base/isa/encoding';
import { hexWord } from '../../base/isa/numbers';
import { Register } from '../../base/isa/registers';
import { csrViolation } from '../../emulator/hart/system-instructions';
import type { Debuggee } from '../debuggee';
import type { Stop } from '../stop';

export function describeClobber(clobber: Clobber, { history, map }: Debuggee): Partial<Stop> {
  const description = clobber.misplaced ? 'Wrong address' : 'Clobbered register';
  return {
    description,
    exceptionId: description,
    text: explainClobber(clobber, history, map).join('\n'),
    isNews: true,
  };
}

/** The machine stands at the handler's first instruction. */
export function describeTrap({ machine, map, tracker }: Debuggee): Partial<Stop> {
  const { cause, pc, mode, cycle, registers } = tracker.current.flows[tracker.current.flows.length - 2];
  const location = map.locate(pc);
  const instruction = machine.code.instructionAt(pc);
  let detail = isEcall(cause) ? ` a7 is ${registers[Register.A7]}.` : '';
  if (cause === Cause.IllegalInstruction && instruction) {
    detail = ` It is illegal because ${accessesCsr(instruction) ? csrViolation(instruction, mode) : 'only machine mode may execute it'}.`;
  }
  const source = location?.text === undefined ? '' : `: ${location.text}`;
  const text = `${causeName(cause)} (mcause ${hexWord(cause)}) in cycle ${cycle}, at ${map.describe(pc)}${source}.${detail}`;
  return { description: causeName(cause), exceptionId: causeName(cause), text };
}
