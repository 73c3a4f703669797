import { Cause, causeName, Interrupt } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { addressOf, bitsSetIn } from '../flow/effects';
import type { Node } from '../flow/graph';
import { constantOf, Location } from '../flow/values';
import type { Lint } from './lint';

/** Boot code enables the interrupt that the handler serves, and lets it in only once a program runs. */
export const enabling: Lint = (context) => {
  const { flow, project, forgottenInterrupt } = context;
  let mask: { node: Node; bits: number } | undefined;
  let global: Node | undefined;
  let mret: Node | undefined;
  let setsCompare = false;
  /** Whether mtimecmp is set to a time that the boot code itself takes to get there. */
  let isComparePast = false;
  let setsTime = false;
  /** Whether MIE and MTIE are both set at a point where the timer is due. */
  let isTimerEarly = false;

  const reportForgotten = (cause: Cause, at: Node): void => {
    const [name, bit] = cause === Cause.Timer ? ['MTIE', Interrupt.Timer] : ['MEIE', Interrupt.External];
    const needs = `The handler serves the ${causeName(cause)}, which needs mie.${name} (${hex(bit)})`;
    if (mask) context.report('wrong-mask', mask.node, `${needs}, but this writes ${hex(mask.bits)}.`);
    else
      context.report(
        'interrupt-not-enabled',
        at,
        `${needs}. Nothing sets that bit${global ? ': this writes mstatus' : ''}.`,
      );
  };

  return {
    instruction(node, instruction, state, { options, effects }) {
      if (!options.isBoot || state.unsure) return;
      const { spec, rs2 } = instruction;
      const [status, enabled] = [Location.Mstatus, Location.Mie].map(
        (location) => constantOf(state.values[location]) ?? 0,
      );
      const bits = bitsSetIn(Csr.Mie, instruction, state);
      if (bits) mask = { node, bits };
      if (bitsSetIn(Csr.Mstatus, instruction, state) & Mstatus.Mie) global = node;
      const port = spec.format === 'store' ? effects.portAt(addressOf(instruction, state)) : undefined;
      const isOpen = (status & Mstatus.Mie) !== 0 && (enabled & Interrupt.Timer) !== 0;
      const stored = constantOf(state.values[rs2]);
      isTimerEarly ||= isOpen && (isComparePast || (!setsCompare && !project.config.edition.timerWaitsForFirstWrite));
      if (port?.startsWith('mtime') && (port !== 'mtimecmph' || stored !== 0)) {
        setsTime ||= port !== 'mtimecmp';
        isComparePast = !setsTime && (stored ?? -1) >>> 0 <= node.index;
        setsCompare = true;
      }
      if (spec.op !== Op.Mret) return;
      mret = node;
      const isLive = enabled & Interrupt.External || (enabled & Interrupt.Timer && !context.hasIdleTimer);
      if (!global || !isLive || !(status & Mstatus.Mie) || (status & Mstatus.Mpp) === Mstatus.Mpp) return;
      const isSure = isTimerEarly;
      context.report(
        'interrupts-in-boot',
        global,
        `With mstatus.MIE set here, an interrupt ${isSure ? 'comes' : 'can come'} before the mret on line ${node.statement.line + 1}, and overwrites mepc. User mode takes interrupts without MIE; set MPIE (0x80), or nothing.`,
        { isSure },
      );
    },
    finish() {
      const at = global ?? mret;
      if (forgottenInterrupt !== undefined && at) reportForgotten(forgottenInterrupt, at);
      else if (
        mask &&
        mask.bits & Interrupt.Timer &&
        mask.bits !== -1 &&
        context.hasIdleTimer &&
        flow.handlers.size > 0
      )
        context.report(
          'timer-not-set',
          mask.node,
          'This enables the timer interrupt, but nothing writes mtimecmp, so the timer never fires.',
        );
    },
  };
};
