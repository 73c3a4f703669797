import { isCall } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { type Node, reachableFrom } from '../flow/graph';
import type { Lint, LintContext } from './lint';

/** A label that is used other than as a target may be jumped to through a register or a CSR. */
function addressTaken({ graph, program: { symbols }, project }: LintContext): Node[] {
  const resets = project.config.edition.resetLabels.flatMap((name) => symbols.find(name) ?? []);
  const taken = symbols.references
    .filter(({ isTarget, symbol }) => !isTarget && symbol.kind !== 'macro')
    .map(({ symbol }) => symbol);
  // Another file may call a global.
  const shared = project.config.dialect.isCourse ? [] : symbols.globals.values();
  return [...taken, ...resets, ...shared].flatMap(({ address }) => graph.at(address) ?? []);
}

export function reachableNodes(context: LintContext): Set<Node> {
  const { graph, flow } = context;
  return reachableFrom([...flow.runs.map(({ options }) => options.entry), ...addressTaken(context)], graph);
}

/** A jump to a computed address, or a table of vectors, can lead anywhere. */
function hasComputedJumps({ graph, flow }: LintContext): boolean {
  const links = new Set(graph.nodes.flatMap(({ instruction }) => (isCall(instruction) ? [instruction?.rd] : [])));
  const isComputed = (node: Node): boolean => {
    const { instruction, statement } = node;
    const loaded = graph.nodes[node.index - 1] as Node | undefined;
    if (
      instruction?.spec.op !== Op.Jalr ||
      statement.words.length > 1 ||
      instruction.rs1 === 1 ||
      links.has(instruction.rs1)
    )
      return false;
    return loaded?.statement.form?.mnemonic !== 'la' || loaded.instruction?.rd !== instruction.rs1;
  };
  return (
    flow.handlers.size > 1 || graph.nodes.some((node) => isComputed(node) || node.statement.form?.mnemonic === 'auipc')
  );
}

/** Padding, data, and a loop that is there in case control ever gets that far. */
const isFiller = (node: Node): boolean =>
  node.statement.form?.mnemonic === 'nop' ||
  node.statement.head.text.startsWith('.') ||
  (node.instruction?.imm === 0 && node.instruction.spec.op === Op.Jal);

export const unreachableCode: Lint = (context) => ({
  finish() {
    const { graph, program } = context;
    if (hasComputedJumps(context)) return;
    const reached = reachableNodes(context);
    const labelled = new Set(program.symbols.labels.map(({ address }) => address | 0));
    // A label that is misspelt where it is used looks unused.
    const mayLackUses = program.problems.some(({ code }) => code === 'undefined-label');
    for (let index = 0; index < graph.nodes.length; index++) {
      const first = graph.nodes[index];
      if (reached.has(first)) continue;
      const isNamed = labelled.has(first.address);
      const belongs = (node: Node | undefined): boolean =>
        node !== undefined && !reached.has(node) && (isNamed || !labelled.has(node.address));
      while (belongs(graph.nodes[index + 1])) index++;
      const dead = graph.nodes.slice(first.index, index + 1);
      if (dead.every(isFiller) || (isNamed && mayLackUses)) continue;
      const options = { through: graph.nodes[index].statement };
      if (isNamed)
        context.report(
          'unused-code',
          first,
          'Nothing leads to this code: no jump, call or address that is in use names its label.',
          options,
        );
      else
        context.report(
          'unreachable-code',
          first,
          'This code can never run: the instruction before it does not go on, and it has no label.',
          options,
        );
    }
  },
});
