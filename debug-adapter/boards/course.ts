import { interruptStatus } from '../../analysis/findings/interrupt-status';
import { type Port, portName, PORTS } from '../../base/board/course-board';
import { Interrupt, Mode } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { hexWord } from '../../base/isa/numbers';
import { characterLiteral, count } from '../../base/support/wording';
import type { CourseMachine } from '../../emulator/machine/course-machine';
import type { InterruptPath } from '../machine-view/state';
import type { Variable } from '../variables/variable';
import { type BoardView, pathThrough } from './view';

function meaningOf(port: Port, value: number, { board, hart }: CourseMachine): string {
  switch (port) {
    case 'keyboard_ready':
      return value & 1 ? 'a key is waiting' : 'no key';
    case 'display_ready':
      if (!board.display.isReady)
        return `busy for ${count(board.display.state.turnsReadyAt - hart.cycle, 'more cycle')}`;
      return value & 1 ? 'ready' : 'ready, but its bit was overwritten';
    case 'keyboard_data':
    case 'display_data':
      return characterLiteral(value & 0xff);
    default:
      return `(${value >>> 0})`;
  }
}

function portVariable(machine: CourseMachine, port: Port): Variable {
  const address = machine.board.spec.ports[port];
  const value = machine.peek(address);
  return {
    name: portName(port, machine.board.spec.edition),
    value: `${hexWord(value)} ${meaningOf(port, value, machine)}`,
    summary: `At ${hexWord(address)}`,
    watch: { kind: 'memory', address, bytes: 4 },
    set: (word): void => machine.bus.poke(address, 4, word, machine.hart.cycle),
  };
}

function variables(machine: CourseMachine): Variable[] {
  return [
    { name: 'timer interrupt', value: interruptStatus(machine, Interrupt.Timer) },
    { name: 'external interrupt', value: interruptStatus(machine, Interrupt.External) },
    ...PORTS.map((port) => portVariable(machine, port)),
  ];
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

export const COURSE_VIEW: BoardView<CourseMachine> = {
  home: () => 0,
  variables,

  registerVariable(machine, address) {
    const port = machine.board.registerAt(address)?.name;
    return port && portVariable(machine, port);
  },

  timing: (machine, { findings }) => ({
    interrupts: [Interrupt.Timer, Interrupt.External].map((bit) => pathOf(machine, bit, findings.isBlocked(bit))),
    timer: countdownOf(machine),
  }),

  unreadKey: ({ board: { keyboard } }) => (keyboard.hasUnreadKey ? keyboard.state.dataPort & 0xff : undefined),

  // The display shares the keyboard's interrupt, so that alone does not tell.
  listens: ({ board, hart }, { project }) =>
    board.ports.activity.askedForKeyAt >= 0 ||
    ((hart.csrs.read(Csr.Mie) & Interrupt.External) !== 0 &&
      project.programs[0].symbols.references.some(({ symbol }) => symbol.name.startsWith('keyboard_'))),
};
