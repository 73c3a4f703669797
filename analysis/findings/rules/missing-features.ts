import { isLinkedForSbi, VIRT_MAP } from '../../../base/board/virt-board';
import { Cause } from '../../../base/isa/causes';
import { Csr, Mstatus } from '../../../base/isa/csrs';
import { hex } from '../../../base/isa/numbers';
import { Register } from '../../../base/isa/registers';
import type { VirtMachine } from '../../../emulator/machine/machines';
import { missingFeatureOf, NO_SUPERVISOR, wasForSupervisor } from '../explain-trap';
import type { Rule, RuleContext } from './rule';

const WITHOUT_SBI = `The kernel seems to expect firmware, such as OpenSBI, that starts it in supervisor mode and answers its SBI calls. ${NO_SUPERVISOR} Run it in QEMU, or write it for machine mode: link it at ${hex(VIRT_MAP.ram.address)}, use mtvec and the other machine CSRs, and print through the UART.`;

/** Most of the SBI's extensions have their name as their number. */
const SBI_NAMES = ['TIME', 'sPI', 'RFNC', 'HSM', 'SRST', 'PMU', 'DBCN', 'SUSP'];
const [SBI_PUTCHAR, SBI_GETCHAR, SBI_SHUTDOWN, SBI_BASE] = [1, 2, 8, 0x10];

const numberOf = (name: string): number => [...name].reduce((number, letter) => 256 * number + letter.charCodeAt(0), 0);

/** A kernel's own calls have small numbers too, so of those only the ones count that a first kernel makes. */
function isSbiCall(registers: Int32Array): boolean {
  const number = registers[Register.A7];
  if (number === SBI_PUTCHAR) return registers[Register.A0] > 0 && registers[Register.A0] < 256;
  return [SBI_GETCHAR, SBI_SHUTDOWN, SBI_BASE, ...SBI_NAMES.map(numberOf)].includes(number);
}

/** What the trap shows of a kernel that counts on firmware. Such a kernel never sets `mtvec`. */
function signOfSbi(machine: VirtMachine, cause: Cause, isAfterFirmware: boolean): string | undefined {
  const { csrs, registers } = machine.hart;
  if (csrs.read(Csr.Mtvec) !== 0 || (csrs.read(Csr.Mstatus) & Mstatus.Mpp) === 0) return undefined;
  if (cause === Cause.IllegalInstruction && wasForSupervisor(machine))
    return 'This instruction is for supervisor mode, and is illegal here.';
  if (cause !== Cause.MachineEcall) return undefined;
  if (isAfterFirmware) return 'Nothing answers this call of the SBI.';
  return isSbiCall(registers) ? 'This looks like a call of the SBI, and mtvec leads to no handler for it.' : undefined;
}

/** A kernel for QEMU may ask for what this board lacks. It is told so, and not left to fail later. */
export function missingFeatures({ machine, map, raise, report, alarm }: RuleContext<VirtMachine>): Rule {
  const { hart, board, image } = machine;
  // The test suites ask on purpose, to find out what there is.
  if (image.exitAddress !== undefined) return {};
  let askedForSupervisor: { address: number; cycle: number } | undefined;
  const isAfterFirmware = isLinkedForSbi(image.entry, image.data);
  // All else that goes wrong with such a kernel has the same reason.
  const tellOfSbi = (address: number, sign: string): void =>
    alarm({
      code: 'missing-feature',
      address,
      cycle: hart.cycle,
      message: `${sign} ${WITHOUT_SBI}`,
      clue: { kind: 'seen' },
      derails: true,
    });
  board.onVirtio = (): void =>
    report(
      'missing-feature',
      'virtio',
      "This looks for a virtio device. RV Lab's virt board has none, so each slot is empty.",
    );
  hart.csrs.onWish = (wish): void => {
    if (wish === 'paging' && isAfterFirmware && hart.csrs.read(Csr.Mtvec) === 0)
      tellOfSbi(hart.pc, 'This turns paging on, and is ignored.');
    else if (wish === 'paging')
      report('missing-feature', wish, `This turns paging on, and is ignored. ${NO_SUPERVISOR}`);
    else askedForSupervisor = wish && { address: hart.pc, cycle: hart.cycle };
  };
  return {
    forget: () => (askedForSupervisor = undefined),
    trapped(cause) {
      askedForSupervisor = undefined;
      const sign = signOfSbi(machine, cause, isAfterFirmware);
      if (sign !== undefined) return tellOfSbi(hart.previousPc, sign);
      const message =
        cause === Cause.IllegalInstruction && !map.programAt(hart.previousPc)
          ? undefined
          : missingFeatureOf(machine, cause);
      if (message !== undefined) raise('missing-feature', hart.previousPc, message, { kind: 'seen' });
    },
    returned() {
      if (!askedForSupervisor) return;
      const cause = { ...askedForSupervisor, message: `This asks for supervisor mode. ${NO_SUPERVISOR}` };
      report('missing-feature', 'supervisor mode', 'The mret goes on here in user mode instead.', cause);
    },
  };
}
