import { Interrupt, modeName } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { listed } from '../../../base/support/wording';
import type { CourseMachine } from '../../../emulator/machine/course-machine';
import { endlessWait, presentWait } from '../../causes/recording/wait';
import { interruptStatus } from '../interrupt-status';
import { devices } from '../rules/devices';
import { handlers } from '../rules/handlers';
import { otherBoard } from '../rules/other-board';
import { programs } from '../rules/programs';
import { returns } from '../rules/returns';
import { start } from '../rules/start';
import { traps } from '../rules/traps';
import type { BoardWatch } from './watch';

function activityOf(machine: CourseMachine): string | undefined {
  const { hart, board } = machine;
  const wait = presentWait(machine);
  if (!wait) return undefined;
  if (endlessWait(machine)) return 'waits in a loop that can never end';
  const polled = [
    ...(wait.ports.includes('keyboard_ready') ? ['a key'] : []),
    ...(wait.ports.includes('display_ready') && !board.display.isReady ? ['the display'] : []),
  ];
  if (polled.length > 0) return `waits for ${listed(polled, 'and')}`;
  return hart.enabledInterrupts === 0
    ? 'stays in a loop with no interrupt enabled'
    : 'waits in a loop for an interrupt';
}

/** The interrupts that are enabled, or that the program has asked its timer for. */
function interruptsOf(machine: CourseMachine): string[] {
  const enabled = machine.hart.csrs.read(Csr.Mie);
  const { compareLow, compareHigh } = machine.board.timer.state;
  return [
    ...(enabled & Interrupt.Timer || compareLow | compareHigh
      ? [`The timer interrupt is ${interruptStatus(machine, Interrupt.Timer)}.`]
      : []),
    ...(enabled & Interrupt.External
      ? [`The external interrupt is ${interruptStatus(machine, Interrupt.External)}.`]
      : []),
  ];
}

export const COURSE_WATCH: BoardWatch<CourseMachine> = {
  rules: [otherBoard, returns, traps, handlers, programs, devices, start],

  standing: (machine, who) =>
    [
      `, where ${who} ${activityOf(machine) ?? `runs in ${modeName(machine.hart.mode)} mode`}.`,
      ...interruptsOf(machine),
    ].join(' '),

  endOfIdling(machine) {
    const wait = presentWait(machine);
    if (machine.hart.traps === 0 && machine.hart.csrs.read(Csr.Mtvec) === 0 && wait?.isPolling === false)
      return 'halted';
    const waitsInVain =
      !machine.board.keyboard.mayGetKey && wait?.ports.includes('keyboard_ready') === true && !endlessWait(machine);
    return waitsInVain ? 'input-ended' : undefined;
  },
};
