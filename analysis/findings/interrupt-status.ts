import { Interrupt, Mode } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { count, listed } from '../../base/support/wording';
import type { CourseMachine } from '../../emulator/machine/course-machine';

export function blockers({ hart }: CourseMachine, bit: Interrupt, isPending = true): string[] {
  const disabled = (hart.csrs.read(Csr.Mie) & bit) === 0;
  const masked = hart.mode === Mode.Machine && (hart.csrs.read(Csr.Mstatus) & Mstatus.Mie) === 0;
  return [
    ...(disabled ? [`mie.${bit === Interrupt.Timer ? 'MTIE' : 'MEIE'} is 0`] : []),
    // That a handler masks interrupts matters only to one that is pending already.
    ...(masked && isPending ? ['mstatus.MIE is 0 in machine mode'] : []),
  ];
}

function quietTimer({ board: { timer, spec } }: CourseMachine): string {
  if (!timer.isArmed) return 'quiet: mtimecmp has not been written';
  return spec.timerMatch === 'equal'
    ? 'quiet: it fires only when mtime equals mtimecmp'
    : 'quiet: mtimecmp is out of reach';
}

function outlook(machine: CourseMachine, bit: Interrupt): { state: string; isComing: boolean } {
  const { board, hart } = machine;
  if (board.lines.pendingAt(hart.cycle) & bit) return { state: 'pending', isComing: true };
  const due = (cycle: number, source = ''): { state: string; isComing: boolean } => ({
    state: `due in ${count(cycle - hart.cycle, 'cycle')}${source}`,
    isComing: true,
  });
  if (bit === Interrupt.Timer) {
    const { nextMatch } = board.timer.state;
    return nextMatch < Infinity ? due(nextMatch) : { state: quietTimer(machine), isComing: false };
  }
  const [key, display] = [board.keyboard.nextArrival, board.display.state.turnsReadyAt];
  if (Math.min(key, display) < Infinity)
    return key <= display ? due(key, ' from the keyboard') : due(display, ' from the display');
  return board.keyboard.hasUnreadKey
    ? { state: 'quiet: no key comes until keyboard_data is read', isComing: false }
    : { state: 'waiting for a key', isComing: true };
}

/** One line on an interrupt's state and what blocks it: "pending, but mie.MTIE is 0", "due in 212 cycles". */
export function interruptStatus(machine: CourseMachine, bit: Interrupt): string {
  const { state, isComing } = outlook(machine, bit);
  const isPending = (machine.board.lines.pendingAt(machine.hart.cycle) & bit) !== 0;
  const reasons = blockers(machine, bit, isPending);
  if (reasons.length > 0) return `${state}, ${isComing ? 'but' : 'and'} ${listed(reasons, 'and')}`;
  return isPending ? 'pending, and about to be taken' : state;
}
