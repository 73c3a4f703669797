import { Cause, Interrupt } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { type Instruction, writesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex, upperPart } from '../../base/isa/numbers';
import { count } from '../../base/support/wording';
import { suspectWayRound } from './decisions';
import { afterReset, explainKernelTrap } from './destination';
import { suspect } from './narrate';
import { csrPlace, portAt } from './place';
import { unusedPreparation } from './preparation';
import type { Recording } from './recording';
import { sliceOf } from './slice';
import { copyChain, type Step } from './steps';
import { type Suspect, Weight } from './symptom';

// Why an interrupt never comes, comes for ever, or comes at the wrong time.

const bitName = (bit: Interrupt, register: 'mie' | 'mip'): string =>
  `M${bit === Interrupt.Timer ? 'T' : 'E'}I${register === 'mie' ? 'E' : 'P'}`;

const writing =
  (csr: Csr) =>
  (instruction: Instruction): boolean =>
    writesCsr(instruction) && instruction.csr === csr;
const operandOf = ({ instruction, first }: Step): number => first?.value ?? instruction?.imm ?? 0;

function isTimerStore({ stored }: Step, { machine }: Recording): boolean {
  return portAt(stored?.place, machine)?.name.startsWith('mtime') === true;
}

/** The line with the number that decides when the timer fires, or else the store itself. */
function timerSetting(stores: readonly Step[]): Step | undefined {
  const low = stores.findLast(({ stored }) => stored && stored.place % 8 === 0 && stored.value !== -1) ?? stores.at(-1);
  const made = low?.second && copyChain(low.second).at(-1)?.step;
  const constant =
    made?.instruction?.spec.op === Op.Add
      ? [made.first, made.second].find((write) => write?.step.instruction?.spec.op === Op.Addi)?.step
      : made;
  return constant?.isKernel && constant.instruction ? constant : low;
}

function suspectTimer(weight: number, reason: string, recording: Recording): Suspect[] {
  const last = recording.steps.findLast((step) => isTimerStore(step, recording));
  const stores = last?.visit.steps.filter((step) => isTimerStore(step, recording)) ?? [];
  const setting = timerSetting(stores);
  if (!setting) return [];
  return [
    suspect(
      setting,
      weight,
      reason,
      recording,
      stores.map(({ stored }) => stored),
    ),
    ...sliceOf(stores, recording, Weight.Possible + 0.1),
  ];
}

export function explainTurn(excess: number, recording: Recording): Suspect[] {
  const amount = Math.abs(excess) < 100_000 ? `about ${count(Math.abs(excess), 'cycle')}` : 'far';
  return suspectTimer(
    Weight.Odd + 0.1,
    `The time that is set here ends the turn ${amount} too ${excess < 0 ? 'early' : 'late'}.`,
    recording,
  );
}

function explainDisabled(bit: Interrupt, recording: Recording): Suspect[] {
  const { step } = recording.holder(csrPlace(Csr.Mie));
  const needed = `mie.${bitName(bit, 'mie')} (${hex(bit)})`;
  if (step.kind === 'reset')
    return [
      suspect(
        afterReset(step, recording),
        Weight.Likely,
        `The reset has cleared ${needed}, and the code from here on does not set it again.`,
        recording,
      ),
    ];
  if (step.kind === 'instruction') {
    const reason =
      step.instruction?.spec.op === Op.Csrrc
        ? `This clears ${needed}, or leaves it 0, and nothing sets it later.`
        : `This writes ${hex(operandOf(step))} to mie, which leaves ${needed} at 0.`;
    return [suspect(step, Weight.Likely + 0.05, reason, recording), ...sliceOf([step], recording, Weight.Odd)];
  }
  const boot = recording.steps[0].visit;
  const global = boot.steps.findLast(
    (other) => other.instruction && writing(Csr.Mstatus)(other.instruction) && operandOf(other) & (Mstatus.Mie | bit),
  );
  const last = boot.steps.findLast(({ isKernel, instruction }) => isKernel && instruction) ?? step;
  return [
    ...(global
      ? []
      : unusedPreparation(
          'mie',
          (value) => (value & ~(Interrupt.Timer | Interrupt.External)) === 0 && (value & bit) !== 0,
          recording,
        )),
    ...suspectWayRound(boot, writing(Csr.Mie), 'sets mie', recording),
    global
      ? suspect(
          global,
          Weight.Likely,
          `This writes mstatus, but the interrupt also needs its own bit, ${needed}, and nothing sets that.`,
          recording,
        )
      : suspect(
          last,
          Weight.Likely - 0.05,
          `Nothing has set ${needed} by this line, so the interrupt is never taken.`,
          recording,
        ),
  ];
}

/** The machine stands in a program, or waits in the kernel, and this interrupt does not come. */
export function explainMissing(bit: Interrupt, recording: Recording): Suspect[] {
  const { hart, board } = recording.machine;
  const mret = recording.steps.findLast(({ instruction }) => instruction?.spec.op === Op.Mret);
  const isInHandler = recording.last.visit.steps[0].kind === 'trap' && recording.last.instruction?.spec.op !== Op.Mret;
  if (!(hart.csrs.read(Csr.Mie) & bit)) return isInHandler ? [] : explainDisabled(bit, recording);
  if (hart.enabledInterrupts === 0) {
    if (mret && !isInHandler) return explainMode(recording);
    const reason = 'The kernel waits here in machine mode, where it takes no interrupt while mstatus.MIE is 0.';
    return isInHandler ? [] : [suspect(recording.last, Weight.Odd, reason, recording)];
  }
  if (bit !== Interrupt.Timer || board.timer.state.nextMatch - hart.cycle < 1000) return [];
  const late = suspectTimer(
    Weight.Odd,
    'With the time that is set here, the timer does not fire again for very long.',
    recording,
  );
  const reason = 'Nothing has written mtimecmp by this line, so the timer never fires.';
  return late.length > 0 || board.timer.isArmed
    ? late
    : [suspect(mret ?? recording.last, Weight.Odd + 0.1, reason, recording)];
}

/** The last `mret` has stayed in machine mode. */
export function explainMode(recording: Recording): Suspect[] {
  const status = recording.steps.findLast(({ instruction }) => instruction?.spec.op === Op.Mret)?.first;
  if (!status || !(status.value & Mstatus.Mpp)) return [];
  let setting = status;
  while (setting.step.kind !== 'trap' && setting.replaces && setting.replaces.value & Mstatus.Mpp)
    setting = setting.replaces;
  if (setting.step.kind === 'trap') return explainKernelTrap(setting.step, recording, []);
  return [
    suspect(
      setting.step,
      Weight.Likely,
      'This sets mstatus.MPP to machine mode, so mret does not enter user mode.',
      recording,
    ),
    ...sliceOf([setting.step], recording),
  ];
}

/** The interrupt that was just taken has come straight after `mret`. */
export function explainStorm(recording: Recording): Suspect[] {
  const { steps, last: trap, machine } = recording;
  const mret = steps[trap.index - 1];
  const { visit } = mret;
  const bit = trap.cause === Cause.Timer ? Interrupt.Timer : Interrupt.External;
  const name = `mip.${bitName(bit, 'mip')} (${hex(bit)})`;
  const slice = sliceOf([mret], recording, Weight.Possible / 2);
  const undone = (doesIt: (instruction: Instruction) => boolean, what: string, reason: string): Suspect[] => [
    ...suspectWayRound(visit, doesIt, what, recording),
    suspect(mret, Weight.Likely - 0.05, reason, recording),
    ...slice,
  ];
  const writes = visit.steps.filter(({ instruction }) => instruction && writing(Csr.Mip)(instruction));
  const clears = (step: Step): boolean =>
    step.instruction?.spec.op !== Op.Csrrs &&
    ((operandOf(step) & bit) !== 0) === (step.instruction?.spec.op === Op.Csrrc);
  if (machine.board.lines.latch.mask & bit && !writes.some(clears)) {
    const write = writes.at(-1);
    if (!write)
      return undone(
        writing(Csr.Mip),
        'clears mip',
        `Nothing clears ${name} before this mret. It stays set until it is written.`,
      );
    const verb = { [Op.Csrrc]: 'clears', [Op.Csrrs]: 'sets' }[write.instruction?.spec.op as number] ?? 'writes';
    return [
      suspect(
        write,
        Weight.Likely + 0.05,
        `This ${verb} ${hex(operandOf(write))} in mip, which leaves ${name} set.`,
        recording,
      ),
      ...sliceOf([write], recording, Weight.Odd),
    ];
  }
  if (bit === Interrupt.External)
    return undone(
      writing(Csr.Mie),
      'switches the interrupt off',
      `This returns with mie.MEIE set while the terminal is ready. That request lasts for as long as it is ready.`,
    );
  if (visit.steps.some((step) => isTimerStore(step, recording)))
    return suspectTimer(
      Weight.Odd + 0.1,
      'The time that is set here has passed before the program gets to run.',
      recording,
    );
  const timerAddress = (instruction: Instruction): boolean =>
    instruction.spec.op === Op.Lui && instruction.imm === upperPart(machine.board.spec.ports.mtimecmp);
  return undone(
    timerAddress,
    'sets the timer',
    'Nothing moves mtimecmp past mtime before this mret, so the timer keeps asking.',
  );
}
