import { Cause, causeName, Interrupt, isInterrupt } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { writesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { addressOf, csrOperand } from '../flow/effects';
import type { Run } from '../flow/explore';
import type { Node } from '../flow/graph';
import { constantOf, initialOf } from '../flow/values';
import type { Lint } from './lint';

interface Findings {
  mret?: Node;
  clears?: boolean;
  /** A write to `mip` that leaves the interrupt's bit set. */
  miss?: { node: Node; bits: number };
  disables?: boolean;
  movesTimer?: boolean;
}

const bitOf = ({ options }: Run): Interrupt => (options.cause === Cause.Timer ? Interrupt.Timer : Interrupt.External);

/** An interrupt comes back at once unless its handler takes away the request. */
export const interruptSource: Lint = (context) => {
  const runs = new Map<Run, Findings>();
  return {
    instruction(node, instruction, state, run) {
      if (!isInterrupt(run.options.cause ?? 0) || !context.isLiveTrap(run)) return;
      const found = runs.get(run) ?? {};
      runs.set(run, found);
      const { spec, csr, rs2 } = instruction;
      if (spec.op === Op.Mret) found.mret ??= node;
      if (csr === Csr.Mip && instruction.rd === 0 && (spec.op === Op.Csrrs || !writesCsr(instruction)))
        found.miss ??= { node, bits: 0 };
      if (writesCsr(instruction) && spec.op !== Op.Csrrs) {
        const bits = constantOf(csrOperand(instruction, state));
        const mayClear = bits === undefined || ((bits & bitOf(run)) !== 0) === (spec.op === Op.Csrrc);
        found.clears ||= mayClear && csr === Csr.Mip;
        if (!mayClear && csr === Csr.Mip) found.miss ??= { node, bits };
        found.disables ||= mayClear && csr === Csr.Mie;
      }
      if (spec.format === 'store') {
        const address = addressOf(instruction, state);
        const isSaving = initialOf(state.values[rs2]) !== undefined;
        found.movesTimer ||=
          run.effects.portAt(address)?.startsWith('mtime') ?? (run.effects.mayBeDevice(address) && !isSaving);
      }
    },
    finish() {
      for (const [run, { mret, clears, miss, disables, movesTimer }] of runs) {
        if (!mret || disables || !run.isComplete || context.misrouted.has(run.options.cause)) continue;
        const [bit, cause] = [bitOf(run), causeName(run.options.cause ?? 0)];
        const name = bit === Interrupt.Timer ? 'MTIP' : 'MEIP';
        if (
          !clears &&
          !context.marks.some(({ address }) => address === miss?.node.address) &&
          context.project.config.edition.latchedInterrupts & bit
        ) {
          const fault = miss
            ? `This ${miss.node.instruction?.spec.op === Op.Csrrc ? `clears ${hex(miss.bits)}` : 'changes mip'}, but leaves mip.${name} (${hex(bit)}) set`
            : `The handler never clears mip.${name}`;
          const message = `${fault} after the ${cause}, so ${miss ? 'the handler' : 'it'} is entered again at once. In the ${context.year} edition the bit stays set until it is written, as by 'csrw mip, zero'.`;
          context.report('mip-not-cleared', miss?.node ?? mret, message, { topic: name });
        }
        if (bit === Interrupt.Timer && !movesTimer) {
          context.report(
            'timer-not-moved',
            mret,
            'The handler never stores to mtimecmp or mtime after the timer interrupt, so no next turn is timed. Set mtimecmp to mtime plus the length of a turn.',
          );
        }
      }
    },
  };
};
