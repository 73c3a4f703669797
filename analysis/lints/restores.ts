import { isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import type { Effects } from '../flow/effects';
import type { Node } from '../flow/graph';
import { fitOf } from '../flow/rows';
import type { State } from '../flow/state';
import { initialOf, isSame, Location, type Value } from '../flow/values';
import type { LintContext } from './lint';

/** With fewer registers than this loaded before `mret`, it is not plain that a whole control block is restored. */
const LEAST_FOR_A_BLOCK = 20;

const MANY_SLOTS = 6;

const slotName = ({ base, offset }: Value): string => (base ? `offset ${offset}` : `address ${hex(offset)}`);

/** Judges the registers at one `mret`. */
export class Restores {
  private readonly misplaced: { node: Node; message: string }[] = [];
  private readonly missing: { register: number; message: string }[] = [];

  constructor(
    private readonly context: LintContext,
    private readonly mret: Node,
    private readonly state: State,
  ) {}

  /** The interrupted code goes on, so each register has to be what it was. */
  checkSame(registers: readonly number[], effects: Effects): void {
    const { values, savedAt, dirty } = this.state;
    for (const register of registers) {
      const value = values[register];
      if (value.base?.kind === 'merged' && effects.mayBalance(register)) continue;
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
        this.wrongSlot(register, values[register], `${registerName(sharer.register)} is saved in the same slot`, [
          register,
          sharer.register,
        ]);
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

  /** Of the save and the restore, the one that stands out from its row is the slip. */
  private wrongSlot(register: number, value: Value, reason: string, culprits = [register]): void {
    const { graph } = this.context;
    const { origin = this.mret.address } = value;
    const name = registerName(register);
    const owner = initialOf(value);
    const odd = [...culprits, ...(owner !== undefined && owner < 32 ? [owner] : [])]
      .flatMap((other) => {
        const slot = this.state.savedAt[other];
        return slot?.origin === undefined ? [] : { other, slot, at: slot.origin, fit: fitOf(slot.origin, graph) };
      })
      .sort((a, b) => a.fit - b.fit)
      .at(0);
    const isSaveOdd = odd !== undefined && odd.fit < fitOf(origin, graph) && odd.fit <= 0;
    const message = isSaveOdd
      ? `${registerName(odd.other)} is saved in the wrong slot: ${slotName(odd.slot)} does not fit the restore of ${name} on line ${(graph.at(origin)?.statement.line ?? 0) + 1}.`
      : `${name} is restored from the wrong slot: ${reason}.`;
    this.misplaced.push({ node: graph.at(isSaveOdd ? odd.at : origin) ?? this.mret, message });
  }

  /** So many at once have one cause, which is not in each of their lines. */
  report(): void {
    const { context, misplaced } = this;
    if (misplaced.length >= MANY_SLOTS) {
      const [{ node, message }] = misplaced.sort((a, b) => a.node.index - b.node.index);
      return context.report(
        'wrong-slot',
        node,
        `${message} The same goes for ${misplaced.length - 1} other registers, so check the base address.`,
      );
    }
    for (const { node, message } of misplaced) context.report('wrong-slot', node, message);
    for (const { register, message } of this.missing) {
      const name = registerName(register);
      const stray = this.strayRestore(register);
      if (!stray) context.report('unrestored-register', this.mret, message, { topic: name });
      else if (stray.instruction?.spec.op === Op.Sw)
        context.report(
          'unrestored-register',
          stray,
          `This stores ${name} again, where the lines around it load their registers back.`,
        );
      else if (!misplaced.some(({ node }) => node === stray))
        context.report(
          'unrestored-register',
          stray,
          `This loads the slot of ${name} into ${registerName(stray.instruction?.rd ?? 0)}, so ${name} is not restored.`,
        );
    }
  }

  /** An access in a row of restores that has the offset of the register's save, and does not restore it. */
  private strayRestore(register: number): Node | undefined {
    const { graph } = this.context;
    const save = graph.at(this.state.savedAt[register]?.origin)?.instruction;
    const restores = this.state.values.flatMap(({ origin }, other) => {
      const node = graph.at(origin);
      return node?.instruction?.spec.op === Op.Lw && node.instruction.rd === other ? node : [];
    });
    const isStray = (node: Node | undefined, { instruction: restore }: Node): boolean => {
      const access = node?.instruction;
      if (!save || access?.imm !== save.imm || access.rs1 !== restore?.rs1 || Math.abs(access.imm - restore.imm) !== 4)
        return false;
      return access.spec.op === Op.Sw
        ? access.rs2 === register && access !== save
        : access.spec.op === Op.Lw && access.rd !== register;
    };
    return restores
      .flatMap((node) => [graph.at(node.address - 4), graph.after(node)].filter((other) => isStray(other, node)))
      .at(0);
  }

  private unrestored(register: number, message: string): void {
    this.missing.push({ register, message });
  }
}
