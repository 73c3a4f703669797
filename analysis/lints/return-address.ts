import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import type { Lint } from './lint';

/** A function that calls another has to keep its own return address. */
export const returnAddress: Lint = (context) => ({
  instruction(node, { spec, rd, rs1 }, { staleCall }) {
    const call = context.graph.at(staleCall);
    if (!call || spec.op !== Op.Jalr || rd !== 0 || rs1 !== Register.Ra) return;
    const message = `This call overwrites ra, which the return on line ${node.statement.line + 1} still needs: it would come back here instead. Save ra before the call, and load it again after.`;
    context.report('ra-overwritten', call, message);
  },
});
