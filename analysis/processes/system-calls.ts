import type { Edition } from '../../base/board/editions';
import { Cause, isEcall } from '../../base/isa/causes';
import type { Machine } from '../../emulator/machine/machine';
import type { Flow } from './process';

/** A call that the course does not define might do anything. */
export function mayClone({ cause, call }: Flow): boolean {
  return isEcall(cause) && (!call || call.effect === 'clones');
}

/** The registers that the trap which suspended a flow has the right to change, as bits. */
export function resultRegisters(flow: Flow, { code }: Machine, edition: Edition): number {
  if (isEcall(flow.cause)) return flow.call?.results ?? edition.resultRegisters;
  // A kernel may carry out an illegal instruction on the program's behalf.
  return flow.cause === Cause.IllegalInstruction ? 1 << (code.instructionAt(flow.pc)?.rd ?? 0) : 0;
}
