import { UART_SOURCE, VIRT_MAP } from '../../../base/board/virt-board';
import { Interrupt, Mode } from '../../../base/isa/causes';
import { Csr, Mstatus } from '../../../base/isa/csrs';
import { CLINT_REGISTERS } from '../../../emulator/boards/devices/clint';
import { PLIC_REGISTERS } from '../../../emulator/boards/devices/plic';
import type { VirtMachine } from '../../../emulator/machine/machines';

const { plic, clint, uart } = VIRT_MAP;

export const PRIORITY = plic.address + 4 * UART_SOURCE;
export const THRESHOLD = plic.address + PLIC_REGISTERS.threshold;

export interface Gate {
  /** What has to be set, and the register that holds it. */
  readonly name: string;
  readonly register: string;
  /** A clause, which follows "because". */
  readonly complaint: string;
  /** The CSR or the addresses whose writing bears on it. */
  readonly places: readonly number[];
  readonly isOpen: (machine: VirtMachine) => boolean;
}

const inMie = (name: string, bit: Interrupt): Gate => ({
  name: `mie.${name}`,
  register: 'mie',
  complaint: `mie.${name} is 0`,
  places: [Csr.Mie],
  isOpen: ({ hart }) => (hart.csrs.stored[Csr.Mie] & bit) !== 0,
});

export const GATES = {
  compare: {
    name: 'mtimecmp',
    register: 'mtimecmp',
    complaint: '',
    places: [CLINT_REGISTERS.mtimecmp, CLINT_REGISTERS.mtimecmph].map((offset) => clint.address + offset),
    isOpen: () => true,
  },
  msip: { name: 'msip', register: 'msip', complaint: '', places: [clint.address], isOpen: () => true },
  uart: {
    name: "bit 0 of the UART's IER",
    register: "the UART's IER",
    complaint: "bit 0 of the UART's interrupt enable register, IER, is 0",
    places: [uart.address + 1],
    isOpen: ({ board }) => board.uart.interruptsForKeys,
  },
  enable: {
    name: `the PLIC's enable bit ${UART_SOURCE}`,
    register: "the PLIC's enable bits",
    complaint: `the PLIC has source ${UART_SOURCE}, the UART, disabled`,
    places: [plic.address + PLIC_REGISTERS.enable],
    isOpen: ({ board }) => board.plic.isEnabled,
  },
  priority: {
    name: `the priority of the PLIC's source ${UART_SOURCE}`,
    register: `the priority of source ${UART_SOURCE}`,
    complaint: `the priority of source ${UART_SOURCE} at the PLIC is 0`,
    places: [PRIORITY],
    isOpen: (machine) => machine.peek(PRIORITY) > 0,
  },
  threshold: {
    name: "the PLIC's threshold",
    register: "the PLIC's threshold",
    complaint: `the priority of source ${UART_SOURCE} is not above the PLIC's threshold`,
    places: [THRESHOLD, PRIORITY],
    isOpen: ({ board }) => board.plic.isAboveThreshold,
  },
  claim: {
    name: 'the claim',
    register: 'the claim register',
    complaint: 'the last one has been claimed at the PLIC and not completed',
    places: [plic.address + PLIC_REGISTERS.claim],
    isOpen: ({ board }) => !board.plic.state.isClaimed,
  },
  unread: {
    name: "the UART's key",
    register: 'the claim register',
    complaint: 'the UART still holds the last key, and asks again only once that has been read',
    places: [plic.address + PLIC_REGISTERS.claim],
    isOpen: ({ board, hart }) =>
      board.uart.nextArrival > hart.cycle || board.plic.isPendingAt(hart.cycle) || board.plic.state.isClaimed,
  },
  meie: inMie('MEIE', Interrupt.External),
  mtie: inMie('MTIE', Interrupt.Timer),
  msie: inMie('MSIE', Interrupt.Software),
  mie: {
    name: 'mstatus.MIE',
    register: 'mstatus',
    complaint: 'mstatus.MIE is 0 in machine mode',
    places: [Csr.Mstatus],
    isOpen: ({ hart }) => hart.mode === Mode.User || (hart.csrs.stored[Csr.Mstatus] & Mstatus.Mie) !== 0,
  },
} as const satisfies Record<string, Gate>;

/** What has happened to a gate. These are cycles in which an instruction began, or -1, and a replay tells the rest. */
export class GateHistory {
  hasBeenOpen: boolean;
  /** The first write that has left it open. */
  openedAt = -1;
  shutAt = -1;
  shutBy: 'write' | 'trap' | 'mret' = 'write';
  /** The last write to its register, and the one before that. */
  writtenAt = -1;
  writtenBefore = -1;
  /** Whether the instruction that has shut it has run again since. */
  isShutAgain = false;
  private shutPc = 0;

  constructor(public isOpen: boolean) {
    this.hasBeenOpen = isOpen;
  }

  note(isOpen: boolean, by: GateHistory['shutBy'], pc: number, cycle: number): void {
    if (by === 'write') [this.writtenBefore, this.writtenAt] = [this.writtenAt, cycle];
    // An `mret` that leaves it shut takes over from the trap.
    if (!isOpen && (this.isOpen || (by === 'mret' && this.shutBy === 'trap')))
      [this.shutAt, this.shutBy, this.shutPc, this.isShutAgain] = [cycle, by, pc, false];
    else if (!isOpen && by === 'write' && this.shutBy === 'write' && pc === this.shutPc) this.isShutAgain = true;
    if (isOpen && by === 'write' && this.openedAt < 0) this.openedAt = cycle;
    this.isOpen = isOpen;
    this.hasBeenOpen ||= isOpen;
  }
}

/** Notes each change of a gate as it happens, since it may lie seconds back when the interrupt is missed. */
export class GateLog {
  /** The furthest cycle that has been noted. A run that repeats its past changes nothing here. */
  frontier = 0;
  private readonly histories: ReadonlyMap<Gate, GateHistory>;
  private readonly byPlace = new Map<number, Gate[]>();

  constructor(private readonly machine: VirtMachine) {
    const all = Object.values<Gate>(GATES);
    this.histories = new Map(all.map((gate) => [gate, new GateHistory(gate.isOpen(machine))]));
    for (const gate of all)
      for (const place of gate.places) this.byPlace.set(place, [...(this.byPlace.get(place) ?? []), gate]);
  }

  of(gate: Gate): GateHistory {
    return this.histories.get(gate) ?? new GateHistory(false);
  }

  /** Call while the instruction runs, once it has had its effect. */
  accessed(place: number): void {
    const { pc, cycle } = this.machine.hart;
    for (const gate of this.byPlace.get(place) ?? []) this.note(gate, 'write', pc, cycle);
  }

  /** Call after a trap or an `mret`. */
  changedMode(by: 'trap' | 'mret'): void {
    const { previousPc, cycle } = this.machine.hart;
    this.note(GATES.mie, by, previousPc, cycle - 1);
  }

  dropAfter(cycle: number): void {
    if (cycle >= this.frontier) return;
    this.frontier = cycle;
    for (const [gate, history] of this.histories) {
      for (const key of ['openedAt', 'shutAt', 'writtenAt', 'writtenBefore'] as const)
        if (history[key] > cycle) history[key] = -1;
      [history.isOpen, history.isShutAgain] = [gate.isOpen(this.machine), false];
    }
  }

  private note(gate: Gate, by: GateHistory['shutBy'], pc: number, cycle: number): void {
    if (cycle < this.frontier) return;
    this.frontier = cycle;
    this.of(gate).note(gate.isOpen(this.machine), by, pc, cycle);
  }
}
