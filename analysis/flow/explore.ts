import type { CourseBoardSpec } from '../../base/board/course-board';
import { isExit, serviceNumbered, type ServiceTable } from '../../base/board/plain/services';
import type { Instruction } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import { lastAtMost } from '../../base/support/search';
import { addressOf, Effects } from './effects';
import { FOLDS } from './folds';
import { type Graph, mayContinue, type Node } from './graph';
import { Destination, State } from './state';
import { constantOf, Location, Unknowns } from './values';

/** Is shown each instruction with what holds before it, once per calling context and destination. It must not keep the state. */
export interface Visitor {
  instruction?(node: Node, instruction: Instruction, state: State, run: Run): void;
  /** Control passes from `node` to the next address, which may lie past the end. */
  fallsThrough?(node: Node, state: State, run: Run): void;
}

export interface RunOptions {
  readonly entry: Node;
  /** The value of `mcause`, in a handler. */
  readonly cause?: number;
  readonly isBoot?: boolean;
  /** Set on the plain board. */
  readonly services?: ServiceTable;
}

/** A chain of calls. A function is followed anew for each, as if it were written out in its caller. */
interface Context {
  readonly id: number;
  readonly depth: number;
  readonly parent?: Context;
  readonly call?: Node;
  readonly callee?: Node;
  readonly children: Map<number, Context>;
}

interface Join {
  readonly node: Node;
  readonly context: Context;
  readonly state: State;
  isQueued: boolean;
}

/** Room for one unknown per location at each instruction, for its result and for each merge before it. */
const PLACES_PER_NODE = (1 + Destination.Count) * Location.Count;

/** Instructions to follow, per instruction of the program, before giving up. */
const EFFORT = 12;
const LEAST_EFFORT = 30_000;
const MAX_CALL_DEPTH = 64;

/** 1 if a branch is sure to be taken, 0 if it is sure not to be. */
export function outcomeOf({ spec, rs1, rs2 }: Instruction, { values }: State): number | undefined {
  const [a, b] = [values[rs1], values[rs2]];
  const isDecided = a.base === b.base && (!a.base || a.offset === b.offset);
  return isDecided ? FOLDS[spec.op]?.(a.offset, b.offset) : undefined;
}

export function serviceNumberIn({ values }: State, dialect: ServiceTable): number | undefined {
  return constantOf(values[dialect.numberRegister]);
}

/** Constant propagation from one entry until every path has ended in `mret`, or settled in a loop. */
export class Run {
  readonly effects: Effects;
  /** Cleared if some path could not be followed, so that "never" cannot be said of this run. */
  isComplete = true;
  private readonly unknowns = new Unknowns();
  private readonly joins = new Map<number, Join>();
  /** The earliest in the source comes last. In that order, most joins have heard from all their paths before they are followed. */
  private readonly queue: Join[] = [];
  private contexts = 0;
  private effort: number;
  private readonly resets: readonly number[];
  private visitors?: readonly Visitor[];

  constructor(
    private readonly graph: Graph,
    config: CourseBoardSpec,
    readonly options: RunOptions,
    /** Is shown instructions while the states still grow, so what it sees holds on some path rather than on all. */
    private readonly scout: Visitor,
  ) {
    this.effects = new Effects(config, this.unknowns, options.cause);
    this.resets = config.edition.resetLabels
      .flatMap((name) => graph.program.symbols.find(name)?.address ?? [])
      .map((address) => address | 0);
    this.effort = LEAST_EFFORT + EFFORT * graph.nodes.length;
    const state = State.initial(this.unknowns);
    if (options.isBoot) state.values[Location.Mie] = state.values[Location.Mstatus] = { offset: 0 };
    this.arrive(options.entry, { id: 0, depth: 0, children: new Map() }, state);
    for (let join = this.queue.pop(); join && this.effort > 0; join = this.queue.pop()) {
      join.isQueued = false;
      this.follow(join.node, join.context, join.state.clone());
    }
    if (this.effort <= 0) {
      this.isComplete = false;
      this.joins.clear();
    }
  }

  visit(visitors: readonly Visitor[]): void {
    this.visitors = visitors;
    for (const { node, context, state } of this.joins.values()) this.follow(node, context, state.clone());
  }

  private enqueue(join: Join): void {
    const { queue } = this;
    const lastLater = lastAtMost(queue.length, (index) => -queue[index].node.index, -join.node.index - 1);
    queue.splice(lastLater + 1, 0, join);
    join.isQueued = true;
  }

  private placeOf(node: Node, context: Context): number {
    return (context.id * this.graph.nodes.length + node.index) * PLACES_PER_NODE;
  }

  private arrive(node: Node | undefined, context: Context, state: State): void {
    if (!node) this.isComplete = false;
    if (!node || this.visitors) return;
    const place = this.placeOf(node, context) + (1 + (this.options.isBoot ? 0 : state.destination)) * Location.Count;
    let join = this.joins.get(place);
    if (!join) this.joins.set(place, (join = { node, context, state: state.clone(), isQueued: false }));
    else if (!join.state.merge(state, (location) => this.unknowns.at(place + location, 'merged'))) return;
    if (!join.isQueued) this.enqueue(join);
  }

  private follow(first: Node, context: Context, state: State): void {
    for (let node: Node | undefined = first; node;) {
      const { instruction } = node;
      this.effort--;
      // What a handler had is gone after a reset, and what it does about that cannot be judged.
      if (this.resets.includes(node.address) && this.options.cause !== undefined)
        [state.unsure, this.isComplete] = [true, false];
      if (instruction && this.visitors)
        for (const visitor of this.visitors) visitor.instruction?.(node, instruction, state, this);
      else if (instruction) this.scout.instruction?.(node, instruction, state, this);
      if (!this.execute(node, context, state)) return;
      node = this.fallThrough(node, context, state);
    }
  }

  /** Gives the next instruction, unless other paths meet there. */
  private fallThrough(node: Node, context: Context, state: State): Node | undefined {
    const next = this.graph.after(node);
    if (this.visitors && (!next || next.isJoin))
      for (const visitor of this.visitors) visitor.fallsThrough?.(node, state, this);
    if (!next?.isJoin) return next;
    this.arrive(next, context, state);
    return undefined;
  }

  /** Gives whether the next instruction follows. */
  private execute(node: Node, context: Context, state: State): boolean {
    const { instruction } = node;
    if (!instruction) this.isComplete = false;
    if (instruction?.spec.format === 'branch') {
      const taken = outcomeOf(instruction, state);
      if (taken !== 0) this.arrive(this.graph.targetOf(node), context, state);
      return taken !== 1;
    }
    const op = instruction?.spec.op;
    if (op === Op.Ecall && this.options.services) {
      const number = serviceNumberIn(state, this.options.services);
      if (isExit(serviceNumbered(number, this.options.services))) return false;
      // It may be the exit, so nothing that follows is sure to matter.
      if (number === undefined) [state.staleCall, state.unsure] = [undefined, true];
    }
    const target =
      instruction &&
      (op === Op.Jal
        ? node.address + instruction.imm
        : op === Op.Jalr
          ? constantOf(addressOf(instruction, state))
          : undefined);
    const wasStale = state.staleCall !== undefined;
    this.effects.apply(node, state, this.placeOf(node, context));
    if (!instruction || (op !== Op.Jal && op !== Op.Jalr)) return mayContinue(node);
    if (instruction.rd !== 0) return this.call(node, target, context, state);
    if (op === Op.Jal) this.arrive(this.graph.targetOf(node), context, state);
    else if (wasStale && instruction.rs1 === Register.Ra) this.isComplete = false;
    else this.jump(target, instruction, context, state);
    return false;
  }

  private call(node: Node, target: number | undefined, context: Context, state: State): boolean {
    const callee = this.graph.at(target);
    let isRecursive = false;
    for (let outer: Context | undefined = context; outer; outer = outer.parent) isRecursive ||= outer.callee === callee;
    if (callee && !isRecursive && context.depth < MAX_CALL_DEPTH) {
      const child = context.children.get(node.index) ?? {
        id: ++this.contexts,
        depth: context.depth + 1,
        parent: context,
        call: node,
        callee,
        children: new Map(),
      };
      context.children.set(node.index, child);
      this.arrive(callee, child, state);
      return false;
    }
    // All that is assumed of such a call is that it keeps the stack pointer, and comes back.
    const link = node.instruction?.rd;
    for (let location = 1; location < Location.Count; location++) {
      if (location !== Register.Sp && location !== link)
        this.effects.forget(state, location, this.placeOf(node, context));
    }
    if (link === Register.Ra && callee) state.staleCall = node.address;
    state.unsure = true;
    this.isComplete = false;
    return true;
  }

  /** A jump through a register: a return if it leads to just after one of the calls under way. */
  private jump(target: number | undefined, { rs1 }: Instruction, context: Context, state: State): void {
    for (let inner: Context = context; inner.parent && inner.call; inner = inner.parent) {
      const returnAddress = (inner.call.address + 4) | 0;
      if (target === undefined ? rs1 !== inner.call.instruction?.rd : target !== returnAddress) continue;
      if (constantOf(state.values[Register.Ra]) === returnAddress) state.staleCall = inner.call.address;
      this.fallThrough(inner.call, inner.parent, state);
      return;
    }
    this.arrive(this.graph.at(target), context, state);
  }
}
