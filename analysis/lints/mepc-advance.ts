import { causeName, isInterrupt } from '../../base/isa/causes';
import { Op } from '../../base/isa/instructions';
import { replaceWith } from '../../base/text/problems';
import { lineBreakAt } from '../../toolchain/assembler/rewrite';
import type { Node } from '../flow/graph';
import { Did } from '../flow/state';
import { isInitial, Location } from '../flow/values';
import type { Lint } from './lint';

/** Swapping keeps t0, so this is right whatever the handler has saved. */
const ADVANCE = ['csrrw t0, mepc, t0', 'addi t0, t0, 4', 'csrrw t0, mepc, t0'];

/** After `ecall`, mepc has to move on by 4. After an interrupt, it must not. */
export const mepcAdvance: Lint = (context) => {
  const unadvanced: { mret: Node; isPlain: boolean }[] = [];
  let everAdvances = false;
  let hasInterrupts = false;
  return {
    instruction(node, { spec }, state, run) {
      const { cause } = run.options;
      if (spec.op !== Op.Mret || cause === undefined || !context.isLiveTrap(run) || state.unsure) return;
      const mepc = state.values[Location.Mepc];
      if (isInterrupt(cause)) {
        hasInterrupts = true;
        const copies = isInitial(mepc, Location.Mepc, mepc.offset) ? [mepc] : [...state.storedValues];
        const advanced = copies.find((value) => isInitial(value, Location.Mepc, 4));
        if (!advanced || copies.some((value) => isInitial(value, Location.Mepc))) return;
        const message = `This advances mepc on the path of the ${causeName(cause)}. The interrupted instruction has not run yet, so it would be skipped. Add 4 only after an ecall.`;
        context.report('mepc-advanced', context.graph.at(advanced.origin) ?? node, message);
        return;
      }
      const isUntouched = isInitial(mepc, Location.Mepc);
      everAdvances ||= !isUntouched && state.somePath(Did.WriteMepc);
      // A call that has found its device not ready may be made to try again on purpose.
      const isPlain =
        state.somePath(0, Did.WriteMepc | Did.PollDevice) || (isUntouched && !state.somePath(Did.PollDevice));
      if (isUntouched || state.somePath(0, Did.WriteMepc)) unadvanced.push({ mret: node, isPlain });
    },
    finish() {
      for (const { mret, isPlain } of unadvanced) {
        if (everAdvances && !(isPlain && context.project.config.edition.hasHandoutCalls)) continue;
        const { head } = mret.statement;
        const text = [...ADVANCE, head.text].join(lineBreakAt(context.program.source, head.start));
        const fix = everAdvances || hasInterrupts ? undefined : replaceWith(head, text, 'Add 4 to mepc');
        context.report(
          'mepc-not-advanced',
          mret,
          'An ecall can reach this mret with mepc still pointing at it, so it would run again, for ever. Add 4 to mepc first.',
          { fix },
        );
      }
    },
  };
};
