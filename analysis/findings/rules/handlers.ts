import { Mode } from '../../../base/isa/causes';
import type { Instruction } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { hex } from '../../../base/isa/numbers';
import { Register } from '../../../base/isa/registers';
import { trapName } from '../../causes/recording/narrate';
import type { Flow } from '../../processes/process';
import { symptom } from '../symptoms';
import type { Rule, RuleContext } from './rule';

/** An instruction that has behaved this often is taken to be sound, and runs at full speed from then on. */
const LOOKS = 3;
const MAX_PROBES = 256;

/** A frame lies this close to the stack pointer. */
const LARGEST_FRAME = 512;

/** A handler leaves by `mret`, and keeps off the program's stack. */
export function handlers({ machine, map, tracker, raise }: RuleContext): Rule {
  const { hart, code } = machine;
  const looksLeft = new Map<number, number>();
  let isArmed = false;

  const isOfInterest = ({ spec, rd, rs1 }: Instruction): boolean =>
    (spec.op === Op.Jalr && rd === 0) || (spec.format === 'store' && rs1 === Register.Sp);

  const checkJump = ({ rs1, imm }: Instruction, trapped: Flow): void => {
    const target = (hart.registers[rs1] + imm) & ~1;
    if (
      map.programAt(target)?.isOs &&
      (target !== machine.image.entry || trapped.registers[rs1] !== hart.registers[rs1])
    )
      return;
    const where =
      target === machine.image.entry ? 'the boot code' : map.programAt(target) ? map.describe(target) : hex(target);
    raise(
      'handler-left-by-jump',
      hart.pc,
      symptom('handler-left-by-jump', { trap: trapName(trapped.cause), place: where }),
      { kind: 'destination' },
      -1,
    );
  };

  const checkStore = ({ imm }: Instruction, trapped: Flow): void => {
    const [own, given] = [trapped.registers, tracker.current.origin.startRegisters].map(
      (registers) => registers[Register.Sp],
    );
    const sp = hart.registers[Register.Sp];
    // A stack that the kernel has handed to the program is the kernel's to use, and so is a compiled program's.
    if (
      Math.abs((sp - own) | 0) > LARGEST_FRAME ||
      (own === given && own !== 0) ||
      map.programAt(trapped.pc)?.source.bytes
    )
      return;
    raise(
      'user-stack',
      hart.pc,
      symptom('user-stack', { sp: hex(own), trap: trapName(trapped.cause), address: hex(sp + imm) }),
      { kind: 'stack' },
    );
  };

  return {
    trapped() {
      if (isArmed || map.project.programs.length === 1) return;
      isArmed = true;
      for (const address of code
        .addressesWhere(isOfInterest)
        .filter((at) => map.programAt(at)?.isOs)
        .slice(0, MAX_PROBES)) {
        looksLeft.set(address, LOOKS);
        code.setProbe(address, true);
      }
    },
    probed() {
      const [looks, instruction] = [looksLeft.get(hart.pc), code.instructionAt(hart.pc)];
      if (!looks || !instruction) return;
      looksLeft.set(hart.pc, looks - 1);
      if (looks === 1) code.setProbe(hart.pc, false);
      const { flows } = tracker.current;
      if (flows.length !== 2 || flows[0].mode !== Mode.User || map.programAt(flows[0].pc)?.isOs) return;
      if (instruction.spec.op === Op.Jalr) checkJump(instruction, flows[0]);
      else checkStore(instruction, flows[0]);
    },
  };
}
