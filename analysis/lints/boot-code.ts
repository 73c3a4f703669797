import { Interrupt } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { Op } from '../../base/isa/instructions';
import { bitsSetIn } from '../flow/effects';
import { isInitial, Location } from '../flow/values';
import type { Lint } from './lint';

/** Boot code has to set up what its `mret` and the first trap rely on, and must not run into the handler. */
export const bootCode: Lint = (context) => {
  const { graph, flow } = context;
  const mentionsMtvec = context.program.code.some(({ syntax }) =>
    syntax.rest.some(({ text }) => /^mtvec$/i.test(text)),
  );
  const setsMtvec = mentionsMtvec || graph.nodes.some(({ instruction }) => instruction?.csr === Csr.Mtvec);
  return {
    instruction(node, instruction, state, { options }) {
      if (!options.isBoot || state.unsure) return;
      const { spec } = instruction;
      if (spec.op === Op.Mret && isInitial(state.values[Location.Mepc], Location.Mepc)) {
        context.report(
          'mepc-unset',
          node,
          "mepc has not been set, so this mret goes to address 0. Write the user program's address to it first, with 'la' and 'csrw mepc'.",
        );
      }
      if (spec.op === Op.Mret && isInitial(state.values[Location.Mtvec], Location.Mtvec)) {
        context.report(
          'mtvec-unset',
          node,
          "mtvec has not been set, so a trap after this mret goes to address 0. Write the handler's address to it first, with 'la' and 'csrw mtvec'.",
        );
      }
      if (!setsMtvec && bitsSetIn(Csr.Mie, instruction, state) & (Interrupt.Timer | Interrupt.External)) {
        context.report(
          'interrupts-without-handler',
          node,
          'This enables interrupts, but nothing writes a handler to mtvec, so an interrupt would go to address 0.',
        );
      }
    },
    fallsThrough(node, state, { options }) {
      const next = graph.after(node);
      if (!options.isBoot || state.unsure || !node.instruction || !next || !flow.handlers.has(next)) return;
      context.report(
        'falls-into-handler',
        node,
        `The boot code runs on into the trap handler on line ${next.statement.line + 1}. End it with 'mret' or a jump.`,
      );
    },
  };
};
