import { VIRT_MAP } from '../../../base/board/virt-board';
import { Cause, isEcall, isInterrupt } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { grouped } from '../../../base/support/wording';
import type { VirtMachine } from '../../../emulator/machine/machines';
import { explainWrongPlace } from '../../causes/kernel/lost-context';
import { kernelReason } from '../../causes/kernel/reasons';
import { answerAt, answerOutside, spotOf, spotsOutward } from '../../causes/kernel/spots';
import type { Answer } from '../../causes/lead';
import { trapName } from '../../causes/recording/narrate';
import { addressAt } from '../../causes/recording/place';
import { isDispatch } from '../../causes/recording/requests';
import { formatOf, type Step } from '../../causes/recording/steps';
import type { Rule } from '../rules/rule';
import { presentTrap, type Trap, verdictOnTrap } from './faults';
import { GATES } from './gate-log';
import { type Inquiry, opening, type Verdict } from './inquiry';
import { comesAbout, comesInTime } from './loops';
import { kernelSymptom } from './symptoms';

/** So many traps in a row, with no instruction and no change of a device between them, count as "for ever". */
const PATIENCE = 64;
const LONGEST_VISIT_CYCLES = 100_000;

const REMEDIES: Partial<Record<Cause, string>> = {
  [Cause.Timer]: 'writes mtimecmp. It has to move mtimecmp, both of its words, past mtime',
  [Cause.Software]: "stores 0 to the CLINT's msip",
  [Cause.External]: "reads the key from the UART's data register, after a claim at the PLIC",
};

/** Why the handler's last run, from the trap that ended in `since` on, has left its device asking. */
export function explainUnserved(
  cause: Cause,
  since: number,
  cycle: number,
  { past, map }: Inquiry,
): Answer | undefined {
  const recording = past.record(since - 4, Math.min(since + LONGEST_VISIT_CYCLES, cycle - 1));
  const steps = (recording.steps.find(({ kind }) => kind === 'trap')?.visit.steps ?? []).filter(
    ({ kind }) => kind === 'instruction',
  );
  const addressOf = ({ target }: Step): number => (target === undefined ? 0 : addressAt(target));
  const setting = steps.findLast(
    (step) => step.stored && addressOf(step) === GATES.compare.places[0] && step.stored.value !== -1,
  );
  if (cause === Cause.Timer && setting) {
    const { clint } = recording.machine.board;
    const times = { compare: grouped(Number(clint.state.compare)), time: grouped(Number(clint.timeAt(cycle))) };
    return answerOutside('path', spotsOutward(setting, map), kernelReason('timer-set-to-past', times));
  }
  // The way is this interrupt's own after the last branch on mcause, or where it turns to the device.
  const fork = steps.findLast((step) => isDispatch(step, recording));
  const atUart =
    cause === Cause.External
      ? steps.findLast((step) => formatOf(step) === 'load' && addressOf(step) >>> 3 === VIRT_MAP.uart.address >>> 3)
      : undefined;
  const own =
    atUart ??
    steps.find(({ index, pc }) => fork && index > fork.index && map.describe(pc) !== map.describe(fork.pc)) ??
    steps.at(0);
  const way = [
    ...new Set(steps.filter(({ pc }) => own && map.placeBefore(pc) === map.placeBefore(own.pc)).map(({ pc }) => pc)),
  ];
  return (
    own &&
    answerAt('path', spotOf(own, map), kernelReason('device-not-served', { remedy: REMEDIES[cause] ?? '' }), { way })
  );
}

function isEverAnswered({ pc }: Trap, future: VirtMachine): boolean {
  const { hart } = future;
  let isAnswered = false;
  hart.observer = { trapped: () => undefined, returned: () => void (isAnswered ||= hart.pc === pc + 4) };
  comesInTime(future, () => isAnswered);
  hart.observer = undefined;
  return isAnswered;
}

const LOOK_AHEAD_CYCLES = 50_000_000;

function judgeUnread(trap: Trap, since: number, inquiry: Inquiry): Verdict | undefined {
  const future = inquiry.past.future();
  const { state } = future.board.keyboard;
  const { taken } = state;
  if (comesAbout(future, () => state.taken > taken, LOOK_AHEAD_CYCLES)) return undefined;
  const answer = inquiry.explained(since, () => explainUnserved(trap.cause, since, trap.cycle, inquiry));
  return { code: 'trap-storm', ...spotOf(trap, inquiry.map), message: kernelSymptom('key-never-read'), answer };
}

function judgeStorm(trap: Trap, since: number, inquiry: Inquiry): Verdict | undefined {
  if (isEcall(trap.cause) && isEverAnswered(trap, inquiry.past.future())) return undefined;
  const { cause, cycle, who } = trap;
  const message = kernelSymptom('trap-storm', { trap: trapName(cause) });
  if (!isInterrupt(cause) && !isEcall(cause))
    return verdictOnTrap('trap-storm', { ...trap, cycle: since }, message, inquiry);
  const verdict = { code: 'trap-storm', ...spotOf(trap, inquiry.map) } as const;
  return isEcall(cause)
    ? {
        ...verdict,
        message: kernelSymptom('same-ecall', { who: opening(who) }),
        answer: inquiry.explained(since, () =>
          explainWrongPlace({ who, cycle: since, isSwitch: false }, cycle - 1, inquiry.past),
        ),
      }
    : { ...verdict, message, answer: inquiry.explained(since, () => explainUnserved(cause, since, cycle, inquiry)) };
}

/** A thread has to get on between two traps. */
export function storms(inquiry: Inquiry): Rule {
  const { hart, board } = inquiry.machine;
  const { clint, keyboard, display, uart } = board;
  let [instructionsAtReturn, isAgain, wasRetry, hasAnsweredCall, leftAt] = [-1, false, false, false, 0];
  const last = { cycle: 0, lateness: 0, taken: 0, shown: 0 };
  /** By cause. */
  const streaks = new Int32Array(32);
  let [firstOfStreak, lastCause, retriers] = [0, Cause.Timer, new Set<number>()];

  const isInVain = (cause: Cause): boolean => {
    if (cause === Cause.Timer) return hart.cycle - clint.state.dueAt >= last.lateness;
    if (cause === Cause.External)
      return (
        keyboard.state.taken === last.taken &&
        (display.state.shown === last.shown || (uart.interruptsForKeys && uart.nextArrival <= last.cycle))
      );
    if (!isEcall(cause)) return cause === Cause.Software || wasRetry;
    // A call that has to wait may be made to try again on purpose. It then has no effect, and others get their answers.
    if (retriers.size < 2 && isAgain) retriers.add(hart.previousPc ^ hart.registers[2]);
    const mayWait = uart.polledAt >= last.cycle || hart.csrs.stored[Csr.Mie] !== 0;
    const hasEffect = !wasRetry || display.state.shown !== last.shown;
    return (
      isAgain &&
      (hasAnsweredCall ? display.state.shown !== last.shown && !wasRetry : hasEffect || !mayWait || retriers.size > 1)
    );
  };

  const unread = { key: 0, interrupts: 0, cycle: 0 };
  const watchKey = (): void => {
    const isSame = unread.key === keyboard.state.taken && uart.interruptsForKeys && uart.nextArrival <= unread.cycle;
    unread.interrupts = isSame ? unread.interrupts + 1 : 0;
    if (unread.interrupts === PATIENCE / 8) {
      const [trap, since] = [presentTrap(Cause.External, inquiry), unread.cycle];
      inquiry.lookInto('unread', () => judgeUnread(trap, since, inquiry));
    }
    [unread.key, unread.cycle] = [keyboard.state.taken, hart.cycle];
  };

  return {
    forget() {
      unread.interrupts = 0;
      [instructionsAtReturn, retriers] = [-1, new Set()];
      streaks.fill(0);
    },
    returned({ resumed, isRetry = false }) {
      instructionsAtReturn = hart.instructions;
      wasRetry = isRetry;
      isAgain = resumed?.pc === hart.pc && isEcall(resumed.cause);
      leftAt = resumed?.cycle ?? 0;
      hasAnsweredCall ||= isEcall(resumed?.cause) && !isAgain;
    },
    trapped(cause) {
      const kind = (cause & 15) + (isInterrupt(cause) ? 16 : 0);
      // Other threads may run between the tries of a call.
      if (hart.instructions !== instructionsAtReturn + 1)
        streaks.fill(0, hasAnsweredCall ? 0 : 16).fill(0, 0, Cause.UserEcall);
      else if (!isInVain(cause)) streaks[kind] = isEcall(cause) && !isAgain ? streaks[kind] : 0;
      else if (++streaks[kind] === 1) firstOfStreak = leftAt;
      else if (streaks[kind] >= PATIENCE && (cause === lastCause || !isInterrupt(cause)) && inquiry.isOpen('storm')) {
        const [trap, since] = [
          presentTrap(cause, inquiry),
          isInterrupt(cause) ? last.cycle : isEcall(cause) ? leftAt : firstOfStreak,
        ];
        inquiry.lookInto('storm', () => judgeStorm(trap, since, inquiry));
      }
      if (cause === Cause.External) watchKey();
      lastCause = cause;
      last.cycle = hart.cycle;
      if (cause === Cause.Timer) last.lateness = hart.cycle - clint.state.dueAt;
      last.taken = keyboard.state.taken;
      last.shown = display.state.shown;
    },
  };
}
