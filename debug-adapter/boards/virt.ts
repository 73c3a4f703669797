import { gatesOf, statusOf, VIRT_INTERRUPTS } from '../../analysis/findings/virt-interrupts';
import { UART_SOURCE, VIRT_MAP } from '../../base/board/virt-board';
import { Interrupt } from '../../base/isa/causes';
import { hex, hexWord } from '../../base/isa/numbers';
import { count } from '../../base/support/wording';
import { CLINT_REGISTERS } from '../../emulator/boards/devices/clint';
import { PLIC_REGISTERS } from '../../emulator/boards/devices/plic';
import type { VirtMachine } from '../../emulator/machine/machines';
import type { MachineState } from '../machine-view/state';
import type { Variable } from '../variables/variable';
import { type BoardView, pathThrough } from './view';

function variables(machine: VirtMachine): Variable[] {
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

function timing(machine: VirtMachine): Pick<MachineState, 'interrupts' | 'timer'> {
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

export const VIRT_VIEW: BoardView<VirtMachine> = {
  home: () => VIRT_MAP.ram.address,
  variables,
  timing,
  listens: ({ board }) => board.uart.interruptsForKeys,
};
