import { Csr } from '../../../base/isa/csrs';
import { hexWord } from '../../../base/isa/numbers';
import { printable } from '../../../base/support/wording';
import { kernelReason } from '../../causes/kernel/reasons';
import { answerOutside, saying, spotOf, spotsOutward } from '../../causes/kernel/spots';
import type { Rule } from '../rules/rule';
import type { Inquiry } from './inquiry';
import { kernelSymptom } from './symptoms';

const CALLS_CYCLES = 2000;

/** With compressed instructions, a function may begin between two multiples of 4. */
export function handlerAddress(inquiry: Inquiry): Rule {
  const { machine, map, past } = inquiry;
  machine.hart.csrs.writeListeners.push((csr, value) => {
    const handler = csr === Csr.Mtvec && value & 2 ? map.labelAt(value & ~1) : undefined;
    if (handler === undefined) return;
    const { pc, cycle } = machine.hart;
    const address = hexWord(value & ~1);
    inquiry.lookInto('mtvec', () => ({
      code: 'unaligned-handler',
      address: pc,
      cycle: cycle + 1,
      message: kernelSymptom('unaligned-handler', { address }),
      answer: inquiry.explained(cycle, () =>
        answerOutside(
          'cause',
          spotsOutward(past.record(cycle - CALLS_CYCLES, cycle + 1).last, map),
          kernelReason('unaligned-handler', { handler: printable(handler), address }),
          [saying(spotOf({ pc: value & ~1, cycle }, map), kernelReason('align-here'))],
        ),
      ),
    }));
  });
  return {};
}
