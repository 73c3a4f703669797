import { numberRegister, serviceNumbered } from '../../base/board/services';
import { Interrupt, modeName } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { Op } from '../../base/isa/instructions';
import { listed, printable } from '../../base/support/wording';
import type { CourseMachine } from '../../emulator/machine/course-machine';
import type { Machine } from '../../emulator/machine/machine';
import { isCourse, isPlain, isVirt, type PlainMachine, type VirtMachine } from '../../emulator/machine/machines';
import type { SourceMap } from '../../toolchain/project/source-map';
import { endlessWait, presentWait } from '../causes/recording/wait';
import type { ProcessTracker } from '../processes/process-tracker';
import { interruptStatus } from './interrupt-status';
import { gatesOf, statusOf, VIRT_INTERRUPTS } from './virt-interrupts';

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

/** Those that are enabled, or that the program has set a device up for. */
function interruptsOfVirt(machine: VirtMachine): string[] {
  const { clint, uart, plic } = machine.board;
  const isSetUp = {
    timer: clint.state.compare !== 0n,
    external: uart.interruptsForKeys || plic.isEnabled,
    software: clint.state.software !== 0,
  };
  return VIRT_INTERRUPTS.filter(({ bit, name }) => isSetUp[name] || machine.hart.csrs.read(Csr.Mie) & bit).map(
    (interrupt) => `The ${interrupt.name} interrupt is ${statusOf(gatesOf(machine, interrupt))}.`,
  );
}

function serviceAt({ hart, code, board: { spec } }: PlainMachine): string {
  const service = serviceNumbered(hart.registers[numberRegister(spec.convention)], spec.convention);
  return service && code.instructionAt(hart.pc)?.spec.op === Op.Ecall
    ? `, which asks for the service '${service.name}'`
    : '';
}

/** Where the machine stands and what it waits for: "at a.s:7 (loop), where fibonacci runs in user mode. …" */
export function describeStanding(machine: Machine, map: SourceMap, { current }: ProcessTracker): string {
  const { mode, isAsleep } = machine.hart;
  const pc = isAsleep ? machine.hart.previousPc : machine.hart.pc;
  const label = map.placeBefore(pc)?.name;
  const who =
    current.flows.length > 1
      ? 'the handler'
      : current.origin.kind === 'boot' && map.programAt(pc)?.isOs
        ? 'the kernel'
        : current.origin.name;
  const where = `at ${map.describe(pc)}${label === undefined || label === map.programAt(pc)?.name ? '' : ` (${printable(label)})`}`;
  if (isVirt(machine))
    return [
      `${where}, where ${printable(who)} ${isAsleep ? 'sleeps' : `runs in ${modeName(mode)} mode`}.`,
      ...interruptsOfVirt(machine),
    ].join(' ');
  if (!isCourse(machine)) return `${where}${isPlain(machine) ? serviceAt(machine) : ''}.`;
  return [
    `${where}, where ${printable(who)} ${activityOf(machine) ?? `runs in ${modeName(mode)} mode`}.`,
    ...interruptsOf(machine),
  ].join(' ');
}
