import { Mode } from '../../base/isa/causes';
import { accessesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { csrViolation } from '../../emulator/hart/system-instructions';
import { flowOf } from '../flow/program-flow';
import type { Lint } from './lint';

/** User mode may neither touch the machine's CSRs nor return from a trap. */
export const privilege: Lint = (context) => ({
  finish() {
    const { program, project, graph, year } = context;
    if (program.isOs) return;
    const offenders = graph.nodes.filter(
      ({ instruction }) =>
        instruction &&
        (instruction.spec.op === Op.Mret || (accessesCsr(instruction) && csrViolation(instruction, Mode.User))),
    );
    const os = project.programs.find(({ isOs }) => isOs);
    if (offenders.length === 0 || (os && flowOf(os, project.config).keepsMachineMode)) return;
    for (const node of offenders) {
      const lenient =
        year === 2024 && node.instruction?.spec.op !== Op.Mret
          ? " The course's 2024 processor wrongly lets it pass."
          : '';
      context.report(
        'privileged-instruction',
        node,
        `A user program runs in user mode, where this is an illegal instruction. Ask the OS with 'ecall' instead.${lenient}`,
      );
    }
  },
});
