import type { Instruction } from '../../base/isa/encoding';
import { accessesMemory, accessSize } from '../../base/isa/instructions';
import { Page } from '../memory/data-memory';
import { At } from './arena';
import type { Block } from './blocks';
import type { Context } from './context';
import { Caution } from './source';
import { COUNTERPART } from './translate';
import { Wasm } from './wasm';

/** Accesses through one register share one check if they lie this close, as in a stack frame. */
const WIDEST_WINDOW = 256;

/** The offsets from a register that have been found to be plain memory, until the instruction `last`. */
interface Window {
  readonly base: number;
  readonly slots: number[];
  low: number;
  high: number;
  last: number;
  isWritten: boolean;
  /** The offset `low` lies in the arena at the value of this local, plus `at`. */
  place: number;
  at: number;
}

/** Makes the code between the two calls give up the instructions in `slots` if what it pushes is not 0. */
export interface Guard {
  begin(slots: readonly number[]): void;
  leaveIf(): void;
  end(): void;
}

/** Writes the loads and stores of one block. */
export class AccessWriter {
  /** By their place in `Context.places`. */
  private readonly windows: Window[] = [];

  constructor(
    private readonly context: Context,
    private readonly block: Block,
    private readonly guard: Guard,
  ) {}

  write(index: number): void {
    const { out, registers, checksAlignment } = this.context;
    const { spec, rd, rs1, rs2, imm } = this.block.instructions[index];
    const slot = this.block.slots[index];
    if (checksAlignment && accessSize(spec) > 1) {
      this.guard.begin([slot]);
      registers
        .push(rs1)
        .by(Wasm.Add, imm)
        .by(Wasm.And, accessSize(spec) - 1);
      this.guard.leaveIf();
      this.guard.end();
    }
    const window = this.windows.find(({ last, slots }) => last >= index && slots.includes(slot)) ?? this.open(index);
    out.get(window.place);
    if (spec.format === 'store') registers.push(rs2);
    out.access(COUNTERPART[spec.op] as Wasm, window.at + imm - window.low);
    if (spec.format === 'load') registers.pop(rd);
  }

  private cautionAt(index: number): Caution {
    return this.context.source.cautions[this.block.slots[index]];
  }

  private windowFrom(first: number): Window {
    const { instructions, slots } = this.block;
    const { rs1: base, imm: start } = instructions[first];
    const window: Window = {
      base,
      slots: [],
      low: start,
      high: start,
      last: first,
      isWritten: false,
      place: 0,
      at: At.Pool,
    };
    for (let index = first; index < instructions.length; index++) {
      const { spec, rd, rs1, imm }: Instruction = instructions[index];
      if (rs1 === base && accessesMemory(spec)) {
        const low = Math.min(window.low, imm);
        const high = Math.max(window.high, imm + accessSize(spec));
        if (high - low > WIDEST_WINDOW || (index > first && this.cautionAt(index) === Caution.Single)) break;
        window.low = low;
        window.high = high;
        window.last = index;
        window.isWritten ||= spec.format === 'store';
        window.slots.push(slots[index]);
        if (this.cautionAt(index) === Caution.Single) break;
      }
      if (rd === base && base !== 0) break;
    }
    return window;
  }

  private open(index: number): Window {
    const { out, registers, places, flat } = this.context;
    const window = this.windowFrom(index);
    let free = this.windows.findIndex(({ last }) => last < index);
    if (free < 0) free = this.windows.length;
    this.windows[free] = window;
    window.place = places[free] ??= out.newLocal();
    this.guard.begin(window.slots);
    registers.push(window.base);
    if (flat && !window.isWritten && this.cautionAt(index) === Caution.Flat) {
      window.at = flat.at;
      out
        .by(Wasm.Add, window.low - flat.start)
        .tee(window.place)
        .by(Wasm.GtU, flat.bytes - (window.high - window.low));
      this.guard.leaveIf();
    } else this.lookUp(window, window.isWritten && this.cautionAt(index) === Caution.Single);
    this.guard.end();
    return window;
  }

  /** Takes the base address from the stack. */
  private lookUp({ low, high, place, isWritten }: Window, passesShield: boolean): void {
    const { out, scratch } = this.context;
    const { guard } = this;
    out
      .by(Wasm.Add, low)
      .tee(scratch)
      .by(Wasm.ShrU, Page.Bits - 2);
    out.by(Wasm.And, ~3).access(Wasm.Load, isWritten ? At.Writable : At.Readable);
    out.tee(place).by(passesShield ? Wasm.Eq : Wasm.LeS, 0);
    guard.leaveIf();
    if (passesShield) {
      out.get(place).by(Wasm.LtS, 0).open(Wasm.If);
      out.constant(0).get(place).op(Wasm.Sub).set(place).close();
      for (const [half, comparison, end] of [
        [0, Wasm.GtU, high - low],
        [2, Wasm.LtU, 0],
      ]) {
        out.get(scratch).by(Wasm.And, Page.OffsetMask).by(Wasm.Add, end).get(scratch);
        out
          .by(Wasm.ShrU, Page.Bits)
          .by(Wasm.Shl, 2)
          .access(Wasm.Load16U, At.Shields + half)
          .op(comparison);
      }
      out.op(Wasm.And);
      guard.leaveIf();
    }
    out.get(scratch).by(Wasm.And, Page.OffsetMask).tee(scratch).get(place).op(Wasm.Add).set(place);
    if (high - low === 1) return;
    out.get(scratch).by(Wasm.GtU, Page.Size - (high - low));
    guard.leaveIf();
  }
}
