import { factsOf } from '../../base/board/boards';
import { Csr } from '../../base/isa/csrs';
import { isDirectJump } from '../../base/isa/encoding';
import { registerName } from '../../base/isa/registers';
import { mayContinue, type Node } from '../flow/graph';
import type { Lint } from './lint';

/** A branch has to be able to go two ways, and a label to lead to an instruction. */
export const branches: Lint = (context) => ({
  finish() {
    const { graph, program, project, flow } = context;
    const end = (program.address + 4 * program.words.length) | 0;
    const last = program.symbols.labels.find(({ address, isData }) => (address | 0) === end && !isData);
    const isEmpty =
      last !== undefined &&
      factsOf(project.config).hasKernel &&
      !project.programs.some((other) => other !== program && (other.address | 0) === end);
    const reportEmpty = (node: Node): void =>
      context.report(
        'empty-label',
        node,
        `No instruction follows the label '${last?.name}', so the machine would stop there. Put its code after it, or a jump to itself.`,
      );
    for (const node of graph.nodes) {
      const { instruction, address } = node;
      if (!instruction || !isDirectJump(instruction)) continue;
      const { spec, rs1, rs2, imm } = instruction;
      if (isEmpty && ((address + imm) | 0) === end) reportEmpty(node);
      else if (spec.format !== 'branch') continue;
      // `beq zero, zero` is a way to write a jump.
      else if (rs1 === rs2 && rs1 !== 0)
        context.report(
          'pointless-branch',
          node,
          `This compares ${registerName(rs1)} with itself, so it is ${mayContinue(node) ? 'never' : 'always'} taken.`,
        );
      else if (imm === 4 && rs1 !== rs2)
        context.report(
          'pointless-branch',
          node,
          'This branch leads to the next instruction, so the same code runs whether it is taken or not. Is a jump for the other case missing?',
        );
    }
    for (const [statement, { csr, value, node }] of flow.csrConstants)
      if (isEmpty && value === end && (csr === Csr.Mtvec || csr === Csr.Mepc))
        reportEmpty(graph.at(statement?.address) ?? node);
  },
});
