import { interruptStatus } from '../../analysis/findings/interrupt-status';
import { type Gate, gatesOf, statusOf, VIRT_INTERRUPTS } from '../../analysis/findings/virt-interrupts';
import { Interrupt, Mode } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { characterLiteral, count } from '../../base/support/wording';
import type { CourseMachine } from '../../emulator/machine/course-machine';
import type { Machine } from '../../emulator/machine/machine';
import { isCourse, isVirt, type VirtMachine } from '../../emulator/machine/machines';
import { asPlainText } from '../console-output';
import type { Debuggee } from '../debuggee';
import type { InterruptPath, MachineState } from './state';

const SHOWN_BYTES = 400;
const SHOWN_KEYS = 24;

function pathThrough(
  name: string,
  gates: readonly Omit<Gate, 'complaint'>[],
  status: string,
  isWrong: boolean,
): InterruptPath {
  const holding = gates[0].isOpen ? gates.find(({ isOpen }) => !isOpen) : undefined;
  return {
    name,
    stages: gates.map((gate) => ({
      name: gate.name,
      state: gate === holding ? (isWrong ? 'blocking' : 'holding') : gate.isOpen ? 'open' : 'shut',
    })),
    status,
  };
}

function timingOfVirt(machine: VirtMachine): Pick<MachineState, 'interrupts' | 'timer'> {
  const { clint } = machine.board;
  const wait = clint.state.dueAt - machine.hart.cycle;
  return {
    interrupts: VIRT_INTERRUPTS.map((interrupt) => {
      const gates = gatesOf(machine, interrupt);
      // The last gate is shut in every handler.
      const enables = gates.slice(1, -1).map(({ isOpen }) => isOpen);
      const isWanted = enables.includes(true) || (interrupt.bit === Interrupt.Timer && clint.state.compare !== 0n);
      return pathThrough(interrupt.name, gates, statusOf(gates), isWanted && enables.includes(false));
    }),
    timer: wait <= 0 ? 'due' : wait === Infinity ? 'out of reach' : `in ${count(wait, 'cycle')}`,
  };
}

function pathOf(machine: CourseMachine, bit: Interrupt, isWrong: boolean): InterruptPath {
  const { hart, board } = machine;
  const isTimer = bit === Interrupt.Timer;
  const isPending = (board.lines.pendingAt(hart.cycle) & bit) !== 0;
  const letter = isTimer ? 'T' : 'E';
  const gates = [
    { name: 'requested', isOpen: isPending || (!isTimer && board.keyboard.hasUnreadKey) },
    { name: `mip.M${letter}IP`, isOpen: isPending },
    { name: `mie.M${letter}IE`, isOpen: (hart.csrs.read(Csr.Mie) & bit) !== 0 },
    hart.mode === Mode.User
      ? { name: 'user mode', isOpen: true }
      : { name: 'MIE', isOpen: (hart.csrs.read(Csr.Mstatus) & Mstatus.Mie) !== 0 },
  ];
  return pathThrough(isTimer ? 'timer' : 'external', gates, interruptStatus(machine, bit), isWrong);
}

function countdownOf({ hart, board: { timer } }: CourseMachine): string {
  const { nextMatch } = timer.state;
  if (timer.levelAt(hart.cycle)) return timer.state.compareLow | timer.state.compareHigh ? 'due' : 'due, at 0';
  if (nextMatch === Infinity) return timer.isArmed ? 'out of reach' : 'not set';
  return `in ${count(nextMatch - hart.cycle, 'cycle')}`;
}

function waitingKeys(machine: Machine): string {
  const queued = machine.board.keyboard.waitingAt(machine.hart.cycle, SHOWN_KEYS + 1);
  const unread =
    isCourse(machine) && machine.board.keyboard.hasUnreadKey ? [machine.board.keyboard.state.dataPort & 0xff] : [];
  const keys = [...unread, ...queued.slice(0, SHOWN_KEYS)].map((byte) => characterLiteral(byte).slice(1, -1));
  return keys.join('') + (queued.length > SHOWN_KEYS ? '…' : '');
}

export function devicesOf(debuggee: Debuggee): Pick<MachineState, 'interrupts' | 'timer' | 'keys' | 'display'> {
  const { machine } = debuggee;
  return {
    interrupts: isCourse(machine)
      ? [Interrupt.Timer, Interrupt.External].map((bit) => pathOf(machine, bit, debuggee.findings.isBlocked(bit)))
      : [],
    timer: isCourse(machine) ? countdownOf(machine) : undefined,
    ...(isVirt(machine) && timingOfVirt(machine)),
    keys: waitingKeys(machine),
    display: asPlainText(new TextDecoder().decode(debuggee.displayTail(SHOWN_BYTES))),
  };
}
