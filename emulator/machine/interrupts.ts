import type { Board } from '../../base/board/board';
import { Cause, Interrupt } from '../../base/isa/causes';
import { Op } from '../../base/isa/instructions';
import type { Hart } from '../hart/hart';
import type { CodeMemory } from '../memory/code-memory';

interface Parts {
  readonly hart: Hart;
  readonly code: CodeMemory;
  readonly board: Board;
}

/** Only the course's processor lets an interrupt abandon an access in its second cycle. */
function cyclesAt({ hart, code }: Parts, slot: number): number {
  const op: Op = slot < 0 ? Op.Missing : code.plainOperations[slot] & 0xff;
  return op >= Op.Lb && op <= Op.Sw && !hart.isa.isStandard ? 2 : 1;
}

/** What counts is whether an interrupt can be taken when the instruction's last cycle begins. */
export function interruptAt(machine: Parts, slot: number): Cause | undefined {
  const { hart, board } = machine;
  const enabled = hart.enabledInterrupts;
  if (enabled === 0) return undefined;
  const takeable = enabled & board.lines.pendingAt(hart.cycle + cyclesAt(machine, slot) - 1);
  if (takeable === 0) return undefined;
  return takeable & Interrupt.External ? Cause.External : takeable & Interrupt.Software ? Cause.Software : Cause.Timer;
}

/** Gives whether one was due. */
export function takeInterrupt(machine: Parts, slot: number): boolean {
  const interrupt = interruptAt(machine, slot);
  if (interrupt === undefined) return false;
  machine.board.lines.acknowledge(interrupt);
  machine.hart.trap(interrupt, cyclesAt(machine, slot));
  return true;
}
