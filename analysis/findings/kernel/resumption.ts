import { isEcall, isInterrupt, Mode } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { isCall } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { hex, hexWord } from '../../../base/isa/numbers';
import { CALLEE_SAVED, Register, registerName, registersIn } from '../../../base/isa/registers';
import { count, grouped } from '../../../base/support/wording';
import type { VirtMachine } from '../../../emulator/machine/machines';
import { explainLostRegisters, explainWrongPlace } from '../../causes/kernel/lost-context';
import { kernelReason } from '../../causes/kernel/reasons';
import { answerAt, functionAt, saying, spotOf } from '../../causes/kernel/spots';
import { trapName } from '../../causes/recording/narrate';
import { routineFrom } from '../../causes/recording/reach';
import { countBits, differences, isIdleLoop } from '../../processes/identify-process';
import { type Doubt, type Flow, topFlow } from '../../processes/process';
import { describeLoss } from '../rules/returns';
import type { Rule } from '../rules/rule';
import { type Inquiry, opening, type Verdict } from './inquiry';
import { kernelSymptom } from './symptoms';

const RESULTS = (1 << Register.A0) | (1 << Register.A1);
const LONGEST_HANDLER = 2000;
const LIVE_INSTRUCTIONS = 3000;

/** A switch may leave registers to its caller, so a change counts only if the thread goes on to use the register. */
function isUsed(register: number, future: VirtMachine): boolean {
  const { hart, code } = future;
  for (let steps = 0, { traps } = hart; steps < LIVE_INSTRUCTIONS && hart.traps === traps; steps++) {
    const instruction = code.instructionAt(hart.pc);
    if (!instruction) return false;
    const { spec, rd, rs1, rs2 } = instruction;
    const isPush =
      spec.format === 'store' &&
      (rs1 === Register.Sp ||
        [-4, -2, 2, 4].some((offset) => code.instructionAt(hart.pc + offset)?.rs2 === Register.Sp));
    const isInRow =
      spec.format === 'store' &&
      code.instructionAt(code.after(hart.pc))?.spec.format === 'store' &&
      code.instructionAt(hart.previousPc)?.spec.format === 'store';
    if (rs1 === register || (rs2 === register && !isPush && !isInRow)) return true;
    if (rd === register) return false;
    future.step(hart.cycle + 1);
  }
  return false;
}

/** A thread goes on where it was left, with the registers that it had. */
class ResumptionWatch {
  /** The registers that have been told of, as bits. */
  private told = 0;
  private readonly handlers = new Set<number>();
  /** With whether its handler has no `mret` at all. */
  private readonly rets = new Map<number, boolean>();

  constructor(private readonly inquiry: Inquiry) {}

  reopen(): void {
    this.told = 0;
  }

  doubted(doubt: Doubt): void {
    const { flow, kind, target } = doubt;
    const { machine } = this.inquiry;
    const changed = differences(flow.registers, machine.hart.registers);
    if (kind === 'changed')
      this.lose(doubt, (flow.isSwitchedOut ? changed & CALLEE_SAVED : doubt.changed) & ~this.told);
    else if (kind === 'lost-stack') this.lose(doubt, (1 << Register.Sp) & ~this.told);
    else if (kind !== 'elsewhere') return;
    else if (!flow.isSwitchedOut) this.misplace(doubt, changed);
    else if ((changed & CALLEE_SAVED) === 0 && (target === flow.entry || !this.inquiry.map.labelAt(target)))
      this.lose(doubt, (1 << Register.Ra) & ~this.told);
  }

  /** A `ret` that the handler can reach without a call is watched. */
  trapped(): void {
    const { hart, code } = this.inquiry.machine;
    if (this.handlers.has(hart.pc) || this.handlers.add(hart.pc).size > 64) return;
    const reached = routineFrom(hart.pc, code, LONGEST_HANDLER);
    const lacksMret = reached.every((address) => code.instructionAt(address)?.spec.op !== Op.Mret);
    for (const address of reached) {
      const instruction = code.instructionAt(address);
      if (instruction?.spec.op !== Op.Jalr || isCall(instruction) || instruction.rs1 !== Register.Ra) continue;
      this.rets.set(address, lacksMret);
      code.setProbe(address, true);
    }
  }

  probed(): void {
    const { machine, tracker } = this.inquiry;
    const { pc, registers } = machine.hart;
    if (!this.rets.has(pc) || tracker.current.flows.length < 2) return;
    // A handler that has an `mret` may leave by `longjmp`, which keeps few registers.
    const mayDiffer = this.rets.get(pc) ? ~((1 << Register.Sp) | (1 << Register.Ra)) : 0;
    const isLeft = (flow: Flow | undefined): boolean =>
      flow !== undefined && !flow.isSwitchedOut && (differences(flow.registers, registers) & ~mayDiffer) === 0;
    const owner = tracker.processes.find((process) =>
      isLeft(process === tracker.current ? process.flows.at(-2) : topFlow(process)),
    );
    const flow = owner === tracker.current ? owner.flows.at(-2) : owner && topFlow(owner);
    if (owner && flow) return this.leaveByRet(this.inquiry.nameOf(owner.origin), flow);
    // A thread that is yet to start has no return address.
    if (this.rets.get(pc) && !this.inquiry.map.programAt(registers[Register.Ra])) this.leaveByRet(undefined, undefined);
  }

  private leaveByRet(who: string | undefined, flow: Flow | undefined): void {
    const { machine, map } = this.inquiry;
    const { pc, cycle, registers, csrs } = machine.hart;
    const actual = this.place(registers[Register.Ra]);
    const message =
      flow && who
        ? kernelSymptom('left-by-ret', {
            who,
            trap: trapName(flow.cause),
            cycle: grouped(flow.cycle),
            wanted: this.place(flow.pc),
            actual,
          })
        : kernelSymptom('left-to-nothing', { actual });
    const handler = csrs.read(Csr.Mtvec) & ~3;
    const [ret, head] = [pc, handler].map((address) => spotOf({ pc: address, cycle }, map));
    const entry = map.activationsAt(handler).at(0)?.entry;
    const answer = head.at
      ? answerAt(
          'cause',
          { ...head, at: (entry && map.cProgramAt(handler)?.declarationOf(entry)) ?? head.at },
          kernelReason('lacks-attribute', { function: functionAt(handler, map) }),
          {
            partners: [saying(ret, kernelReason('returns-by-ret'))],
          },
        )
      : answerAt('cause', ret, kernelReason('returns-by-ret'));
    this.inquiry.lookInto('ret', () => ({ code: 'handler-left-by-jump', ...ret, message, answer }));
  }

  private place(address: number): string {
    const { map } = this.inquiry;
    return map.locate(address) ? `${hexWord(address)} (${map.describe(address)})` : hexWord(address);
  }

  private lose({ flow, origin, enteredAt }: Doubt, bits: number): void {
    const { inquiry } = this;
    const { hart } = inquiry.machine;
    if (bits === 0) return;
    const topic = `lost ${bits} ${flow.isSwitchedOut ? flow.registers[Register.Ra] : ''}`;
    if (!inquiry.isOpen(topic)) return;
    const [left, now, who] = [flow.clone(), hart.registers.slice(0, 32), inquiry.nameOf(origin)];
    const address = enteredAt === undefined ? hart.previousPc : hart.pc;
    const cycle = hart.cycle + Number(enteredAt !== undefined);
    inquiry.lookInto(topic, () => {
      const matters = (register: number): boolean =>
        !left.isSwitchedOut || register <= Register.Sp || isUsed(register, inquiry.past.future());
      const registers = registersIn(bits).filter(matters);
      if (registers.length === 0) return undefined;
      const [first] = registers;
      const facts = { who: opening(who), cycle: grouped(left.cycle) };
      const message = !left.isSwitchedOut
        ? describeLoss(facts.who, registers, now, left)
        : first === Register.Ra
          ? kernelSymptom(now[first] === left.entry ? 'starts-over' : 'resumes-elsewhere', {
              ...facts,
              wanted: this.place(left.registers[first]),
              actual: this.place(now[first]),
            })
          : kernelSymptom('lost-in-switch', {
              ...facts,
              name: registerName(first),
              before: hex(left.registers[first]),
              now: hex(now[first]),
            });
      const leaving = { who, cycle: left.isSwitchedOut ? left.departedAt : left.cycle, isSwitch: left.isSwitchedOut };
      const answer = inquiry.explained(leaving.cycle, () =>
        explainLostRegisters(registers, leaving, cycle, enteredAt, inquiry.past),
      );
      // Threads that take turns on one stack cannot be told apart, and then nothing shows a register being lost.
      if (!answer && inquiry.past.reaches(leaving.cycle)) return undefined;
      this.told |= bits;
      return {
        code: first === Register.Ra && left.isSwitchedOut ? 'wrong-resume' : 'lost-register',
        topic: String(bits),
        address,
        cycle,
        message,
        answer,
      };
    });
  }

  /** A kernel may send a thread elsewhere, as for a signal. A slip shows in where it goes, and in that all else is as it was. */
  private misplace({ flow, origin, target, enteredAt }: Doubt, changed: number): void {
    const { inquiry } = this;
    const { machine, tracker, map } = inquiry;
    const { hart, code } = machine;
    const isPaused = isInterrupt(flow.cause);
    if (enteredAt !== undefined)
      return target === flow.registers[Register.Ra] && changed === 0
        ? this.leaveByRet(inquiry.nameOf(origin), flow)
        : undefined;
    if (!inquiry.isOpen('resume') || !map.programAt(flow.pc) || countBits(changed) > (isPaused ? 0 : 2)) return;
    const wanted = isPaused ? flow.pc : code.after(flow.pc);
    const distance = target - flow.pc;
    const isNear = distance > 0 && distance <= 8;
    const isWithin = isNear && ![wanted, code.after(wanted), code.after(code.after(wanted))].includes(target);
    const isAtStart = target === flow.entry || (!isPaused && target === flow.entry + 4 && !isNear);
    const hasGone = isPaused || hart.registers[Register.Sp] !== origin.startRegisters[Register.Sp];
    const isRestart =
      isAtStart && hasGone && (changed & ~RESULTS) === 0 && !isIdleLoop(target, machine) && origin.kind !== 'idle';
    const isOfAnother =
      changed === 0 &&
      !isNear &&
      map.labelAt(target) === undefined &&
      tracker.processes.some((process) => process.origin !== origin && Math.abs(topFlow(process).pc - target) <= 4);
    // Skipping a `nop` that pads a short `ebreak` is the usual way round this.
    const skipsPadding =
      !isPaused &&
      !isEcall(flow.cause) &&
      code.instructionAt(wanted)?.rd === 0 &&
      code.instructionAt(wanted)?.spec.op === Op.Addi;
    if (!isWithin && !(isNear && !skipsPadding && map.labelAt(target) === undefined) && !isRestart && !isOfAnother)
      return;
    const [who, { cycle, previousPc: address }, since] = [inquiry.nameOf(origin), hart, flow.cycle];
    const facts = {
      trap: trapName(flow.cause),
      cycle: grouped(since),
      wanted: this.place(wanted),
      actual: isWithin ? hexWord(target) : this.place(target),
    };
    const message = isNear
      ? kernelSymptom(isWithin ? 'resumes-within' : 'resumes-late', {
          ...facts,
          who,
          bytes: count(target - wanted, 'byte'),
        })
      : kernelSymptom(isRestart ? 'starts-over' : 'resumes-elsewhere', { ...facts, who: opening(who) });
    inquiry.lookInto('resume', (): Verdict => ({
      code: 'wrong-resume',
      address,
      cycle,
      message,
      answer: inquiry.explained(since, () =>
        explainWrongPlace({ who, cycle: since, isSwitch: false }, cycle, inquiry.past),
      ),
    }));
  }
}

export function resumption(inquiry: Inquiry): Rule {
  const watch = new ResumptionWatch(inquiry);
  const { hart } = inquiry.machine;
  return {
    doubted: (doubt) => watch.doubted(doubt),
    trapped: () => watch.trapped(),
    probed: () => watch.probed(),
    dropAfter: () => watch.reopen(),
    returned() {
      if (hart.mode !== Mode.User || hart.protection?.hasEntries !== false) return;
      const { previousPc: address, cycle } = hart;
      inquiry.lookInto('pmp', () => ({ code: 'no-pmp-entry', address, cycle, message: kernelSymptom('no-pmp-entry') }));
    },
  };
}
