import { howToChoose } from '../../../base/board/boards';
import { Cause, Interrupt, isEcall } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { trapName } from '../../causes/recording/narrate';
import { symptom } from '../symptoms';
import type { Rule, RuleContext } from './rule';

/** How many traps in a row, with no instruction between them, count as "for ever". */
const PATIENCE_IF_CERTAIN = 3;
const PATIENCE_OTHERWISE = 16;

/** A handler that is also the boot code has to tell the two apart this early. */
const LOOK_AHEAD = 8;

/** A trap needs a handler, and a program has to get on between two traps. */
export function traps({ machine, map, raise }: RuleContext): Rule {
  const { hart, board, code } = machine;
  let instructionsAtReturn = -1;
  let hasReturned = true;
  let wasRetry = false;
  const last = { cycle: 0, pc: -1, traffic: 0 };
  let streak = 0;

  const expectsTraps = (): boolean =>
    Array.from({ length: LOOK_AHEAD }, (_, index) => code.instructionAt(hart.pc + 4 * index)).some(
      (instruction) => instruction?.csr === Csr.Mcause,
    ) ||
    (hart.pc !== machine.image.entry && code.slotAt(hart.pc) >= 0);

  /** How often the trap may come again at once before that is a fault. */
  const patienceFor = (cause: Cause, hadTraffic: boolean): number => {
    const [{ latch }, { activity }] = [board.lines, board.ports];
    if (cause === Cause.Timer) {
      const uncleared = (latch.mask & Interrupt.Timer) !== 0 && latch.timerClearedAt < last.cycle;
      return uncleared || activity.timerWrittenAt < last.cycle
        ? PATIENCE_IF_CERTAIN
        : hasReturned
          ? PATIENCE_OTHERWISE
          : Infinity;
    }
    if (cause === Cause.External) {
      if (hadTraffic) return Infinity;
      if (!(latch.mask & Interrupt.External)) return PATIENCE_OTHERWISE;
      return latch.externalClearedAt < last.cycle ? PATIENCE_IF_CERTAIN : Infinity;
    }
    // A call that finds its device not ready may be made to try again on purpose.
    const isWaiting = activity.polledAt >= last.cycle && !hadTraffic;
    return (hasReturned ? wasRetry && !isWaiting : !isEcall(cause) || map.programAt(hart.previousPc)?.isOs)
      ? PATIENCE_IF_CERTAIN
      : Infinity;
  };

  const reportStorm = (cause: Cause): void => {
    const [trap, address] = [trapName(cause), hart.previousPc];
    if (!hasReturned) return raise('nested-trap', address, symptom('nested-trap', { trap }), { kind: 'storm' });
    const message = symptom('trap-storm', { trap, place: map.describe(address) });
    // A call that comes again was wrong already at the mret before it.
    if (isEcall(cause)) raise('trap-storm', address, message, { kind: 'resumption', advance: 4, since: last.cycle }, 1);
    else raise('trap-storm', address, message, { kind: 'storm' });
  };

  return {
    forget() {
      [instructionsAtReturn, hasReturned, streak] = [-1, true, 0];
    },
    returned({ isRetry = false }) {
      instructionsAtReturn = hart.instructions;
      hasReturned = true;
      wasRetry = isRetry;
    },
    trapped(cause) {
      if (hart.pc === 0 && !expectsTraps()) {
        const message = symptom(machine.image.entry === 0 ? 'trap-to-boot' : 'trap-to-nothing', {
          trap: trapName(cause),
        });
        const isAlone =
          map.project.standalone && isEcall(cause) && code.addressesWhere(({ csr }) => csr === Csr.Mtvec).length === 0;
        const advice = isAlone ? ` For the services of RARS, ${howToChoose('plain')}.` : '';
        raise('no-handler', hart.previousPc, message + advice, {
          kind: 'destination',
        });
      }
      const { shown, inFlight } = board.display.state;
      const traffic = shown + Number(inFlight >= 0) + board.keyboard.state.freeAt;
      const isAtOnce = hasReturned ? hart.instructions === instructionsAtReturn + 1 : hart.previousPc === last.pc;
      const patience = isAtOnce ? patienceFor(cause, traffic !== last.traffic) : Infinity;
      streak = patience < Infinity ? streak + 1 : 0;
      if (streak === patience) reportStorm(cause);
      last.cycle = hart.cycle;
      last.pc = hart.previousPc;
      last.traffic = traffic;
      hasReturned = false;
    },
  };
}
