import { Cause, CAUSE_NAMES, causeName, isInterrupt } from '../../base/isa/causes';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { type Fix, replaceWith } from '../../base/text/problems';
import type { Node } from '../flow/graph';
import type { Lint } from './lint';

interface Comparison {
  readonly value: number;
  readonly origin?: number;
  /** What `mcause` is in the runs that get here. */
  readonly causes: Set<Cause>;
  /** What the compared part of it is, if bits were masked off. */
  readonly parts: Set<number>;
}

const INTERRUPT_BIT = 1 << 31;

/** Exception codes of the specification that this machine never raises may be checked for good measure. */
const isStandardException = (value: number): boolean => value >= 0 && value < 16 && value !== 7;

/** A comparison of `mcause` with a value that it cannot have there. */
export const mcauseComparison: Lint = (context) => {
  const { graph, flow, program } = context;
  const comparisons = new Map<Node, Comparison | 'varies'>();

  const changeTo = ({ origin }: Comparison, value: number): Fix | undefined => {
    const statement = graph.at(origin)?.statement;
    return statement?.form?.mnemonic === 'li' && statement.unit === program.files[0]
      ? replaceWith(statement.syntax.operands[1].expression, hex(value))
      : undefined;
  };
  const compared = new Set<number>();
  const hasMachineEcall = graph.nodes.some(({ instruction }) => instruction?.spec.op === Op.Ecall);

  const judge = (node: Node, comparison: Comparison): void => {
    const { value, causes, parts } = comparison;
    const report = (reason: string, right?: number): void =>
      context.report(
        'impossible-mcause',
        node,
        `mcause cannot be ${value > 0 && value < 100 ? value : hex(value)} here: ${reason}`,
        { fix: right === undefined ? undefined : changeTo(comparison, right) },
      );
    if (parts.size > 0) {
      const isMasked = [...causes].some(isInterrupt) && [...parts].every((part) => part >= 0);
      if (isMasked && value < 0 && CAUSE_NAMES.has(value))
        report(`the interrupt bit has been masked off. Compare with ${value & 0xff}.`, value & 0xff);
      return;
    }

    const meansExternal =
      value === Cause.MachineEcall &&
      flow.isEnabled(Cause.External) &&
      !compared.has(Cause.External) &&
      !hasMachineEcall;
    const isInterruptPath = [...causes].every(isInterrupt) && !compared.has(Cause.UserEcall);
    if (value === 7 || meansExternal || (value === Cause.MachineEcall && isInterruptPath)) {
      report(
        `an interrupt also sets bit 31, so the ${causeName(value | INTERRUPT_BIT)} is ${hex(value | INTERRUPT_BIT)}.`,
        value | INTERRUPT_BIT,
      );
    } else if (!CAUSE_NAMES.has(value) && CAUSE_NAMES.has(value & ~INTERRUPT_BIT) && value !== (3 | INTERRUPT_BIT)) {
      report(
        `only interrupts set bit 31, so the ${causeName(value & ~INTERRUPT_BIT)} is ${value & ~INTERRUPT_BIT}.`,
        value & ~INTERRUPT_BIT,
      );
    } else if (!CAUSE_NAMES.has(value) && !isStandardException(value & ~INTERRUPT_BIT)) {
      report('its values are 2, 3, 8 and 11 for exceptions, and 0x80000007 and 0x8000000b for interrupts.');
    } else if (value === Cause.UserEcall && [...causes].every(isInterrupt)) {
      report('only interrupts get this far.');
    } else if (isInterrupt(value) && CAUSE_NAMES.has(value) && ![...causes].some(isInterrupt)) {
      report('only exceptions get this far.');
    }
  };

  return {
    instruction(node, { spec, rs1, rs2 }, state, { options: { cause } }) {
      if (!program.isOs || (spec.op !== Op.Beq && spec.op !== Op.Bne)) return;
      const [a, b] = state.values[rs1].cause
        ? [state.values[rs1], state.values[rs2]]
        : [state.values[rs2], state.values[rs1]];
      const earlier = comparisons.get(node);
      if (!a.cause && !earlier) return;
      if (
        cause === undefined ||
        !a.cause ||
        b.base ||
        b.cause ||
        earlier === 'varies' ||
        (earlier && earlier.value !== b.offset)
      ) {
        comparisons.set(node, 'varies');
        return;
      }
      const comparison = earlier ?? { value: b.offset, origin: b.origin, causes: new Set(), parts: new Set() };
      comparison.causes.add(cause);
      if (a.cause === 'part') comparison.parts.add(a.offset);
      comparisons.set(node, comparison);
    },
    finish() {
      for (const comparison of comparisons.values()) if (comparison !== 'varies') compared.add(comparison.value);
      for (const [node, comparison] of comparisons) if (comparison !== 'varies') judge(node, comparison);
    },
  };
};
