import { Cause, causeName, isInterrupt } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { type Instruction, isCall, isDirectJump, isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { replaceWith } from '../../base/text/problems';
import { lineBreakAt } from '../../toolchain/assembler/instructions/rewrite';
import { csrOperand } from '../flow/effects';
import { outcomeOf } from '../flow/explore';
import { leadingTo, type Node, reachableFrom } from '../flow/graph';
import { Destination, Did, type State } from '../flow/state';
import { initialOf, isInitial, Location } from '../flow/values';
import type { Lint } from './lint';

/** Swapping keeps t0, so this is right whatever the handler has saved. */
const ADVANCE = ['csrrw t0, mepc, t0', 'addi t0, t0, 4', 'csrrw t0, mepc, t0'];

/** After `ecall`, mepc has to move on by 4. After an interrupt, it must not. */
export const mepcAdvance: Lint = (context) => {
  const unadvanced: { mret: Node; isPlain: boolean }[] = [];
  let everAdvances = false;
  let hasInterrupts = false;
  /** In the run of `ecall`: the writes that advance mepc, and the jumps that are made before any has. */
  const advances = new Set<Node>();
  const earlyJumps = new Set<Node>();
  let undoing: Node | undefined;

  const noteEcallStep = (node: Node, instruction: Instruction, state: State): void => {
    const isUnadvanced = state.destination === Destination.Trap;
    if (instruction.csr === Csr.Mepc && instruction.spec.op === Op.Csrrw) {
      const written = csrOperand(instruction, state);
      if (isInitial(written, Location.Mepc, 4)) advances.add(node);
      else if (
        isInitial(written, Location.Mepc) &&
        state.destination === Destination.AfterTrap &&
        !state.somePath(Did.PollDevice)
      )
        undoing ??= node;
      else if (
        initialOf(written) === Location.Mepc &&
        written.offset !== 0 &&
        !state.somePath(Did.PollDevice) &&
        (isUnadvanced || written.offset > 0)
      )
        context.report(
          'mepc-not-advanced',
          context.graph.at(written.origin) ?? node,
          `With this, mepc has moved by ${written.offset} after an ecall, but the next instruction is 4 bytes on.`,
          { isSure: written.offset !== 8 || !isUnadvanced },
        );
    }
    const isJumping =
      isDirectJump(instruction) && !isCall(instruction) && (isJump(instruction) || outcomeOf(instruction, state) !== 0);
    if (isJumping && isUnadvanced && !state.somePath(Did.PollDevice)) earlyJumps.add(node);
  };

  /** Reports the jumps from where the advance is still ahead, or will never come, to where it is behind. Gives where they lead. */
  const reportWaysRound = (mrets: readonly Node[]): Set<Node> => {
    const { graph } = context;
    const behind = reachableFrom(
      [...advances].map((node) => graph.after(node)),
      graph,
      false,
    );
    const mretOf = leadingTo(mrets, graph, false);
    const targets: Node[] = [];
    for (const jump of earlyJumps) {
      const target = graph.targetOf(jump);
      const mret = target && mretOf.get(target);
      if (!mret || !behind.has(target) || behind.has(jump)) continue;
      targets.push(target);
      context.report(
        'mepc-not-advanced',
        jump,
        `This goes round the code that advances mepc, so after the mret on line ${mret.statement.line + 1} the ecall would run again, for ever.`,
      );
    }
    return reachableFrom(targets, graph, false);
  };

  return {
    instruction(node, instruction, state, run) {
      const { cause } = run.options;
      if (cause === undefined || !context.isLiveTrap(run) || state.unsure) return;
      if (cause === Cause.UserEcall) noteEcallStep(node, instruction, state);
      if (instruction.spec.op !== Op.Mret) return;
      const mepc = state.values[Location.Mepc];
      if (isInterrupt(cause)) {
        hasInterrupts = true;
        const copies = isInitial(mepc, Location.Mepc, mepc.offset) ? [mepc] : [...state.storedValues];
        const advanced = copies.find((value) => isInitial(value, Location.Mepc, 4));
        if (!advanced || copies.some((value) => isInitial(value, Location.Mepc))) return;
        const message = `This advances mepc on the path of the ${causeName(cause)}. The interrupted instruction has not run yet, so it would be skipped. Add 4 only after an ecall.`;
        context.report('mepc-advanced', context.graph.at(advanced.origin) ?? node, message);
        return;
      }
      const isUntouched = isInitial(mepc, Location.Mepc);
      everAdvances ||= !isUntouched && state.somePath(Did.WriteMepc);
      // A call that has found its device not ready may be made to try again on purpose.
      const isPlain =
        state.somePath(0, Did.WriteMepc | Did.PollDevice) || (isUntouched && !state.somePath(Did.PollDevice));
      if (isUntouched || state.somePath(0, Did.WriteMepc)) unadvanced.push({ mret: node, isPlain });
    },
    finish() {
      if (undoing && unadvanced.length > 0)
        return context.report(
          'mepc-not-advanced',
          undoing,
          'This puts the old mepc back after it has been advanced, so the ecall would run again, for ever.',
        );
      const mrets = unadvanced
        .filter(({ isPlain }) => !everAdvances || (isPlain && context.project.config.edition.hasHandoutCalls))
        .map(({ mret }) => mret);
      if (mrets.length === 0 || context.misrouted.has(Cause.UserEcall)) return;
      const explained = reportWaysRound(mrets);
      for (const mret of mrets) {
        if (explained.has(mret)) continue;
        const { head } = mret.statement;
        const text = [...ADVANCE, head.text].join(lineBreakAt(context.program.source, head.start));
        const fix = everAdvances || hasInterrupts ? undefined : replaceWith(head, text, 'Add 4 to mepc');
        context.report(
          'mepc-not-advanced',
          mret,
          'An ecall can reach this mret with mepc still pointing at it, so it would run again, for ever. Add 4 to mepc first.',
          { fix },
        );
      }
    },
  };
};
