import { Csr } from '../../base/isa/csrs';
import { decode } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { Register, registerName } from '../../base/isa/registers';
import { replaceWith } from '../../base/text/problems';
import type { Node } from '../flow/graph';
import { alternativesOf, initialOf, isInitial, Location, type Value } from '../flow/values';
import type { Lint } from './lint';

const isArgument = (register: number): boolean => register >= Register.A0 && register <= Register.A7;

/** A handler cannot trust the program's `ra` and `sp`, and goes back by `mepc` and `mret` alone. */
export const programState: Lint = (context) => {
  const { graph, flow, project, program } = context;
  const stackStores: { node: Node; sp: Value }[] = [];
  let bootSetsStack = false;

  const checkJump = (node: Node, target: Value): void => {
    const owner = initialOf(target);
    if (owner !== Register.Ra && owner !== Location.Mepc) return;
    const { head, syntax } = node.statement;
    const effect =
      owner === Register.Ra ? 'This jumps to whatever the program had in ra' : 'This jumps back to the program';
    context.report('handler-without-mret', node, `${effect}, and stays in machine mode. A handler ends with 'mret'.`, {
      fix: replaceWith({ start: head.start, end: syntax.end }, 'mret'),
    });
  };

  return {
    instruction(node, instruction, state, { options }) {
      const { spec, rd, rs1, csr } = instruction;
      const { values } = state;
      if (options.isBoot && spec.op === Op.Mret) bootSetsStack ||= !isInitial(values[Register.Sp], Register.Sp);
      if (options.cause === undefined || state.unsure) return;
      if (spec.op === Op.Jalr && rd === 0) checkJump(node, values[rs1]);
      if (spec.format === 'store' && initialOf(values[rs1]) === Register.Sp && flow.startsUserMode)
        stackStores.push({ node, sp: values[rs1] });
      if (spec.op !== Op.Csrrw || csr !== Csr.Mepc || rd !== 0) return;
      const owner = alternativesOf(values[rs1])
        .map(initialOf)
        .find((location) => location !== undefined && location < 32 && !isArgument(location));
      if (owner !== undefined)
        context.report(
          'mepc-from-register',
          node,
          `This sets mepc from the program's own ${registerName(owner)}, which says nothing about where the trap came. That address is in mepc.`,
          // A register that is only the program's on some path may be guarded by a test that the analysis cannot follow.
          { isSure: owner === Register.Ra || initialOf(values[rs1]) === owner },
        );
    },
    finish() {
      const first = stackStores.sort((a, b) => a.node.index - b.node.index).at(0);
      // A stack that the kernel has handed to the program is the kernel's to use.
      if (!first || bootSetsStack || project.programs.length === 1) return;
      const isSetUp = project.programs.some(
        (other) =>
          other !== program &&
          other.words.some((word) => decode(word)?.rd === Register.Sp && decode(word)?.rs1 !== Register.Sp),
      );
      context.report(
        'user-stack',
        graph.at(first.sp.origin) ?? first.node,
        `The handler stores through sp, which belongs to the program and ${isSetUp ? 'may point anywhere' : 'has never been set up'}. Keep registers in the kernel's own memory.`,
        { isSure: !isSetUp },
      );
    },
  };
};
