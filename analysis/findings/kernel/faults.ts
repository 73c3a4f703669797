import { isInRam } from '../../../base/board/virt-board';
import { Cause, isEcall, isInterrupt, Mode } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { accessesCsr } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { hexWord } from '../../../base/isa/numbers';
import { kernelReason } from '../../causes/kernel/reasons';
import { answerAt, answerOutside, type Deed, saying, spotOf, spotsOutward } from '../../causes/kernel/spots';
import { explainValue } from '../../causes/kernel/value-trail';
import type { Answer } from '../../causes/lead';
import { trapName } from '../../causes/recording/narrate';
import { csrPlace, MEPC } from '../../causes/recording/place';
import type { Step } from '../../causes/recording/steps';
import { badAddress, explainTrap, missingFeatureOf } from '../explain-trap';
import type { FindingCode } from '../finding';
import type { Rule } from '../rules/rule';
import { type Inquiry, opening, type Verdict } from './inquiry';
import { loopOf } from './loops';
import { kernelSymptom } from './symptoms';

/** A trap, by the cycle in which it ended. */
export interface Trap {
  readonly cause: Cause;
  readonly cycle: number;
  readonly pc: number;
  readonly mode: Mode;
  readonly who: string;
}

const LEAD_CYCLES = 2000;

export function presentTrap(cause: Cause, inquiry: Inquiry): Trap {
  const { hart } = inquiry.machine;
  const { flows, origin } = inquiry.tracker.current;
  const who = flows.length > 2 ? 'the handler' : inquiry.nameOf(origin);
  return { cause, cycle: hart.cycle, pc: hart.previousPc, mode: flows.at(-2)?.mode ?? Mode.Machine, who };
}

/** The jump or `mret` that has led to where there is no code. Zeros and data may run for a while before one of them traps. */
function jumpOffCode(steps: readonly Step[], { map }: Inquiry): Step | undefined {
  const last = steps.findLastIndex(({ kind, pc }) => kind === 'instruction' && map.programAt(pc));
  return steps.at(last + 1)?.pc === steps.at(last)?.nextPc && !map.programAt(steps[last + 1].pc)
    ? steps[last]
    : undefined;
}

/** What the instruction has tried, and where its bad value came from. */
export function verdictOnTrap(code: FindingCode, trap: Trap, message: string, inquiry: Inquiry): Verdict {
  const { past, map } = inquiry;
  const { cause, cycle, pc, mode } = trap;
  if (!past.reaches(cycle)) return { code, address: pc, cycle, message };
  const { steps, last, machine } = past.record(cycle - LEAD_CYCLES, cycle);
  const jump = map.programAt(pc) ? undefined : jumpOffCode(steps, inquiry);
  const why =
    jump && isInRam(pc)
      ? `It tries to run ${hexWord(jump.nextPc)}, where there is no code.`
      : missingFeatureOf(machine, cause) === undefined
        ? explainTrap(machine, cause, mode)
        : '';
  const user: Deed = jump ?? {
    ...last,
    call: steps.at(-2)?.instruction?.rd === 1 && steps.at(-2)?.nextPc === pc ? steps.at(-2) : steps.at(-2)?.call,
  };
  const [bad, instruction] = [badAddress(machine, cause), machine.code.instructionAt(pc)];
  const explain = (): Answer | undefined => {
    const place =
      jump?.instruction?.spec.op === Op.Mret
        ? MEPC
        : jump?.instruction?.spec.op === Op.Jalr
          ? jump.instruction.rs1
          : undefined;
    if (place)
      return explainValue(
        place,
        { isGood: (value) => map.programAt(value) !== undefined, wanted: 'the address of code' },
        user,
        past,
      );
    if (bad) return explainValue(bad.register, bad, user, past);
    const isPrivileged =
      instruction && (accessesCsr(instruction) || instruction.spec.op === Op.Wfi || instruction.spec.op === Op.Mret);
    if (cause !== Cause.IllegalInstruction || mode !== Mode.User || !isPrivileged) return undefined;
    const mret = steps.findLast((step) => step.instruction?.spec.op === Op.Mret);
    return answerOutside(
      'path',
      spotsOutward(user, map),
      kernelReason('needs-machine-mode'),
      mret ? [saying(spotOf(mret, map), kernelReason('enters-user-mode'))] : [],
    );
  };
  return { code, ...spotOf(user, map), cycle, message: `${message} ${why}`.trim(), answer: explain() };
}

function withoutHandler(trap: Trap, inquiry: Inquiry): Verdict {
  const { machine, map } = inquiry;
  const mtvec = machine.hart.csrs.read(Csr.Mtvec);
  const verdict = verdictOnTrap(
    'no-handler',
    trap,
    kernelSymptom('no-handler', { trap: trapName(trap.cause), mtvec: hexWord(mtvec) }),
    inquiry,
  );
  if (verdict.answer || !(isInterrupt(trap.cause) || isEcall(trap.cause))) return verdict;
  if (mtvec === 0) return { ...verdict, answer: answerAt('path', spotOf(trap, map), kernelReason('mtvec-never-set')) };
  const bad = { isGood: (value: number) => map.programAt(value) !== undefined, wanted: 'the address of a handler' };
  return {
    ...verdict,
    answer: inquiry.explained(trap.cycle, () => explainValue(csrPlace(Csr.Mtvec), bad, trap, inquiry.past)),
  };
}

/** So many faults in a row at one instruction of the handler count as "for ever". */
const PATIENCE = 16;

/** A trap needs a handler, and a fault's handler has to lead somewhere. The panic's own loop is never named. */
export function faults(inquiry: Inquiry): Rule {
  const { machine, past, map } = inquiry;
  const { hart, code } = machine;
  /** The first fault since the last `mret` or switch. */
  let open: Trap | undefined;
  /** The fetch fault before it, if that was the last trap. */
  let offCode: Trap | undefined;
  let nested = 0;

  const isOnPurpose = ({ answer, address }: Verdict): boolean =>
    !answer ||
    answer.reason.key === 'needs-machine-mode' ||
    (map.describe(answer.address) === map.describe(address) && /^makes-/.test(answer.reason.key));

  const judgeOpen = (trap: Trap): Verdict | undefined => {
    const hasExited = machine.board.exitCode !== undefined;
    const loop = hasExited ? undefined : loopOf(past.future());
    if (!hasExited && (!loop || loop.readsDevice)) return undefined;
    const verdict = verdictOnTrap(
      'unhandled-fault',
      trap,
      kernelSymptom('unhandled-fault', { who: opening(trap.who), trap: trapName(trap.cause) }),
      inquiry,
    );
    // A test may end by a fault, which it then reports as a success.
    return machine.board.exitCode === 0 && isOnPurpose(verdict) ? undefined : verdict;
  };

  let lookAt = 0;
  const look = (isFinal: boolean): void => {
    const trap = open;
    if (!trap || (!isFinal && hart.cycle < lookAt)) return;
    lookAt = hart.cycle + 8 * Math.max(100_000, hart.cycle - trap.cycle);
    inquiry.lookInto(`fault ${trap.cycle}`, () => judgeOpen(trap));
  };

  return {
    forget() {
      if (open && open.cycle > hart.cycle) open = undefined;
      [offCode, nested] = [undefined, 0];
    },
    trapped(cause) {
      const isFault = !isInterrupt(cause) && !isEcall(cause);
      if (code.knownSlotAt(hart.pc) < 0 && machine.endingHere === 'no-instruction') {
        const trap = presentTrap(cause, inquiry);
        return inquiry.lookInto('no-handler', () => withoutHandler(trap, inquiry));
      }
      const first = offCode;
      offCode = undefined;
      if (!isFault || !inquiry.isOpen('faults')) return;
      if (open) nested++;
      else [open, lookAt, nested] = [presentTrap(cause, inquiry), hart.cycle + 10_000, 0];
      const trap = open;
      if (nested === PATIENCE)
        inquiry.lookInto('faults', () =>
          verdictOnTrap('nested-trap', trap, kernelSymptom('nested-trap', { trap: trapName(trap.cause) }), inquiry),
        );
      if (cause !== Cause.FetchFault || isInRam(hart.previousPc)) return;
      offCode = trap;
      if (first && hart.previousPc - first.pc > 0 && hart.previousPc - first.pc <= 4)
        inquiry.lookInto('faults', () =>
          verdictOnTrap(
            'unhandled-fault',
            first,
            kernelSymptom('skipped-fetch', { who: opening(first.who), trap: trapName(cause) }),
            inquiry,
          ),
        );
    },
    returned: () => (open = undefined),
    switched: () => (open = undefined),
    poll: look,
    stopped: () => (machine.board.exitCode === undefined ? undefined : look(true)),
  };
}
