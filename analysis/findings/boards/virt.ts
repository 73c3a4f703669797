import { modeName } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { LONGEST_POLL_CYCLES } from '../../../emulator/machine/idle';
import type { VirtMachine } from '../../../emulator/machine/machines';
import { kernelRules } from '../kernel';
import { missingFeatures } from '../rules/missing-features';
import { gatesOf, statusOf, VIRT_INTERRUPTS } from '../virt-interrupts';
import type { BoardWatch } from './watch';

/** Those that are enabled, or that the program has set a device up for. */
function interruptsOf(machine: VirtMachine): string[] {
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

export const VIRT_WATCH: BoardWatch<VirtMachine> = {
  rules: [missingFeatures, kernelRules],

  standing(machine, who) {
    const { isAsleep, mode } = machine.hart;
    return [`, where ${who} ${isAsleep ? 'sleeps' : `runs in ${modeName(mode)} mode`}.`, ...interruptsOf(machine)].join(
      ' ',
    );
  },

  endOfIdling({ board, hart }) {
    if (board.keyboard.isOpen) return undefined;
    return board.uart.polledAt > hart.cycle - LONGEST_POLL_CYCLES ? 'input-ended' : 'halted';
  },
};
