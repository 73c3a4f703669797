import type { VirtMachine } from '../../../emulator/machine/machines';
import { missingFeatureOf, NO_SUPERVISOR } from '../explain-trap';
import type { Rule, RuleContext } from './rule';

/** A kernel for QEMU may ask for what this board lacks. It is told so, and not left to fail later. */
export function missingFeatures({ machine, raise, report }: RuleContext<VirtMachine>): Rule {
  const { hart, board, image } = machine;
  // The test suites ask on purpose, to find out what there is.
  if (image.exitAddress !== undefined) return {};
  let askedForSupervisor: { address: number; cycle: number } | undefined;
  board.onVirtio = (): void =>
    report(
      'missing-feature',
      'virtio',
      "This looks for a virtio device. RV Lab's virt board has none, so each slot is empty.",
    );
  hart.csrs.onWish = (wish): void => {
    if (wish === 'paging') report('missing-feature', wish, `This turns paging on, and is ignored. ${NO_SUPERVISOR}`);
    else askedForSupervisor = wish && { address: hart.pc, cycle: hart.cycle };
  };
  return {
    forget: () => (askedForSupervisor = undefined),
    trapped(cause) {
      askedForSupervisor = undefined;
      const message = missingFeatureOf(machine, cause);
      if (message !== undefined) raise('missing-feature', hart.previousPc, message, { kind: 'seen' });
    },
    returned() {
      if (!askedForSupervisor) return;
      const cause = { ...askedForSupervisor, message: `This asks for supervisor mode. ${NO_SUPERVISOR}` };
      report('missing-feature', 'supervisor mode', 'The mret goes on here in user mode instead.', cause);
    },
  };
}
