import { Cause, isEcall, isInterrupt, Mode } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { hexWord } from '../../../base/isa/numbers';
import type { VirtMachine } from '../../../emulator/machine/machines';
import { trapName } from '../../causes/recording/narrate';
import { badAddress, explainTrap, missingFeatureOf } from '../explain-trap';
import { badTarget } from '../faults';
import { alarmOf } from './returns';
import type { Rule, RuleContext } from './rule';

/** So many traps in a row, with no instruction and no change of a device between them, count as "for ever". */
const PATIENCE = 64;

const REMEDIES: Partial<Record<Cause, string>> = {
  [Cause.Timer]: 'The handler has to move mtimecmp, both of its words, past mtime.',
  [Cause.Software]: "The handler has to store 0 to the CLINT's msip.",
  [Cause.External]:
    "The handler has to claim it at the PLIC, read the UART's key or interrupt identification, and complete it.",
  [Cause.UserEcall]: 'The handler has to add 4 to mepc.',
  [Cause.MachineEcall]: 'The handler has to add 4 to mepc.',
};

/** A trap needs a handler, a thread has to get on between two traps, and gets its registers back. */
export function virtTraps({ machine, map, tracker, raise, alarm }: RuleContext<VirtMachine>): Rule {
  const { hart, board } = machine;
  let [instructionsAtReturn, hasReturned, wasRetry, hasAnsweredCall] = [-1, true, false, false];
  let last = { pc: -1, cycle: 0, dueAt: 0, taken: 0, shown: 0 };
  let streak = 0;

  const isInVain = (cause: Cause): boolean => {
    if (!hasReturned) return !isInterrupt(cause) && !isEcall(cause) && hart.previousPc === last.pc;
    if (hart.instructions !== instructionsAtReturn + 1) return false;
    if (cause === Cause.Timer) return board.clint.state.dueAt === last.dueAt;
    if (cause === Cause.External)
      return board.keyboard.state.taken === last.taken && board.display.state.shown === last.shown;
    // A call that has to wait may be made to try again on purpose.
    const mayWait = hasAnsweredCall || board.uart.polledAt >= last.cycle || hart.csrs.read(Csr.Mie) !== 0;
    return cause === Cause.Software || (wasRetry && !(isEcall(cause) && mayWait));
  };

  const tell = (code: 'no-handler' | 'nested-trap' | 'trap-storm', cause: Cause, message: string): void => {
    const from = tracker.current.flows.at(-2)?.mode ?? Mode.Machine;
    const why = missingFeatureOf(machine, cause) === undefined ? explainTrap(machine, cause, from) : '';
    const text = [message, why, code === 'trap-storm' ? REMEDIES[cause] : ''].filter(Boolean).join(' ');
    const isOffCode = cause === Cause.FetchFault && !map.programAt(hart.previousPc);
    const caller = isOffCode ? hart.beforeFetchFault : hart.previousPc;
    alarm({
      code,
      address: caller,
      cycle: hart.cycle,
      message: text,
      clue: { kind: 'seen' },
      badValue: badAddress(machine, cause) ?? (isOffCode ? badTarget(machine, caller) : undefined),
    });
  };

  return {
    forget: () => ([instructionsAtReturn, hasReturned, streak] = [-1, true, 0]),
    returned({ resumed, isRetry = false, clobber }) {
      instructionsAtReturn = hart.instructions;
      hasReturned = true;
      wasRetry = isRetry;
      hasAnsweredCall ||= isEcall(resumed?.cause) && hart.pc !== resumed?.pc;
      if (clobber) alarm(alarmOf(clobber, machine, map));
      if (hart.mode !== Mode.User || hart.protection?.hasEntries !== false) return;
      const message =
        'This goes to user mode, which can access nothing until a PMP entry allows it. To allow all, write 0xffffffff to pmpaddr0 and 0x1f to pmpcfg0.';
      raise('no-pmp-entry', hart.previousPc, message, { kind: 'seen' });
    },
    trapped(cause) {
      streak = isInVain(cause) ? streak + 1 : 0;
      if (machine.code.knownSlotAt(hart.pc) < 0 && machine.endingHere === 'no-instruction')
        tell(
          'no-handler',
          cause,
          `There is no handler for ${trapName(cause)} here: mtvec is ${hexWord(hart.csrs.read(Csr.Mtvec))}.`,
        );
      else if (streak === PATIENCE && !hasReturned)
        tell(
          'nested-trap',
          cause,
          `The handler is entered again and again by ${trapName(cause)} here, and never reaches its mret.`,
        );
      else if (streak === PATIENCE)
        tell(
          'trap-storm',
          cause,
          `The handler is re-entered for ever by ${trapName(cause)} here, and no instruction of the program gets done.`,
        );
      const { clint, keyboard, display } = board;
      last = {
        pc: hart.previousPc,
        cycle: hart.cycle,
        dueAt: clint.state.dueAt,
        taken: keyboard.state.taken,
        shown: display.state.shown,
      };
      hasReturned = false;
    },
  };
}
