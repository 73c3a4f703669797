import { isInterrupt } from '../../base/isa/causes';
import { isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { registerName, REGISTERS } from '../../base/isa/registers';
import type { Node } from '../flow/graph';
import type { State } from '../flow/state';
import { initialOf, isInitial, isSame, Location, type Value } from '../flow/values';
import type { Lint, LintContext } from './lint';

/** With fewer registers than this loaded before `mret`, it is not plain that a whole control block is restored. */
const LEAST_FOR_A_BLOCK = 20;

const slotName = ({ base, offset }: Value): string => (base ? `offset ${offset}` : `address ${hex(offset)}`);

class Return {
  constructor(
    private readonly context: LintContext,
    private readonly mret: Node,
    private readonly state: State,
  ) {}

  /** The interrupted code goes on, so each register has to be what it was. */
  checkSame(registers: readonly number[]): void {
    const { values, savedAt, dirty } = this.state;
    for (const register of registers) {
      const value = values[register];
      const owner = initialOf(value);
      const [slot, from] = [savedAt[register], value.base?.kind === 'loaded' ? value.base.from : undefined];
      const isLoaded = this.context.graph.at(value.origin)?.instruction?.spec.op === Op.Lw;
      if (
        owner !== undefined &&
        owner !== register &&
        owner < 32 &&
        value.offset === 0 &&
        isLoaded &&
        !this.isUsed(value, register)
      ) {
        const where = slot ? `, and ${registerName(register)} was saved at ${slotName(slot)}` : '';
        this.wrongSlot(register, value, `that slot holds ${registerName(owner)}${where}`);
      } else if (slot && from && from.base === slot.base && !isSame(from, slot) && !this.isUsed(value, register)) {
        this.wrongSlot(register, value, `it was saved at ${slotName(slot)}, not at ${slotName(from)}`);
      } else if (dirty & (1 << register) || (slot && from && from.base === slot.base && !isSame(from, slot))) {
        const advice = slot ? `Load it from ${slotName(slot)} first.` : 'Put back what it held at the trap.';
        this.unrestored(register, `This mret can be reached with ${registerName(register)} changed. ${advice}`);
      }
    }
  }

  /** Another process goes on, so each register has to come from its control block, laid out like the one that was saved. */
  checkSwitched(registers: readonly number[]): void {
    const { values, savedAt, dirty } = this.state;
    const loads = registers.flatMap((register) => {
      const [slot, from] = [
        savedAt[register],
        values[register].base?.kind === 'loaded' ? values[register].base.from : undefined,
      ];
      return from
        ? [{ register, slot, from, shift: slot && `${slot.base?.id} ${from.base?.id} ${from.offset - slot.offset}` }]
        : [];
    });
    if (loads.length < LEAST_FOR_A_BLOCK) return;
    for (const register of registers) {
      const owner = initialOf(values[register]);
      if (owner === register || (dirty & (1 << register) && owner !== Location.Mscratch)) {
        this.unrestored(
          register,
          `This mret switches to another process, but ${registerName(register)} is not loaded for it as the other registers are.`,
        );
      }
    }
    const usual = loads.find(
      ({ shift }) => shift && loads.filter((load) => load.shift === shift).length >= LEAST_FOR_A_BLOCK,
    );
    if (!usual?.slot) return;
    for (const { register, slot, from, shift } of loads) {
      if (!slot || slot.base !== usual.slot.base || from.base !== usual.from.base) continue;
      const sharer = loads.find((load) => load.register < register && isSame(load.slot, slot));
      const expected = { base: from.base, offset: slot.offset + usual.from.offset - usual.slot.offset };
      if (shift !== usual.shift)
        this.wrongSlot(
          register,
          values[register],
          `going by where it is saved, it belongs at ${slotName(expected)}, not at ${slotName(from)}`,
        );
      else if (sharer && sharer.shift === shift)
        this.wrongSlot(register, values[register], `${registerName(sharer.register)} is saved in the same slot`);
    }
  }

  /** A load whose result is worked with is no attempt to restore the register. */
  private isUsed({ origin }: Value, register: number): boolean {
    const { graph } = this.context;
    const load = graph.at(origin);
    if (load?.instruction?.spec.op !== Op.Lw) return true;
    for (let node = graph.after(load); node?.instruction && node !== this.mret; node = graph.after(node)) {
      const { rs1, rs2, spec } = node.instruction;
      if (rs1 === register || rs2 === register) return true;
      if (isJump(node.instruction) || spec.op === Op.Mret) break;
    }
    return false;
  }

  private wrongSlot(register: number, { origin }: Value, reason: string): void {
    const topic = registerName(register);
    this.context.report(
      'wrong-slot',
      this.context.graph.at(origin) ?? this.mret,
      `${topic} is restored from the wrong slot: ${reason}.`,
      { topic },
    );
  }

  private unrestored(register: number, message: string): void {
    this.context.report('unrestored-register', this.mret, message, { topic: registerName(register) });
  }
}

/** A handler has to save a register before it uses it, and restore it from the same place. */
export const savedRegisters: Lint = (context) => {
  return {
    instruction(node, { spec }, state, run) {
      // Code that is interrupted in machine mode is the kernel's own, and may not care.
      if (spec.op !== Op.Mret || !context.isLiveTrap(run) || !context.flow.startsUserMode || state.unsure) return;
      const byInterrupt = isInterrupt(run.options.cause ?? 0);
      const mepc = state.values[Location.Mepc];
      const isSameProcess = isInitial(mepc, Location.Mepc) || isInitial(mepc, Location.Mepc, 4);
      // A system call that ends its caller need not save anything.
      if (!isSameProcess && !(byInterrupt && mepc.base)) return;
      const results = byInterrupt ? 0 : context.project.config.edition.resultRegisters;
      for (const [address, register] of run.effects.losses) {
        if (!(state.lost & ~results & (1 << register))) continue;
        const name = registerName(register);
        const message = `This overwrites ${name} before the handler has saved it, so the interrupted program loses its value. Store it first, as in 'sw ${name}, 0(zero)', or swap it with mscratch.`;
        context.report('unsaved-register', context.graph.at(address) ?? node, message);
      }
      const registers = REGISTERS.map(({ number }) => number).filter(
        (number) => number !== 0 && !((results | state.lost) & (1 << number)),
      );
      const check = new Return(context, node, state);
      if (isSameProcess) check.checkSame(registers);
      else if (mepc.base?.kind === 'loaded') check.checkSwitched(registers);
    },
  };
};
