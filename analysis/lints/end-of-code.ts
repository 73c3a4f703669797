import { callFor } from '../../base/board/calls';
import { isCall } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { replaceWith } from '../../base/text/problems';
import { lineBreakAt } from '../../toolchain/assembler/instructions/rewrite';
import { mayContinue } from '../flow/graph';
import { constantOf } from '../flow/values';
import type { Lint } from './lint';
import { reachableNodes } from './unreachable-code';

/** No instruction follows a file's last one. */
export const endOfCode: Lint = (context) => {
  const { graph, program, project } = context;
  const end = program.address + 4 * program.words.length;
  const last = graph.nodes.at(-1);
  let isPassed = false;
  let mayExit = false;
  return {
    instruction(node, { spec }, state) {
      if (node === last && spec.op === Op.Ecall)
        mayExit ||=
          (
            callFor(
              project.config.calls,
              state.values.map((value) => constantOf(value) ?? NaN),
            ) ?? { effect: 'ends' }
          ).effect === 'ends';
    },
    fallsThrough(node, state) {
      isPassed ||= node === last && !state.unsure;
    },
    finish() {
      if (!last?.instruction || project.programs.some((other) => other !== program && other.address === end)) return;
      const { op, format } = last.instruction.spec;
      // Whether a branch, a call or a trap comes back takes a run to tell.
      const isPlain = mayContinue(last) && format !== 'branch' && !isCall(last.instruction) && op !== Op.Ecall;
      // A store to `tohost` ends the run too, and data among the code is not meant to run.
      if (program.symbols.find('tohost') || last.statement.head.text.startsWith('.')) return;
      if (mayExit || op === Op.Ebreak || !(isPassed || (isPlain && reachableNodes(context).has(last)))) return;
      const { source, symbols } = program;
      const lineEnd = source.lineSpan(last.statement.line).end;
      const loop = `${source.newline}halt:${lineBreakAt(source, last.statement.head.start)}j halt`;
      const fix =
        symbols.find('halt') || last.statement.unit.file !== source
          ? undefined
          : replaceWith({ start: lineEnd, end: lineEnd }, loop, 'End with a jump to itself');
      context.report(
        'runs-off-end',
        last,
        "Execution can run past the end of the file after this, where there is no instruction. End with a jump, 'ret' or 'mret'.",
        { fix },
      );
    },
  };
};
