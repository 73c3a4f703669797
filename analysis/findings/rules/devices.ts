import { type Port, portName } from '../../../base/board/course-board';
import { Cause, Interrupt } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import type { Instruction } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { characterLiteral, count, listed } from '../../../base/support/wording';
import type { Machine } from '../../../emulator/machine/machine';
import { reason } from '../../causes/reasons';
import { endlessWait } from '../../causes/recording/wait';
import { blockers } from '../interrupt-status';
import { symptom } from '../symptoms';
import type { Rule, RuleContext } from './rule';

/** An interrupt that is held back for less than this may just be waiting for the boot code to finish. */
const GRACE_CYCLES = 1000;

/** At a halt, a timer that is further off than this has been put out of the way on purpose. */
const NEAR_CYCLES = 1_000_000;

/** The devices are used as they work: nothing is dropped or lost, and nothing is waited for in vain. */
export function devices({ machine, map, tracker, raise, report }: RuleContext): Rule {
  const { hart, board, code } = machine;
  const name = (port: Port): string => portName(port, board.spec.edition);
  let hasTimerCome = false;

  board.ports.onDropped = (byte): void => {
    const wait = count(board.display.state.turnsReadyAt - hart.cycle, 'more cycle');
    raise('dropped-character', hart.pc, symptom('dropped-character', { character: characterLiteral(byte), wait }), {
      kind: 'dropped',
    });
  };
  board.ports.onStoreToReady = (port): void =>
    report('ready-port-store', '', symptom('ready-port-store', { name: name(port) }), {
      address: hart.pc,
      cycle: hart.cycle,
      message: reason('stores-to-ready', { name: name(port) }).text,
    });
  board.onOverwritten = (byte): void =>
    raise('overwritten-key', hart.pc, symptom('overwritten-key', { key: characterLiteral(byte) }), {
      kind: 'absence',
      interrupt: hart.csrs.read(Csr.Mtvec) === 0 ? undefined : Interrupt.External,
    });

  const hasAny = (test: (instruction: Instruction) => boolean): boolean => code.addressesWhere(test).length > 0;

  const isTimerInVain = (isFinal: boolean): boolean => {
    const { compareLow, compareHigh, nextMatch } = board.timer.state;
    if (hasTimerCome || (compareLow | compareHigh) === 0) return false;
    const isDue = (board.lines.pendingAt(hart.cycle) & Interrupt.Timer) !== 0;
    const isOverdue =
      isFinal && isHalted(machine)
        ? isDue || nextMatch - hart.cycle < NEAR_CYCLES
        : isDue && hart.cycle - board.ports.activity.timerWrittenAt > GRACE_CYCLES;
    return isOverdue && !hasAny(({ csr, rd }) => csr === Csr.Mip && rd !== 0);
  };

  const isKeyInVain = (isFinal: boolean): boolean => {
    const { keyboard, ports } = board;
    const isWaiting = keyboard.hasUnreadKey
      ? hart.cycle > GRACE_CYCLES
      : isFinal && keyboard.nextArrival < Infinity && isHalted(machine);
    if (!isWaiting || hart.traps > 0 || ports.activity.polledAt >= 0 || hasAny(({ spec }) => spec.op === Op.Ecall))
      return false;
    return map.project.programs[0].symbols.references.some(({ symbol }) => symbol.name.startsWith('keyboard_'));
  };

  const reportBlocked = (interrupt: Interrupt, source: string): void =>
    raise(
      'interrupt-blocked',
      hart.pc,
      `The ${source} interrupt never comes, because ${listed(blockers(machine, interrupt), 'and')}.`,
      { kind: 'absence', interrupt },
    );

  return {
    trapped(cause) {
      hasTimerCome ||= cause === Cause.Timer;
    },
    poll(isFinal) {
      if (endlessWait(machine)) return raise('endless-wait', hart.pc, symptom('endless-wait'), { kind: 'absence' });
      if (hart.csrs.read(Csr.Mtvec) === 0 || tracker.current.flows.length > 1) return;
      if (!(hart.enabledInterrupts & Interrupt.Timer) && isTimerInVain(isFinal))
        reportBlocked(Interrupt.Timer, 'timer');
      else if (!(hart.enabledInterrupts & Interrupt.External) && isKeyInVain(isFinal))
        reportBlocked(Interrupt.External, "keyboard's");
    },
  };
}

function isHalted({ hart }: Machine): boolean {
  return hart.instructions > 0 && hart.pc === hart.previousPc;
}
