import { isInRam } from '../../../base/board/virt-board';
import { type Instruction, isJump } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { hexWord } from '../../../base/isa/numbers';
import { Register } from '../../../base/isa/registers';
import { count, printable } from '../../../base/support/wording';
import type { DataObject } from '../../../toolchain/project/data-names';
import { explainOverflow, findOverflow } from '../../causes/kernel/overflow';
import { kernelReason } from '../../causes/kernel/reasons';
import { answerAt, functionAt, saying, spotOf, spotsOutward } from '../../causes/kernel/spots';
import { stackAbove, stackBelow } from '../../causes/kernel/stack-extent';
import { type Trail, trailOf, waypointsOf } from '../../causes/kernel/value-trail';
import type { Answer } from '../../causes/lead';
import { isMemory } from '../../causes/recording/place';
import { formatOf, type Write } from '../../causes/recording/steps';
import type { Doubt } from '../../processes/process';
import type { Rule } from '../rules/rule';
import { type Inquiry, opening, type Verdict } from './inquiry';
import { kernelSymptom } from './symptoms';

interface Stack extends DataObject {
  readonly who: string;
  /** Its lowest words, as they were at the last look. */
  lowest: readonly number[];
}

/** A thread that gets this near to the end of its stack is looked at closely. So is a frame that could step over it. */
const MARGIN_BYTES = 256;
const MOST_STACKS = 64;
const BOOT_INSTRUCTIONS = 200;
/** How far back the cause of another finding is looked for. */
const UPSTREAM_CYCLES = 2_000_000;

const makesLargeFrame = ({ spec, rd, rs1, imm }: Instruction): boolean =>
  rd === Register.Sp && rs1 === Register.Sp && (spec.op !== Op.Addi || imm <= -MARGIN_BYTES);

/** `sp` starts at the high end of a stack of its own, and stays within that. Nothing is checked per instruction. */
class StackWatch {
  private readonly stacks: Stack[] = [];
  /** The threads that have started since the machine last stopped. */
  private starts: { who: string; sp: number; pc: number; cycle: number }[] = [];
  /** By `sp`: the cycle in which a thread has first started with it. */
  private readonly known = new Map<number, number>();
  private lastThread = 0;
  private polledAt = 0;
  private slots = 0;
  private largeFrames = 0;
  private bootProbe?: number;
  private wrongStart?: Verdict;
  private searched = { from: 0, to: 0 };

  constructor(private readonly inquiry: Inquiry) {
    const { code, hart } = inquiry.machine;
    // The start-up code's first jump after it has set `sp`.
    for (
      let [address, steps, hasStack] = [hart.pc, 0, false];
      steps < BOOT_INSTRUCTIONS && this.bootProbe === undefined;
      steps++
    ) {
      const instruction = code.instructionAt(address);
      if (!instruction) break;
      if (hasStack && (isJump(instruction) || instruction.spec.op === Op.Mret))
        code.setProbe((this.bootProbe = address), true);
      hasStack ||= instruction.rd === Register.Sp;
      address =
        !hasStack && instruction.spec.op === Op.Jal && instruction.rd === 0 && instruction.imm > 0
          ? (address + instruction.imm) | 0
          : code.after(address);
    }
  }

  probed(): void {
    const { code, hart } = this.inquiry.machine;
    if (hart.pc !== this.bootProbe) return;
    code.setProbe(hart.pc, false);
    this.start('the kernel', hart.pc);
  }

  /** Call when a thread has been gone to. */
  wentOn(pc: number): void {
    const { origin } = this.inquiry.tracker.current;
    if (origin.startRegisters[Register.Sp] === this.lastThread || origin.kind === 'boot') return;
    this.lastThread = origin.startRegisters[Register.Sp];
    if (this.inquiry.machine.hart.registers[Register.Sp] === this.lastThread)
      this.start(this.inquiry.nameOf(origin), pc);
  }

  /** Looking a stack up needs the debug information, which a short run should not wait for. */
  private start(who: string, pc: number): void {
    const { registers, cycle } = this.inquiry.machine.hart;
    const sp = registers[Register.Sp];
    if (!isInRam(sp - 1) || this.known.size >= MOST_STACKS || this.known.has(sp)) return;
    this.known.set(sp, cycle);
    this.starts.push({ who, sp, pc, cycle });
  }

  /** Gives the first thread that has started at the wrong end. */
  private takeStarts(): Verdict | undefined {
    const { map } = this.inquiry;
    for (const { who, sp, pc, cycle } of this.starts.splice(0)) {
      const [above, below] = [stackAbove(sp, map), stackBelow(sp, map)];
      if (above) {
        const facts = { stack: printable(above.name), value: hexWord(sp), top: hexWord(above.address + above.bytes) };
        const answer = this.inquiry.explained(cycle, () =>
          this.blameSp(this.trailOfSp(cycle), kernelReason('low-end', facts)),
        );
        return {
          code: 'wrong-stack',
          address: pc,
          cycle,
          message: kernelSymptom('low-end', { ...facts, who: opening(who) }),
          answer,
        };
      }
      if (below && !this.stacks.some(({ address }) => address === below.address))
        this.stacks.push({ ...below, who, lowest: [] });
    }
    return undefined;
  }

  private trailOfSp(cycle: number): Trail {
    return trailOf(Register.Sp, cycle, (value) => isInRam(value - 1), this.inquiry.past);
  }

  /**
   * The line that works `sp` out is the last before it is first put away, or else the one that loads it. Where a
   * function is handed the address, it or its caller may be wrong.
   */
  private blameSp(trail: Trail, reason: Answer['reason']): Answer | undefined {
    const { map, past } = this.inquiry;
    const stored = trail.writes.find(({ place }) => isMemory(place));
    const write =
      stored && spotOf(stored.step, map).at
        ? trail.writes.slice(trail.writes.indexOf(stored)).find(({ isCopy }) => !isCopy)
        : trail.writes.at(-1);
    const origin = trail.writes.at(-1);
    if (trail.end !== 'made' || !write || !origin) return undefined;
    const isApart = ({ step }: Write): boolean =>
      !!stored && functionAt(step.pc, map) !== functionAt(stored.step.pc, map);
    const isBase =
      formatOf(write.step) === 'upper' && stored && map.describe(write.step.pc) !== map.describe(stored.step.pc);
    const isInlined = !!stored && map.activationsAt(stored.step.pc).length > 1;
    const { step } = stored && (isInlined || isApart(write) || isBase) ? stored : write;
    const caller = isApart(origin) ? spotOf(origin.step, map) : isInlined ? spotsOutward(step, map, 1)[1] : undefined;
    const partners = caller ? [saying(caller, kernelReason('hands-stack-over'))] : [];
    return answerAt(partners.length > 0 ? 'path' : 'cause', spotOf(step, map), reason, {
      trail: waypointsOf(trail, past),
      partners,
    });
  }

  doubted({ kind, flow, origin, target }: Doubt): void {
    const { inquiry } = this;
    if (kind !== 'shared-stack' || !inquiry.isOpen('shared')) return;
    const [{ cycle, registers }, leftAt] = [inquiry.machine.hart, flow.cycle];
    const value = hexWord(registers[Register.Sp]);
    const address = inquiry.map.programAt(target) ? target : inquiry.machine.hart.previousPc;
    const startedAt = this.known.get(registers[Register.Sp]);
    inquiry.lookInto('shared', () => {
      const trail = inquiry.past.reaches(cycle) ? this.trailOfSp(cycle) : undefined;
      const stored = trail?.writes.find(({ place }) => isMemory(place));
      // A stack may be given anew once its thread has ended.
      if (
        !trail ||
        !stored ||
        stored.step.kind !== 'instruction' ||
        stored.step.cycle >= leftAt ||
        !spotOf(stored.step, inquiry.map).at
      )
        return undefined;
      // With the very `sp` that it was given at first, it is the old thread, whose later one has not been kept.
      const first = startedAt !== undefined && inquiry.past.reaches(startedAt) ? this.trailOfSp(startedAt) : undefined;
      if (first?.writes.some(({ step }) => step.cycle === stored.step.cycle)) return undefined;
      const message = kernelSymptom('shared-stack', { who: inquiry.nameOf(origin), value });
      return {
        code: 'wrong-stack',
        address,
        cycle,
        message,
        answer: this.blameSp(trail, kernelReason('same-stack', { value })),
      };
    });
  }

  poll(): void {
    const { inquiry } = this;
    const { machine } = inquiry;
    const [from, to] = [this.polledAt, machine.hart.cycle];
    this.polledAt = to;
    if (!inquiry.isOpen('start')) return;
    const wrongStart = (this.wrongStart ??= this.takeStarts());
    if (wrongStart) return inquiry.lookInto('start', () => wrongStart);
    const hasLargeFrame = this.hasNewLargeFrame();
    for (const stack of this.stacks) {
      const lowest = Array.from({ length: Math.min(MARGIN_BYTES, stack.bytes / 2) / 4 }, (_, index) =>
        machine.peek(stack.address + 4 * index),
      );
      // Some kernels fill a new stack with a pattern.
      const isTouched =
        lowest.some((word) => word !== lowest[0]) &&
        lowest.some((word, index) => word !== (stack.lowest.at(index) ?? 0));
      stack.lowest = lowest;
      if ((isTouched || (hasLargeFrame && stack.bytes < 2 ** 16)) && from < to) {
        inquiry.lookInto(`overflow ${isTouched ? stack.address : this.largeFrames}`, () =>
          this.overflowWithin(from, to),
        );
        if (!isTouched) break;
      }
    }
  }

  private hasNewLargeFrame(): boolean {
    const { code } = this.inquiry.machine;
    if (code.words.length === this.slots || this.stacks.length === 0) return false;
    const before = this.largeFrames;
    [this.slots, this.largeFrames] = [code.words.length, code.addressesWhere(makesLargeFrame).length];
    return this.largeFrames > before;
  }

  private overflowWithin(from: number, to: number): Verdict | undefined {
    const { past, map } = this.inquiry;
    if (from >= this.searched.from && to <= this.searched.to) return undefined;
    const overflow =
      this.stacks.length > 0 && past.reaches(from) ? findOverflow(this.stacks, from, to, past) : undefined;
    if (!overflow) return void (this.searched = { from, to });
    const { stack, cycle } = overflow;
    const facts = {
      who: stack.who,
      stack: printable(stack.name),
      size: count(stack.bytes, 'byte'),
      excess: count(stack.address - overflow.to, 'byte'),
    };
    return {
      code: 'stack-overflow',
      ...spotOf(overflow, map),
      cycle: cycle + 1,
      message: kernelSymptom('stack-overflow', facts),
      answer: explainOverflow(overflow, past),
    };
  }

  upstream(cycle: number): Verdict | undefined {
    return (this.wrongStart ??= this.takeStarts()) ?? this.overflowWithin(Math.max(0, cycle - UPSTREAM_CYCLES), cycle);
  }

  dropAfter(cycle: number): void {
    if (this.wrongStart && this.wrongStart.cycle >= cycle) this.wrongStart = undefined;
  }

  forget(): void {
    this.polledAt = Math.min(this.polledAt, this.inquiry.machine.hart.cycle);
    this.searched = { from: 0, to: 0 };
  }
}

export function stacks(inquiry: Inquiry): Rule {
  const watch = new StackWatch(inquiry);
  const { hart } = inquiry.machine;
  inquiry.upstream = (cycle): Verdict | undefined => watch.upstream(cycle);
  return {
    probed: () => watch.probed(),
    returned: () => watch.wentOn(hart.pc),
    switched: () => watch.wentOn(inquiry.tracker.running.entry),
    doubted: (doubt) => watch.doubted(doubt),
    poll: () => watch.poll(),
    stopped: () => (inquiry.machine.board.exitCode === undefined ? undefined : watch.poll()),
    forget: () => watch.forget(),
    dropAfter: (cycle) => watch.dropAfter(cycle),
  };
}
