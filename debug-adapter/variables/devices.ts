import { interruptStatus } from '../../analysis/findings/interrupt-status';
import { gatesOf, statusOf, VIRT_INTERRUPTS } from '../../analysis/findings/virt-interrupts';
import { type Port, portName, PORTS } from '../../base/board/course-board';
import { UART_SOURCE, VIRT_MAP } from '../../base/board/virt-board';
import { Interrupt } from '../../base/isa/causes';
import { hex, hexWord } from '../../base/isa/numbers';
import { characterLiteral, count } from '../../base/support/wording';
import { CLINT_REGISTERS } from '../../emulator/boards/devices/clint';
import { PLIC_REGISTERS } from '../../emulator/boards/devices/plic';
import type { CourseMachine } from '../../emulator/machine/course-machine';
import { isCourse, isPlain, isVirt, type PlainMachine, type VirtMachine } from '../../emulator/machine/machines';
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

function courseVariables(machine: CourseMachine): Variable[] {
  return [
    { name: 'timer interrupt', value: interruptStatus(machine, Interrupt.Timer) },
    { name: 'external interrupt', value: interruptStatus(machine, Interrupt.External) },
    ...PORTS.map((port) => portVariable(machine, port)),
  ];
}

function plainVariables({ board, hart }: PlainMachine): Variable[] {
  const { heapStart, convention } = board.spec;
  return [
    { name: 'services', value: `by their number in ${convention}` },
    {
      name: 'heap',
      value: `${count(board.state.heapEnd - heapStart, 'byte')} from ${hexWord(heapStart)}`,
      pointsAt: heapStart,
    },
    { name: 'time', value: `${board.time('low', hart.cycle) >>> 0} ms`, summary: 'What the time service gives' },
  ];
}

function virtVariables(machine: VirtMachine): Variable[] {
  const { board, hart, bus } = machine;
  const register = (name: string, address: number, bytes: number): Variable => ({
    name,
    value: `${hex(machine.peek(address, bytes))} (${machine.peek(address, bytes) >>> 0})`,
    summary: `At ${hexWord(address)}`,
    watch: { kind: 'memory', address, bytes },
    set: (word): void => bus.poke(address, bytes, word, hart.cycle),
  });
  const device = (
    name: string,
    value: string,
    base: number,
    offsets: Readonly<Record<string, number>>,
    bytes: number,
  ): Variable => ({
    name,
    value,
    children: () => Object.entries(offsets).map(([child, offset]) => register(child, base + offset, bytes)),
  });
  const { uart, clint, plic } = VIRT_MAP;
  return [
    ...VIRT_INTERRUPTS.map((interrupt) => ({
      name: `${interrupt.name} interrupt`,
      value: statusOf(gatesOf(machine, interrupt)),
    })),
    device(
      'UART',
      board.uart.nextArrival <= hart.cycle ? 'a key is waiting' : 'no key',
      uart.address,
      { RBR: 0, IER: 1, IIR: 2, LCR: 3, MCR: 4, LSR: 5 },
      1,
    ),
    device(
      'CLINT',
      `mtime ${board.clint.timeAt(hart.cycle)}, mtimecmp ${board.clint.state.compare}`,
      clint.address,
      CLINT_REGISTERS,
      4,
    ),
    device(
      'PLIC',
      board.plic.state.isClaimed ? 'the UART is claimed' : 'nothing is claimed',
      plic.address,
      { priority: 4 * UART_SOURCE, ...PLIC_REGISTERS },
      4,
    ),
  ];
}

const SHOWN_BYTES = 200;

export function deviceVariables({ debuggee }: Inspection): Variable[] {
  const { machine } = debuggee;
  const shown = new TextDecoder().decode(debuggee.displayTail(SHOWN_BYTES));
  return [
    ...(isCourse(machine)
      ? courseVariables(machine)
      : isPlain(machine)
        ? plainVariables(machine)
        : isVirt(machine)
          ? virtVariables(machine)
          : []),
    { name: 'display text', value: JSON.stringify(shown), summary: 'The end of what the display shows' },
    {
      name: 'queued keys',
      value: String(machine.board.keyboard.queuedAt(machine.hart.cycle)),
      summary: 'Typed, and not yet at the keyboard',
    },
  ];
}
