import { Cause } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { isDivision, Op } from '../../base/isa/instructions';
import { replaceWith } from '../../base/text/problems';
import { lineBreakAt } from '../../toolchain/assembler/instructions/rewrite';
import { addressOf, bitsSetIn } from '../flow/effects';
import type { Node } from '../flow/graph';
import { flowOf } from '../flow/program-flow';
import { alternativesOf, constantOf, type Value } from '../flow/values';
import type { Lint, LintContext } from './lint';

/** What `mtime` is at the least when boot code has been able to store to `mtimecmp`. */
const EARLIEST_TIME = 12;

const isNatural = (value: Value): boolean => (constantOf(value) ?? -1) >= 0;

/** The defects that show in the instruction alone, unless its operands are known to be harmless. */
function checkInstructions(
  context: LintContext,
  harmless: ReadonlyMap<Node, boolean>,
  harmful: ReadonlySet<Node>,
): void {
  const { year } = context;
  for (const node of context.graph.nodes) {
    const { instruction, statement } = node;
    const mnemonic = instruction?.spec.mnemonic;
    if (!instruction || harmless.get(node)) continue;
    if (mnemonic === 'srai' && year === 2024) {
      context.report(
        'defect-srai',
        node,
        "The course's 2024 processor shifts zeros in for 'srai', which is wrong for negative numbers. 'sra' with the amount in a register works.",
        { isSure: harmful.has(node) },
      );
    } else if (mnemonic === 'rem' && year <= 2025) {
      const fix = replaceWith(statement.head, 'remu', "Change to 'remu', if no operand is negative");
      context.report(
        'defect-rem',
        node,
        `The course's ${year} processor executes 'rem' as 'remu', which differs for negative numbers.`,
        { fix, isSure: harmful.has(node) },
      );
    } else if (mnemonic === 'fence' && year <= 2025) {
      const fix = replaceWith({ start: statement.head.start, end: statement.syntax.end }, 'nop');
      context.report(
        'defect-fence',
        node,
        `The course's ${year} processor never gets past 'fence'. It does nothing here, so leave it out.`,
        { fix },
      );
    } else if (instruction.spec.op === Op.Csrrc && year === 2024) {
      context.report(
        'defect-csrrc',
        node,
        "The first release of the course's 2024 processor clears CSR bits wrongly. Later ones are right; 'csrw' works on all.",
      );
    }
  }
}

/** Where the course's processors depart from the specification, and a program can be seen to depend on it. */
export const coreDefects: Lint = (context) => {
  const { year, graph, flow, project, program } = context;
  const harmless = new Map<Node, boolean>();
  const harmful = new Set<Node>();
  const compareStores: { node: Node; isPast: boolean }[] = [];
  let setsTime = false;
  const mayBeInterrupted = (): boolean =>
    !program.isOs && flowOf(project.programs[0], project.config).enabledInterrupts !== 0;
  return {
    instruction(node, instruction, state, run) {
      const { spec, rs1, rs2 } = instruction;
      const [a, b] = [state.values[rs1], state.values[rs2]];
      if (spec.op === Op.Srai || spec.op === Op.Rem) {
        harmless.set(node, (harmless.get(node) ?? true) && isNatural(a) && isNatural(b));
        if ([...alternativesOf(a), ...alternativesOf(b)].some((value) => (constantOf(value) ?? 0) < 0))
          harmful.add(node);
      }
      if (year === 2024 && isDivision(spec) && constantOf(b) === 0) {
        context.report(
          'defect-division',
          node,
          "This divides by zero, for which the course's 2024 processor gives 0, unlike the specification and RV Lab.",
        );
      }
      if (bitsSetIn(Csr.Mtvec, instruction, state) & 1) {
        context.report(
          'defect-vectored',
          node,
          "The course's processors ignore the vectored mode, and send every trap to the base address. Tell traps apart by mcause.",
        );
      }
      const port = spec.format === 'store' ? run.effects.portAt(addressOf(instruction, state)) : undefined;
      if (port === 'display_data' && year <= 2025 && mayBeInterrupted()) {
        context.report(
          'defect-repeated-store',
          node,
          `The course's ${year} processor carries out an interrupted store and repeats it after mret, so this character can appear twice.`,
          { isSure: false },
        );
      }
      if (!port?.startsWith('mtime')) return;
      const mret = graph.after(node);
      if (year >= 2025 && port.startsWith('mtimecmp') && mret?.instruction?.spec.op === Op.Mret) {
        const { head } = mret.statement;
        const fix = replaceWith(
          head,
          `nop${lineBreakAt(program.source, head.start)}${head.text}`,
          "Put a 'nop' before the mret",
        );
        context.report(
          'defect-stale-timer',
          node,
          `On the course's ${year} processor, a store to mtimecmp directly before mret can leave one stale timer interrupt.`,
          { fix, isSure: run.options.cause === Cause.Timer },
        );
      }
      if (!run.options.isBoot) return;
      if (port === 'mtimecmp') compareStores.push({ node, isPast: (constantOf(b) ?? -1) >>> 0 <= EARLIEST_TIME });
      else setsTime ||= port !== 'mtimecmph' || constantOf(b) !== 0;
    },
    finish() {
      checkInstructions(context, harmless, harmful);
      if (year !== 2024 || setsTime || !flow.isEnabled(Cause.Timer) || !compareStores.every(({ isPast }) => isPast))
        return;
      for (const { node } of compareStores) {
        context.report(
          'defect-timer-equality',
          node,
          "mtime is past this value already. The course's 2024 timer fires only when the two are equal, so it would never fire. Add to the present mtime.",
        );
      }
    },
  };
};
