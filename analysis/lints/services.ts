import { serviceNumbered, whyNoService } from '../../base/board/services';
import { Op } from '../../base/isa/instructions';
import { serviceNumberIn } from '../flow/explore';
import type { Lint } from './lint';

/** On the plain board, an `ecall` has to ask for a service that there is. */
export const services: Lint = (context) => ({
  instruction(node, { spec }, state, { options: { services: convention } }) {
    const number = convention && spec.op === Op.Ecall ? serviceNumberIn(state, convention) : undefined;
    if (convention && number !== undefined && !serviceNumbered(number, convention))
      context.report('unknown-service', node, whyNoService(number, convention));
  },
});
