import { Cause, Interrupt } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import type { Instruction } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex, upperPart } from '../../base/isa/numbers';
import type { Sentence } from '../../base/support/catalogue';
import { count } from '../../base/support/wording';
import { explainCleared, explainKernelTrap, explainUnwritten, writeThatSet, writing } from './destination';
import { type Lead, lead, suspicions } from './lead';
import { reason } from './reasons';
import { csrPlace, portAt } from './recording/place';
import { wayRound } from './recording/reach';
import type { Recording } from './recording/recording';
import { copyChain, isConstant, isKernelCode, type Step } from './recording/steps';
import { lastOwnStep } from './ways';

// Why an interrupt never comes, comes for ever, or comes at the wrong time.

/** A timer that is further off than this is not about to fire. */
const SOON_CYCLES = 1000;

const bitIn = (csr: 'mie' | 'mip', bit: Interrupt): string =>
  `${csr}.M${bit === Interrupt.Timer ? 'T' : 'E'}I${csr === 'mie' ? 'E' : 'P'} (${hex(bit)})`;

const operandOf = ({ instruction, first }: Step): number => first?.value ?? instruction?.imm ?? 0;

function isTimerStore({ stored }: Step, { machine }: Recording): boolean {
  return portAt(stored?.place, machine)?.name.startsWith('mtime') === true;
}

/** The line with the number that decides when the timer fires, or else the store itself. */
function explainTimer(why: Sentence, recording: Recording): Lead[] {
  const last = recording.steps.findLast((step) => isTimerStore(step, recording));
  const stores = last?.visit.steps.filter((step) => isTimerStore(step, recording)) ?? [];
  const low = stores.findLast(({ stored }) => stored && stored.place % 8 === 0 && stored.value !== -1) ?? last;
  const made = low?.second && copyChain(low.second).at(-1)?.step;
  const constant =
    made?.instruction?.spec.op === Op.Add
      ? [made.first, made.second].find((write) => write?.step.instruction?.spec.op === Op.Addi)?.step
      : made;
  const setting = constant && isKernelCode(constant) ? constant : low;
  const writes = stores.map(({ stored }) => stored);
  return setting ? [lead('decision', setting, why, writes), ...suspicions(...stores)] : [];
}

export function explainTurn(excess: number, recording: Recording): Lead[] {
  const amount = count(Math.abs(excess), 'cycle');
  return explainTimer(reason(excess < 0 ? 'turn-too-short' : 'turn-too-long', { amount }), recording);
}

/** A write of a wrong mask, and the line that has made that mask. */
function wrongMask(step: Step, why: Sentence): Lead {
  const { first } = step;
  const mask = reason('makes-mask', { value: hex(operandOf(step)) });
  return {
    // A mask that is worked out may have gone wrong in any of the lines before.
    ...lead(first && !isConstant(first) ? 'decision' : 'damage', step, why),
    partners: first && isConstant(first) ? [lead('damage', first.step, mask)] : [],
  };
}

function explainDisabled(bit: Interrupt, recording: Recording): Lead[] {
  const write = recording.holder(csrPlace(Csr.Mie));
  const { step } = write;
  const name = bitIn('mie', bit);
  if (step.kind === 'reset') return [explainCleared(step, name, recording)];
  if (step.kind === 'instruction') {
    // Switching it off for a while is fine.
    const isOff = step.instruction?.spec.op === Op.Csrrc || operandOf(step) === 0;
    return isOff
      ? [lead('omission', step, reason('stays-disabled', { name }))]
      : [wrongMask(step, reason('leaves-disabled', { name, value: hex(operandOf(step)) }))];
  }
  const global = recording.boot.steps.findLast(
    (other) => other.instruction && writing(Csr.Mstatus)(other.instruction) && operandOf(other) & (Mstatus.Mie | bit),
  );
  const fits = (value: number): boolean =>
    (value & ~(Interrupt.Timer | Interrupt.External)) === 0 && (value & bit) !== 0;
  return global
    ? [lead('omission', global, reason('only-mstatus', { name }))]
    : explainUnwritten(Csr.Mie, fits, recording);
}

/** The machine stands in a program, or waits in the kernel, and this interrupt does not come. */
export function explainMissing(bit: Interrupt, recording: Recording): Lead[] {
  const { hart, board } = recording.machine;
  const { last, steps } = recording;
  const mret = steps.findLast(({ instruction }) => instruction?.spec.op === Op.Mret);
  if (last.visit.steps[0].kind === 'trap' && last !== mret) return [];
  if (!(hart.csrs.read(Csr.Mie) & bit)) return explainDisabled(bit, recording);
  if (hart.enabledInterrupts === 0)
    return mret ? explainMode(recording) : [lead('omission', last, reason('waits-masked'))];
  if (bit !== Interrupt.Timer || board.timer.state.nextMatch - hart.cycle < SOON_CYCLES) return [];
  const late = explainTimer(reason('timer-far-off'), recording);
  return late.length > 0 || board.timer.isArmed
    ? late
    : [lead('omission', lastOwnStep(mret ?? last, recording), reason('timer-not-set'))];
}

/** The last `mret` has stayed in machine mode. */
export function explainMode(recording: Recording): Lead[] {
  const status = recording.steps.findLast(({ instruction }) => instruction?.spec.op === Op.Mret)?.first;
  const setting = status && status.value & Mstatus.Mpp ? writeThatSet(Mstatus.Mpp, status)?.step : undefined;
  if (!setting) return [];
  return setting.kind === 'trap' ? explainKernelTrap(setting) : [wrongMask(setting, reason('stays-in-machine-mode'))];
}

/** The interrupt that was just taken has come straight after `mret`. */
export function explainStorm(recording: Recording): Lead[] {
  const { steps, last: trap, machine } = recording;
  const mret = steps[trap.index - 1];
  const { visit } = mret;
  const bit = trap.cause === Cause.Timer ? Interrupt.Timer : Interrupt.External;
  const name = bitIn('mip', bit);
  const undone = (doesIt: (instruction: Instruction) => boolean, why: Sentence): Lead[] => [
    lead('omission', wayRound(visit, doesIt, recording) ?? lastOwnStep(mret, recording), why),
  ];
  const writes = visit.steps.filter(({ instruction }) => instruction && writing(Csr.Mip)(instruction));
  const clears = (step: Step): boolean =>
    step.instruction?.spec.op !== Op.Csrrs &&
    ((operandOf(step) & bit) !== 0) === (step.instruction?.spec.op === Op.Csrrc);
  if (machine.board.lines.latch.mask & bit && !writes.some(clears)) {
    const write = writes.at(-1);
    return write
      ? [wrongMask(write, reason('leaves-pending', { name }))]
      : undone(writing(Csr.Mip), reason('never-cleared', { name }));
  }
  if (bit === Interrupt.External) return undone(writing(Csr.Mie), reason('terminal-keeps-asking'));
  if (visit.steps.some((step) => isTimerStore(step, recording)))
    return explainTimer(reason('time-has-passed'), recording);
  const timerAddress = ({ spec, imm }: Instruction): boolean =>
    spec.op === Op.Lui && imm === upperPart(machine.board.spec.ports.mtimecmp);
  return undone(timerAddress, reason('timer-not-moved'));
}
