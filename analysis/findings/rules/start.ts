import { howToChoose } from '../../../base/board/boards';
import { Op } from '../../../base/isa/instructions';
import { Register } from '../../../base/isa/registers';
import type { Rule, RuleContext } from './rule';

/** A program for another simulator may return from `main`. Here `ra` starts as 0, which is its own first instruction. */
export function start({ machine: { hart, code, image }, map, report }: RuleContext): Rule {
  if (!map.project.standalone || image.entry !== 0) return {};
  code.setProbe(0, true);
  return {
    probed() {
      if (hart.pc !== 0 || hart.instructions === 0) return;
      code.setProbe(0, false);
      const jump = code.instructionAt(hart.previousPc);
      if (hart.justTrapped || jump?.spec.op !== Op.Jalr || jump.rs1 !== Register.Ra || jump.rd !== 0 || hart.traps > 0)
        return;
      const message = `This returns to address 0, since no call has set ra. On the plain board a return from main ends the run: ${howToChoose('plain')}.`;
      report('main-returned', '', 'The program starts over.', {
        address: hart.previousPc,
        cycle: hart.cycle - 1,
        message,
      });
    },
  };
}
