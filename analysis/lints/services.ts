import { serviceNumbered, whyNoService } from '../../base/board/plain/services';
import { Op } from '../../base/isa/instructions';
import { serviceNumberIn } from '../flow/explore';
import type { Lint } from './lint';

/** On the plain board, an `ecall` has to ask for a service that there is. */
export const services: Lint = (context) => ({
  instruction(node, { spec }, state, { options: { services: dialect } }) {
    const number = dialect && spec.op === Op.Ecall ? serviceNumberIn(state, dialect) : undefined;
    if (dialect && number !== undefined && !serviceNumbered(number, dialect))
      context.report('unknown-service', node, whyNoService(number, dialect));
  },
});
