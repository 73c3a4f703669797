import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import { At } from './arena';
import { BlockWriter } from './block-writer';
import { type Block, Loop } from './blocks';
import type { Context } from './context';
import { Parameter, pushCell } from './linker';
import { partEntered, type Plan } from './plan';
import { Registers } from './registers';
import { FunctionWriter, type Label, Type, Wasm } from './wasm';

/** In a cell's entry: a call comes before this place, so a jump here may be a return. */
export const FOLLOWS_CALL = 0x8000;

export type Setting = Omit<
  Context,
  'self' | 'out' | 'registers' | 'scratch' | 'target' | 'places' | 'sideExit' | 'done'
>;

/** The registers to keep in locals all through a loop. Those of an outer one would crowd out the inner one's. */
function keptIn({ parts }: Loop): number {
  let kept = 0;
  for (const part of parts) {
    if (part instanceof Loop || part.endsInCall) return 0;
    let written = 1;
    for (const { rd, rs1, rs2 } of part.instructions) {
      kept |= ((1 << rs1) | (1 << rs2)) & ~written;
      written |= 1 << rd;
    }
  }
  return kept;
}

/**
 * Writes a region as one function. A forward jump leaves a `block` that ends just before its target, and a backward jump
 * continues a `loop`. An entry within a loop is reached through the head of that, by the number in `Parameter.Entry`.
 */
class RegionWriter {
  private readonly out = new FunctionWriter(Parameter.Count);
  private readonly context: Context;
  private readonly top: Label;
  /** Goes on at the address in `Context.target`. */
  private readonly leave: Label;
  private readonly hasIndirectJumps: boolean;
  private leaves = false;

  constructor(
    private readonly plan: Plan,
    setting: Setting,
    private readonly index: number,
  ) {
    const { out } = this;
    const [done, sideExit] = [out.open(Wasm.Block), out.open(Wasm.Block, Type.Word)];
    this.hasIndirectJumps = plan.blocks.some(
      ({ last }) => last.spec.op === Op.Jalr && last.rd === 0 && last.rs1 !== Register.Ra,
    );
    this.top = out.open(this.hasIndirectJumps ? Wasm.Loop : Wasm.Block);
    this.leave = out.open(Wasm.Block);
    this.context = {
      ...setting,
      self: {
        number: index - setting.linker.nextIndex,
        entries: new Map(
          plan.entries
            .filter(({ isCopy }) => !isCopy)
            .map(({ slots, entry }) => [setting.source.code.addresses[slots[0]], entry]),
        ),
      },
      out,
      registers: new Registers(out),
      scratch: out.newLocal(),
      target: out.newLocal(),
      places: [],
      sideExit,
      done,
    };
  }

  write(): FunctionWriter {
    const { out } = this;
    const { scratch, target, directory, done } = this.context;
    this.writeParts(this.plan.parts, undefined, 0);
    out.close();
    if (this.leaves) {
      pushCell(out.constant(directory), target).access(Wasm.Load, At.Cells).tee(scratch);
      out.by(Wasm.ShrU, 16).set(Parameter.Entry);
      if (this.hasIndirectJumps)
        out.get(scratch).by(Wasm.And, 0xffff).by(Wasm.Eq, this.index).branch(this.top, Wasm.BrIf);
      out.storeLocal(At.Pc, target).get(Parameter.Entry).get(Parameter.Counter).get(Parameter.Room);
      out.get(scratch).by(Wasm.And, 0xffff).callThroughTable(Wasm.TailCallIndirect);
    }
    out.close().branch(done).close().set(scratch).storeLocal(At.Pc, scratch);
    return out.close().get(Parameter.Counter);
  }

  /** `kept` has the registers that are in their locals at each entry. */
  private writeParts(parts: readonly (Block | Loop)[], loop: Loop | undefined, kept: number): void {
    const { out } = this;
    const { registers } = this.context;
    const fallsInto = (part: Block | Loop, position: number): boolean => {
      const before = parts[position - 1] as Block | Loop | undefined;
      return (
        !(part instanceof Loop || before instanceof Loop) &&
        part.entry === 0 &&
        part.predecessors === 1 &&
        before?.next === part
      );
    };
    for (let position = parts.length - 1; position >= 0; position--)
      if (!fallsInto(parts[position], position)) parts[position].label = out.open(Wasm.Block);
    if (!loop || loop.hasSideEntries) this.writeEntrance(loop);
    parts.forEach((part, position) => {
      if (part.label >= 0) out.close();
      registers.cached = part instanceof Loop || part.entry !== 0 || part === loop?.head ? kept : part.cached;
      if (part instanceof Loop) {
        const inner = keptIn(part);
        registers.fetch(inner);
        part.again = out.open(Wasm.Loop);
        this.writeParts(part.parts, part, inner);
        out.close();
      } else {
        if (part.entry !== 0) out.constant(0).set(Parameter.Entry);
        new BlockWriter(this.context, part, {
          to: (block, address, isConditional) => this.jump(part, block, address, isConditional, parts[position + 1]),
          toTarget: () => this.toTarget(),
        }).write();
      }
    });
  }

  private writeEntrance(loop: Loop | undefined): void {
    const { out } = this;
    const labels = this.plan.entries.map((entry) => {
      let part: Block | Loop | undefined = entry;
      while (part && part.loop !== loop) part = part.loop;
      return part?.label;
    });
    const usual = loop?.head.label ?? labels[0] ?? this.leave;
    const [first, last] = [
      labels.findIndex((label) => label !== undefined),
      labels.findLastIndex((label) => label !== undefined),
    ];
    out
      .get(Parameter.Entry)
      .by(Wasm.Eq, loop ? 0 : 1)
      .branch(usual, Wasm.BrIf);
    out
      .get(Parameter.Entry)
      .by(Wasm.And, FOLLOWS_CALL - 1)
      .by(Wasm.Sub, first + 1);
    out.branchTable(
      labels.slice(first, last + 1).map((label) => label ?? usual),
      usual,
    );
  }

  private toTarget(): void {
    this.leaves = true;
    this.out.branch(this.leave);
  }

  private jump(
    from: Block,
    to: Block | undefined,
    address: number,
    isConditional: boolean,
    following?: Block | Loop,
  ): void {
    const { out } = this;
    const { registers, source, target, checksAlignment } = this.context;
    const part = to && partEntered(from, to);
    const isBack = to !== undefined && part === to && to.loop?.head === to;
    const entersMiddle = part instanceof Loop && part.head !== to;
    // Where an access can end the run, the instruction before it has to be known even at the start of a block.
    const notesPlace = !part || (checksAlignment && !from.endsInCall);
    const isDirect = !notesPlace && !entersMiddle;
    if (to) to.cached &= registers.cached;
    if (isConditional && !isDirect) out.open(Wasm.If);
    if (notesPlace) out.storeConstant(At.PreviousPc, source.code.addresses[from.slots[from.slots.length - 1]]);
    if (to && entersMiddle) out.constant(to.entry).set(Parameter.Entry);
    if (!part && source.isNeverCompiled(address)) {
      out.storeConstant(At.Pc, address).branch(this.context.done);
    } else if (!part) {
      out.constant(address).set(target);
      this.toTarget();
    } else if (isBack || isConditional || part !== following)
      out.branch(isBack ? (to.loop as Loop).again : part.label, isConditional && isDirect ? Wasm.BrIf : Wasm.Br);
    if (isConditional && !isDirect) out.close();
  }
}

/** `index` is the place that it is going to have in the table. */
export const writeRegion = (plan: Plan, setting: Setting, index: number): FunctionWriter =>
  new RegionWriter(plan, setting, index).write();
