import { followsConfig, howToChoose } from '../../base/board/boards';
import { isCall } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import { printable } from '../../base/support/wording';
import { calledLabel } from '../../toolchain/project/called-label';
import { entryLabelOf } from '../../toolchain/project/entry-point';
import type { Node } from '../flow/graph';
import { isInitial } from '../flow/values';
import type { Lint } from './lint';

/** A function that calls another has to keep its own return address, and must not run on into the one that it has called. */
export const returnAddress: Lint = (context) => {
  const { graph, program, project } = context;
  const returns = new Map<Node, Node>();
  /** By the call: where its caller runs on into a function. */
  const falls = new Map<Node, Node>();
  const functions = new Set(graph.nodes.flatMap((node) => (isCall(node.instruction) && graph.targetOf(node)) || []));
  const main = project.standalone && followsConfig(project.config) ? entryLabelOf(program) : undefined;
  return {
    instruction(node, { spec, rd, rs1 }, { staleCall, values, unsure }, { options }) {
      if (spec.op !== Op.Jalr || rd !== 0 || rs1 !== Register.Ra) return;
      const call = graph.at(staleCall);
      if (call && !returns.has(call)) returns.set(call, node);
      if (
        main &&
        options.isBoot &&
        !unsure &&
        node.address >= main.address &&
        isInitial(values[Register.Ra], Register.Ra)
      )
        context.report(
          'main-returns',
          node,
          `Nothing has called ${main.name}, so this goes to address 0 and the program starts over. On the plain board it ends the run: ${howToChoose('plain')}.`,
        );
    },
    fallsThrough(node, { staleCall }, { options }) {
      const [call, next] = [graph.at(staleCall), graph.after(node)];
      if (options.services && call && next && functions.has(next)) falls.set(call, node);
    },
    finish() {
      for (const [call, node] of returns) {
        const fall = falls.get(call);
        const labels = program.symbols.labels.filter(({ address }) => fall && address === fall.address + 4);
        const name = calledLabel(program, labels, call.address)?.name;
        if (fall)
          context.report(
            'runs-into-function',
            fall,
            `After this the program runs on into ${printable(name ?? 'a function')}, whose return on line ${node.statement.line + 1} then leads back here. End with the exit service, or with 'ret'.`,
          );
        else
          context.report(
            'ra-overwritten',
            call,
            `This call overwrites ra, which the return on line ${node.statement.line + 1} still needs: it would come back here instead. Save ra before the call, and load it again after.`,
          );
      }
    },
  };
};
