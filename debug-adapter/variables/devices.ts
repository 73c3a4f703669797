import { interruptStatus } from '../../analysis/findings/interrupt-status';
import { type Port, portName, PORTS } from '../../base/board/course-board';
import { Interrupt } from '../../base/isa/causes';
import { hexWord } from '../../base/isa/numbers';
import { characterLiteral, count } from '../../base/support/wording';
import type { CourseMachine } from '../../emulator/machine/course-machine';
import type { Inspection, Variable } from './variable';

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

export function portVariable(machine: CourseMachine, port: Port): Variable {
  const address = machine.image.board.ports[port];
  const value = machine.peek(address);
  return {
    name: portName(port, machine.image.board.edition),
    value: `${hexWord(value)} ${meaningOf(port, value, machine)}`,
    summary: `At ${hexWord(address)}`,
    watch: { kind: 'memory', address, bytes: 4 },
    set: (word): void => machine.bus.poke(address, 4, word, machine.hart.cycle),
  };
}

const SHOWN_BYTES = 200;

export function deviceVariables({ debuggee }: Inspection): Variable[] {
  const { machine } = debuggee;
  const shown = new TextDecoder().decode(debuggee.displayTail(SHOWN_BYTES));
  return [
    { name: 'timer interrupt', value: interruptStatus(machine, Interrupt.Timer) },
    { name: 'external interrupt', value: interruptStatus(machine, Interrupt.External) },
    ...PORTS.map((port) => portVariable(machine, port)),
    { name: 'display text', value: JSON.stringify(shown), summary: 'The end of what the display shows' },
    {
      name: 'queued keys',
      value: String(machine.board.keyboard.queued),
      summary: 'Typed, and not yet at the keyboard',
    },
  ];
}
