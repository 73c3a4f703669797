import type { Edition } from '../../base/board/editions';
import { Cause, isEcall } from '../../base/isa/causes';
import { Register } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import type { Flow } from './process';

export const enum SystemCall {
  PrintString = 4,
  PrintCharacter = 11,
  Getpid = 172,
  Clone = 220,
}

export function systemCallOf({ cause, registers }: Flow): SystemCall | undefined {
  return isEcall(cause) ? registers[Register.A7] : undefined;
}

function isPrinting(call: SystemCall | undefined, edition: Edition): boolean {
  return edition.hasHandoutCalls && (call === SystemCall.PrintString || call === SystemCall.PrintCharacter);
}

/** A call that the handout defines comes back to its caller; any other might exit, or replace the program. */
export function isHandoutCall(call: SystemCall | undefined, edition: Edition): boolean {
  return (
    isPrinting(call, edition) || (edition.hasHandoutCalls && (call === SystemCall.Getpid || call === SystemCall.Clone))
  );
}

export function mayClone(call: SystemCall | undefined, edition: Edition): boolean {
  return call !== undefined && (call === SystemCall.Clone || !isHandoutCall(call, edition));
}

/** The registers that the trap which suspended a flow has the right to change, as bits. */
export function resultRegisters(flow: Flow, { image, code }: Machine): number {
  const { edition } = image.board;
  if (isEcall(flow.cause)) return isPrinting(systemCallOf(flow), edition) ? 0 : edition.resultRegisters;
  // A kernel may carry out an illegal instruction on the program's behalf.
  return flow.cause === Cause.IllegalInstruction ? 1 << (code.instructionAt(flow.pc)?.rd ?? 0) : 0;
}
