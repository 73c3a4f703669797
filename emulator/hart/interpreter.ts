import { Op } from '../../base/isa/instructions';
import { type CodeMemory, DISCARD_REGISTER } from '../memory/code-memory';
import { type DataMemory, isShielded, Page } from '../memory/data-memory';
import type { Hart } from './hart';
import { mulh, mulhsu, mulhu } from './multiply';

/** Why the interpreter returned. After `Unusual`, the instruction at `pc` is due and left to the caller. */
export const enum Exit {
  Done,
  Unusual,
  Spin,
}

/** In `heat`: compiled code can go on from here. */
export const IS_ENTRY = -1;

/** A power of two. */
export const HOT_VISITS = 128;

/**
 * The hot loop. It begins instructions until `budget` cycles have passed, and knows nothing of devices, CSRs or
 * interrupts: the caller picks a budget in which nothing can happen, and takes over at anything but plain work.
 * It counts in `heat` where jumps and branches lead, and ends early at an entry and at each place that has become hot.
 */
// prettier-ignore
export function interpret(
  hart: Hart, code: CodeMemory, operations: Int32Array, memory: DataMemory, firstSlot: number, budget: number,
  heat?: Int32Array,
): Exit {
  const { registers: x, calls } = hart;
  const { operands, addresses } = code;
  const { pool, readable, writable, alignmentMask } = memory;
  let slot = firstSlot | 0;
  let previous = -1;
  let left = budget | 0;
  let accesses = 0;
  let target = 0;
  let exit = Exit.Done;

  run: while (left > 0) {
    const operation = operations[slot];
    const imm = operands[slot];
    const rd = (operation >> 8) & 0xff;
    const a = x[(operation >> 16) & 0xff];
    const b = x[operation >> 24];
    const op: Op = operation & 0xff;
    let next = (slot + 1) | 0;

    plain: {
      switch (op) {
        case Op.Add: x[rd] = a + b; break plain;
        case Op.Sub: x[rd] = a - b; break plain;
        case Op.Sll: x[rd] = a << b; break plain;
        case Op.Slt: x[rd] = a < b ? 1 : 0; break plain;
        case Op.Sltu: x[rd] = a >>> 0 < b >>> 0 ? 1 : 0; break plain;
        case Op.Xor: x[rd] = a ^ b; break plain;
        case Op.Srl: x[rd] = a >>> b; break plain;
        case Op.Sra: x[rd] = a >> b; break plain;
        case Op.Or: x[rd] = a | b; break plain;
        case Op.And: x[rd] = a & b; break plain;

        case Op.Mul: x[rd] = Math.imul(a, b); break plain;
        case Op.Mulh: x[rd] = mulh(a, b); break plain;
        case Op.Mulhsu: x[rd] = mulhsu(a, b); break plain;
        case Op.Mulhu: x[rd] = mulhu(a, b); break plain;
        case Op.Div: x[rd] = b === 0 ? -1 : (a / b) | 0; break plain;
        case Op.Divu: x[rd] = b === 0 ? -1 : ((a >>> 0) / (b >>> 0)) | 0; break plain;
        case Op.Rem: x[rd] = b === 0 ? a : (a % b) | 0; break plain;
        case Op.Remu: x[rd] = b === 0 ? a : ((a >>> 0) % (b >>> 0)) | 0; break plain;

        case Op.Addi: x[rd] = a + imm; break plain;
        case Op.Slti: x[rd] = a < imm ? 1 : 0; break plain;
        case Op.Sltiu: x[rd] = a >>> 0 < imm >>> 0 ? 1 : 0; break plain;
        case Op.Xori: x[rd] = a ^ imm; break plain;
        case Op.Ori: x[rd] = a | imm; break plain;
        case Op.Andi: x[rd] = a & imm; break plain;
        case Op.Slli: x[rd] = a << imm; break plain;
        case Op.Srli: x[rd] = a >>> imm; break plain;
        case Op.Srai: x[rd] = a >> imm; break plain;
        case Op.Lui: case Op.Auipc: x[rd] = imm; break plain;

        case Op.Lb: case Op.Lh: case Op.Lw: case Op.Lbu: case Op.Lhu: {
          const page = readable[(a + imm) >>> Page.Bits];
          const offset = (a + imm) & Page.OffsetMask;
          if (page === 0 || ((offset > Page.Size - 4 || (offset & alignmentMask) !== 0) && op !== Op.Lb && op !== Op.Lbu && (op === Op.Lw || (offset & 1) !== 0))) { exit = Exit.Unusual; break run; }
          const place = (page + offset) | 0;
          if (op === Op.Lw) x[rd] = pool.getInt32(place, true);
          else if (op === Op.Lbu) x[rd] = pool.getUint8(place);
          else if (op === Op.Lb) x[rd] = pool.getInt8(place);
          else x[rd] = op === Op.Lh ? pool.getInt16(place, true) : pool.getUint16(place, true);
          accesses = (accesses + 1) | 0;
          left = (left - 1) | 0;
          break plain;
        }
        case Op.Sb: case Op.Sh: case Op.Sw: {
          let page = writable[(a + imm) >>> Page.Bits];
          const offset = (a + imm) & Page.OffsetMask;
          if (page < 0) page = isShielded(memory.shields[(a + imm) >>> Page.Bits], offset, op === Op.Sw ? 4 : op === Op.Sh ? 2 : 1) ? 0 : -page;
          if (page === 0 || ((offset > Page.Size - 4 || (offset & alignmentMask) !== 0) && op !== Op.Sb && (op === Op.Sw || (offset & 1) !== 0))) { exit = Exit.Unusual; break run; }
          const place = (page + offset) | 0;
          if (op === Op.Sw) pool.setInt32(place, b, true);
          else if (op === Op.Sb) pool.setInt8(place, b);
          else pool.setInt16(place, b, true);
          accesses = (accesses + 1) | 0;
          left = (left - 1) | 0;
          break plain;
        }

        case Op.Beq: if (a === b) next = imm; break;
        case Op.Bne: if (a !== b) next = imm; break;
        case Op.Blt: if (a < b) next = imm; break;
        case Op.Bge: if (a >= b) next = imm; break;
        case Op.Bltu: if (a >>> 0 < b >>> 0) next = imm; break;
        case Op.Bgeu: if (a >>> 0 >= b >>> 0) next = imm; break;
        case Op.Jal:
          next = imm;
          if (rd === DISCARD_REGISTER) break;
          x[rd] = addresses[slot + 1];
          if (calls !== undefined && addresses[next] !== addresses[slot]) calls.enter(addresses[slot], addresses[next]);
          break;
        case Op.Jalr:
          target = (a + imm) & ~1;
          x[rd] = addresses[slot + 1];
          next = code.knownSlotAt(target);
          if (next === slot && x[(operation >> 16) & 0xff] === a) exit = Exit.Spin;
          else if (rd === DISCARD_REGISTER) calls?.leave(target);
          else calls?.enter(addresses[slot], target);
          if (next >= 0 && exit === Exit.Done) break;
          previous = slot;
          slot = next;
          left = (left - 1) | 0;
          break run;
        case Op.Nothing: break plain;

        case Op.Missing: case Op.Spin: case Op.ResetLabel: break run;
        default: exit = Exit.Unusual; break run;
      }
      previous = slot;
      slot = next;
      left = (left - 1) | 0;
      if (heat === undefined || (heat[slot] !== IS_ENTRY && (++heat[slot] & (HOT_VISITS - 1)) !== 0)) continue;
      break run;
    }
    previous = slot;
    slot = next;
    left = (left - 1) | 0;
  }

  hart.cycle += budget - left;
  hart.instructions += budget - left - accesses;
  if (previous >= 0) hart.previousPc = addresses[previous];
  hart.pc = slot < 0 ? target : addresses[slot];
  return slot >= 0 && operations[slot] === Op.Spin ? Exit.Spin : exit;
}
