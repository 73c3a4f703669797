import { type Port, portName } from '../../base/board/course-board';
import { Csr, type CsrField, csrNumbered } from '../../base/isa/csrs';
import { accessesCsr, writesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { listed } from '../../base/support/wording';
import { csrOperand } from '../flow/effects';
import { constantOf, type Value } from '../flow/values';
import type { Lint } from './lint';

const MASKED_CSRS = [Csr.Mie, Csr.Mip, Csr.Mstatus];
const MCAUSE_BITS = (1 << 31) | 0xf;

/** Bits of `mstatus` and `mie` that larger machines have, which portable code sets all the same. */
const FOREIGN_BITS = ~0xfff;

function describeBits(fields: readonly CsrField[]): string {
  return listed(
    fields.map(({ name, mask }) => `${name} is ${hex(mask)}`),
    'and',
  );
}

/** A mask has to name a bit that exists. */
export const masks: Lint = (context) => {
  const { graph, project } = context;
  const nameOf = (port: Port): string => portName(port, project.config.edition);
  const readyPortOf = ({ base, offset }: Value): Port | undefined =>
    offset === 0 && base?.port?.endsWith('ready') ? base.port : undefined;
  return {
    instruction(node, instruction, state) {
      const { spec, rd, rs1, rs2, imm, csr } = instruction;
      if (
        accessesCsr(instruction) &&
        spec.op !== Op.Csrrw &&
        rd === 0 &&
        node.statement.form?.mnemonic !== 'csrr' &&
        constantOf(csrOperand(instruction, state)) === 0 &&
        (spec.format !== 'csr' || rs1 === 0)
      )
        context.report(
          'wrong-mask',
          node,
          `This does nothing: it ${spec.op === Op.Csrrs ? 'sets' : 'clears'} the bits that are 1 in its mask, and the mask is 0. 'csrw' writes a whole value.`,
          { isSure: csr === Csr.Mip },
        );
      if (writesCsr(instruction) && MASKED_CSRS.includes(csr)) {
        const operand = csrOperand(instruction, state, node.address);
        const [bits, target] = [constantOf(operand), csrNumbered(csr)];
        // Writing any such number to mip clears it, which is all that is ever wanted of it.
        if (!bits || !target || bits & (target.writable | FOREIGN_BITS) || (csr === Csr.Mip && spec.op === Op.Csrrw))
          return;
        const meant = target.fields.find(({ mask }) => bits < 32 && mask === 1 << bits);
        const hint = meant
          ? `${meant.name} is bit ${bits}, so its mask is ${hex(meant.mask)}`
          : describeBits(target.fields);
        context.report(
          'wrong-mask',
          node,
          `${bits < 32 ? bits : hex(bits)} names no bit that ${target.name} has: ${hint}.`,
          {
            // Where the CSR is written again, this may be a harmless leftover.
            isSure:
              csr !== Csr.Mstatus &&
              !(csr === Csr.Mie && spec.op !== Op.Csrrc && context.flow.enabledInterrupts & target.writable),
          },
        );
      }
      if (spec.op !== Op.And && spec.op !== Op.Andi && spec.op !== Op.Beq && spec.op !== Op.Bne) return;
      const [a, b] = [state.values[rs1], spec.format === 'immediate' ? { offset: imm } : state.values[rs2]];
      for (const [value, other] of [
        [a, b],
        [b, a],
      ]) {
        const [port, bits] = [readyPortOf(value), constantOf(other)];
        if (bits === undefined) continue;
        if (spec.op === Op.And || spec.op === Op.Andi) {
          if (port && !(bits & 1))
            context.report(
              'wrong-mask',
              node,
              `This keeps only bits that ${nameOf(port)} never sets. The ready bit is bit 0, and its mask is 1.`,
            );
          else if (value.cause === 'whole' && !other.cause && bits !== 0 && !(bits & MCAUSE_BITS))
            context.report(
              'wrong-mask',
              node,
              `This keeps only bits that mcause never has, so the result is always 0. mcause holds a number, and bit 31 for an interrupt.`,
            );
        } else if (port) {
          if (bits >>> 0 > 1) context.report('wrong-mask', node, `${nameOf(port)} is 0 or 1, never ${hex(bits)}.`);
          else
            context.report(
              'unmasked-ready',
              graph.at(value.origin) ?? node,
              `Only bit 0 of ${nameOf(port)} is defined. The others are 0 here, but 'andi' with 1 makes sure.`,
            );
        }
      }
    },
  };
};
