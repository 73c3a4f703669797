import { UART_SOURCE } from '../../base/board/virt-board';
import { Interrupt, Mode } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { count, listed } from '../../base/support/wording';
import type { VirtMachine } from '../../emulator/machine/machines';

export interface Gate {
  readonly name: string;
  readonly isOpen: boolean;
  /** What is so while it is shut. */
  readonly complaint: string;
  /** For a request that is not made, and is not on its way either. */
  readonly isQuiet?: boolean;
}

export const VIRT_INTERRUPTS = [
  { bit: Interrupt.Timer, name: 'timer', letter: 'T' },
  { bit: Interrupt.External, name: 'external', letter: 'E' },
  { bit: Interrupt.Software, name: 'software', letter: 'S' },
] as const;

export type VirtInterrupt = (typeof VIRT_INTERRUPTS)[number];

function gatesOfUart({ board: { uart, plic, keyboard }, hart }: VirtMachine): Gate[] {
  const asks = plic.isPendingAt(hart.cycle);
  const isUnread = !asks && !plic.state.isClaimed && uart.interruptsForKeys && uart.nextArrival <= hart.cycle;
  const atPlic = !plic.isEnabled
    ? `the PLIC has source ${UART_SOURCE} disabled`
    : plic.isAboveThreshold
      ? 'the last one has been claimed at the PLIC and not completed'
      : `the priority of source ${UART_SOURCE} is not above the PLIC's threshold`;
  return [
    { name: 'requested', isOpen: asks || keyboard.queuedAt(hart.cycle) > 0, complaint: 'waiting for a key' },
    {
      name: 'UART',
      isOpen: asks || (uart.interruptsForKeys && !isUnread),
      complaint: isUnread ? 'the last key has not been read from the UART' : "bit 0 of the UART's IER is 0",
    },
    { name: 'PLIC', isOpen: plic.isOpen, complaint: atPlic },
  ];
}

/** What an interrupt has to pass, from its device to the processor. The first is its request. */
export function gatesOf(machine: VirtMachine, { bit, letter }: VirtInterrupt): Gate[] {
  const { hart, board } = machine;
  const wait = board.clint.state.dueAt - hart.cycle;
  const quiet =
    bit === Interrupt.Software
      ? 'quiet: msip is 0'
      : wait === Infinity
        ? 'quiet: mtimecmp is out of reach'
        : `due in ${count(wait, 'cycle')}`;
  return [
    ...(bit === Interrupt.External
      ? gatesOfUart(machine)
      : [
          {
            name: `mip.M${letter}IP`,
            isOpen: (board.lines.pendingAt(hart.cycle) & bit) !== 0,
            complaint: quiet,
            isQuiet: bit === Interrupt.Software || wait === Infinity,
          },
        ]),
    { name: `mie.M${letter}IE`, isOpen: (hart.csrs.read(Csr.Mie) & bit) !== 0, complaint: `mie.M${letter}IE is 0` },
    hart.mode === Mode.User
      ? { name: 'user mode', isOpen: true, complaint: '' }
      : {
          name: 'MIE',
          isOpen: (hart.csrs.read(Csr.Mstatus) & Mstatus.Mie) !== 0,
          complaint: 'mstatus.MIE is 0 in machine mode',
        },
  ];
}

/** "pending, but mie.MTIE is 0" */
export function statusOf([request, ...others]: readonly Gate[]): string {
  // That a handler masks interrupts matters only to one that is pending already.
  const shut = others
    .filter(({ name, isOpen }) => !isOpen && (request.isOpen || name !== 'MIE'))
    .map(({ complaint }) => complaint);
  const state = request.isOpen ? 'pending' : request.complaint;
  if (shut.length > 0) return `${state}, ${!request.isOpen && request.isQuiet ? 'and' : 'but'} ${listed(shut, 'and')}`;
  return request.isOpen ? 'pending, and about to be taken' : state;
}
