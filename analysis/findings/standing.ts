import { Csr } from '../../base/isa/csrs';
import { printable } from '../../base/support/wording';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { ProcessTracker } from '../processes/process-tracker';
import { watchOf } from './boards';

/** Where the machine stands and what it waits for: "at a.s:7 (loop), where fibonacci runs in user mode. …" */
export function describeStanding(machine: Machine, map: SourceMap, { current }: ProcessTracker): string {
  const { isAsleep } = machine.hart;
  const pc = isAsleep ? machine.hart.previousPc : machine.hart.pc;
  const label = map.placeBefore(pc)?.name;
  const who =
    current.flows.length > 1
      ? 'the handler'
      : current.origin.kind === 'boot' && map.programAt(pc)?.isOs
        ? map.project.standalone && !machine.hart.isa.isStandard && machine.hart.csrs.read(Csr.Mtvec) === 0
          ? 'the program'
          : 'the kernel'
        : current.origin.name;
  const where = `at ${map.describe(pc)}${label === undefined || label === map.programAt(pc)?.name ? '' : ` (${printable(label)})`}`;
  return where + watchOf(machine).standing(machine, printable(who));
}
