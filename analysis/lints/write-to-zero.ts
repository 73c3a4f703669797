import { registerOf } from '../../toolchain/assembler/instructions/match-form';
import { swapOperands } from '../../toolchain/assembler/instructions/rewrite';
import type { Lint } from './lint';

/** `zero` is a proper destination for jumps, for CSR writes, and for loads that are done for their effect. */
const ONLY_COMPUTES = new Set(['register', 'immediate', 'shift', 'upper']);

export const writeToZero: Lint = (context) => ({
  finish() {
    for (const statement of context.program.code) {
      const { form, values, syntax } = statement;
      if (form?.roles[0] !== 'rd' || values?.[0] !== 0) continue;
      const isNop = values.every((value) => value === 0);
      if (isNop || !(form.mnemonic === 'csrr' || form.steps.every(({ spec }) => ONLY_COMPUTES.has(spec.format))))
        continue;
      const [target, source] = syntax.operands;
      const fix =
        form.mnemonic === 'mv' && registerOf(source) ? swapOperands(context.program.source, target, source) : undefined;
      context.report(
        'write-to-zero',
        statement,
        "This does nothing: the destination comes first, and 'zero' discards what is written to it.",
        { fix },
      );
    }
  },
});
