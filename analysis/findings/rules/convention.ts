import { PLAIN_LAYOUT } from '../../../base/board/plain/board';
import { COUNT_BLOCKS, serviceNumbered } from '../../../base/board/plain/services';
import type { Instruction } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { hex } from '../../../base/isa/numbers';
import { CALLEE_SAVED, Register, registerName, registersIn } from '../../../base/isa/registers';
import type { PlainMachine } from '../../../emulator/machine/machines';
import { blameForKept, blameForSpoilt, blameForStack, nameOf } from '../convention/blame';
import { type Deed, Frame, type Save, type Spoilage } from '../convention/frame';
import { missingReturn } from '../convention/missing-return';
import { idleOperands } from '../convention/operands';
import { Vigil } from '../convention/vigil';
import { programNote } from '../program-notes';
import { checkBuffer } from './buffers';
import type { Rule, RuleContext } from './rule';

const bit = (register: number): number => 1 << register;

const KEPT = CALLEE_SAVED | bit(Register.Ra);
const SAVED_REGISTERS = registersIn(CALLEE_SAVED & ~bit(Register.Sp));
/** `a2` to `a7`. The first two may hold results. */
const LATER_ARGUMENTS = 0x0003fc00 & ~(bit(Register.A0) | bit(Register.A1));
const TEMPORARIES = registersIn(0xf00000e0 | LATER_ARGUMENTS);

/** A `jal` that is used as a plain jump would otherwise add frames for ever. */
const MAX_FRAMES = 50_000;
const MAX_SKIPPED_FRAMES = 64;

const NOTHING_SPOILT: readonly (Spoilage | undefined)[] = [];

/** Follows calls, returns and registers one instruction at a time. */
class ConventionWatch implements Rule {
  private readonly vigil: Vigil;
  private frames: Frame[];
  /** The registers that nothing has written yet. */
  private unwritten: number;
  /** By register. Never changed in place. */
  private spoilt = NOTHING_SPOILT;
  private readonly lastWrites: (Deed | undefined)[] = [];
  /** By register: the argument that it is a copy of, if nothing had written that. */
  private readonly copies: (number | undefined)[] = [];
  private readonly slots = new Map<number, Save>();
  private readonly functions = new Set<number>();
  private previous?: Instruction;
  /** The call that a check has made, if it has. */
  private readonly checksCall?: Deed;

  constructor(private readonly context: RuleContext<PlainMachine>) {
    const { hart, image } = context.machine;
    this.vigil = new Vigil(context.machine);
    this.unwritten = [0, ...(image.registers?.keys() ?? [])].reduce((bits, register) => bits & ~bit(register), -1);
    // A check that calls one function gives it values to keep, and arguments.
    const isCalled = context.map.project.config.initialRegisters !== undefined;
    this.checksCall = isCalled ? { address: hart.pc, cycle: 0 } : undefined;
    this.frames = [new Frame(this.checksCall, hart.pc, hart.registers.slice(0, 32), this.unwritten, NOTHING_SPOILT)];
  }

  probed(): void {
    const { hart, code } = this.context.machine;
    const sight = this.vigil.look();
    const instruction = code.instructionAt(hart.pc);
    if (sight === 'known' || !instruction) return;
    if (sight === 'after-gap') this.bridgeGap();
    this.vigil.markRun();
    this.execute(instruction, { address: hart.pc, cycle: hart.cycle });
    this.previous = instruction;
  }

  stopped(): void {
    const { machine, map, alarm } = this.context;
    const { vigil } = this;
    const isAtEnd =
      machine.endingHere === 'exit' &&
      machine.board.exitCode === undefined &&
      machine.hart.pc !== PLAIN_LAYOUT.returnAddress;
    if (!isAtEnd || vigil.hasEnded) return;
    const frames = vigil.isUpToDate ? this.frames : this.framesAfterGap();
    const calls = frames.flatMap(({ call, target }) =>
      call ? { site: call === this.checksCall ? undefined : call.address, target, cycle: call.cycle } : [],
    );
    const hasRun = vigil.hasSeenAll ? undefined : (address: number): boolean => vigil.hasRun(address);
    const found = missingReturn(calls.reverse(), machine, map, hasRun);
    if (found) alarm(found);
  }

  dropAfter(cycle: number): void {
    if (this.vigil.dropAfter(cycle)) this.frames = [];
  }

  /** A call is still under way if nothing has come back to just after it. */
  private framesAfterGap(): Frame[] {
    return this.frames.filter(
      ({ entry }) => !this.vigil.hasRun(entry[Register.Ra]) || this.context.machine.code.slotAt(entry[Register.Ra]) < 0,
    );
  }

  private bridgeGap(): void {
    [this.unwritten, this.spoilt, this.previous] = [0, NOTHING_SPOILT, undefined];
    this.slots.clear();
    this.lastWrites.length = this.copies.length = 0;
    this.frames = this.framesAfterGap();
    for (const frame of this.frames) frame.hasGap = true;
  }

  private execute(instruction: Instruction, now: Deed): void {
    const { registers, previousPc } = this.context.machine.hart;
    const { spec, rd, rs1, rs2, imm } = instruction;
    const address = (registers[rs1] + imm) | 0;
    const frame = this.frames.at(-1);
    const hasFallen =
      this.previous !== undefined &&
      previousPc === now.address - 4 &&
      this.previous.spec.format !== 'jal' &&
      this.previous.spec.format !== 'jalr';
    if (frame && hasFallen && this.functions.has(now.address))
      frame.fall ??= { address: previousPc, cycle: now.cycle - 1, into: now.address };

    if (spec.op === Op.Ecall) return this.callService(now);
    const idle = this.isReliable(rs1) && this.isReliable(rs2) ? 0 : idleOperands(instruction, this.reliableValue);
    // Registers are pushed whatever they hold, and `main` may look at its arguments.
    const isPush =
      spec.format === 'store' && (rs1 === Register.Sp || Math.abs(address - registers[Register.Sp]) < 2048);
    const isLook = spec.format === 'branch' || (spec.op === Op.Addi && imm === 0);
    if (isLook && this.frames.length === 1)
      this.unwritten &= ~((bit(rs1) | bit(rs2)) & (bit(Register.A0) | bit(Register.A1)));
    const copied = frame?.call && this.absentArgumentIn(instruction);
    if (!(idle & bit(rs1)) && copied === undefined) this.read(rs1, now);
    // A function may also put all its possible arguments away.
    const isSpill =
      spec.format === 'store' && frame?.call !== undefined && (this.unwritten & LATER_ARGUMENTS & bit(rs2)) !== 0;
    if (!(idle & bit(rs2)) && !isPush && !isSpill) this.read(rs2, now);
    if (spec.format === 'store') this.store(frame, instruction, address, now);

    const isJump = spec.op === Op.Jal || spec.op === Op.Jalr;
    const target = spec.op === Op.Jal ? (now.address + imm) | 0 : address & ~1;
    if (rd !== 0) this.write(frame, rd, now, isJump, spec.format === 'load' ? address : undefined);
    if (copied !== undefined) this.copies[rd] = copied;
    if (isJump && rd === Register.Ra) this.enter(target, now);
    else if (spec.op === Op.Jalr && rd === 0) this.leave(target, rs1 === Register.Ra, now);
  }

  /** A function may copy arguments that it is not given, as `printf` does. Only a use of the copy counts. */
  private absentArgumentIn({ spec: { op }, rd, rs1, rs2, imm }: Instruction): number | undefined {
    const isCopy = rd !== 0 && ((op === Op.Addi && imm === 0) || (op === Op.Add && rs2 === 0));
    if (!isCopy || this.spoilt[rs1]) return undefined;
    return this.unwritten & LATER_ARGUMENTS & bit(rs1) ? rs1 : this.copies[rs1];
  }

  private isReliable(register: number): boolean {
    return !(this.unwritten & bit(register)) && !this.spoilt[register] && this.copies[register] === undefined;
  }

  private readonly reliableValue = (register: number): number | undefined =>
    this.isReliable(register) ? this.context.machine.hart.registers[register] : undefined;

  private callService(now: Deed): void {
    const { hart, board } = this.context.machine;
    const { dialect } = board.spec;
    const service = serviceNumbered(hart.registers[dialect.numberRegister], dialect);
    this.read(dialect.numberRegister, now);
    if (!service) return;
    // Any generator will do, so programs leave its number as it is.
    const skipped = service.name.startsWith('random') ? 1 : 0;
    const isCount = service.name === 'allocate' && hart.registers[Register.A6] === COUNT_BLOCKS;
    for (let index = skipped; !isCount && index < service.takes.length; index++)
      this.read(dialect.firstArgument + index, now, service.name);
    checkBuffer(service, this.context);
    service.gives.forEach((_, index) => this.write(this.frames.at(-1), Register.A0 + index, now, false));
  }

  private read(register: number, now: Deed, service?: string): void {
    const { report, map, machine } = this.context;
    const [spoilage, argument] = [this.spoilt[register], this.copies[register]];
    if (spoilage) {
      const message = `${registerName(register)} is ${hex(machine.hart.registers[register])}, and was ${hex(spoilage.frame.entry[register])} before the call.`;
      report(
        'temporary-after-call',
        `${register} ${spoilage.frame.call?.address}`,
        message,
        blameForSpoilt(spoilage, register, now, map),
      );
      this.spoilt = this.spoilt.with(register, undefined);
    } else if (argument !== undefined) {
      const names = { name: registerName(register), argument: registerName(argument) };
      report('unwritten-register', String(argument), programNote('copy-of-nothing', names).text);
    } else if (this.unwritten & bit(register)) {
      const reader = service === undefined ? 'This' : `The service '${service}'`;
      const message = `${reader} reads ${registerName(register)}, which nothing has written. It is 0 only because a simulator starts with its registers cleared.`;
      report('unwritten-register', String(register), message);
      this.unwritten &= ~bit(register);
    }
  }

  private write(frame: Frame | undefined, register: number, now: Deed, isCall: boolean, from?: number): void {
    this.unwritten &= ~bit(register);
    if (this.spoilt[register]) this.spoilt = this.spoilt.with(register, undefined);
    this.lastWrites[register] = now;
    this.copies[register] = undefined;
    if (!frame) return;
    const assignment = { address: now.address, cycle: now.cycle, isCall, from };
    frame.written |= bit(register);
    frame.firstWrites[register] ??= assignment;
    frame.lastWrites[register] = assignment;
  }

  private store(frame: Frame | undefined, { spec, rs2 }: Instruction, address: number, now: Deed): void {
    const earlier = this.slots.get(address & ~3);
    if (earlier) earlier.overwrittenBy ??= now;
    if (
      !frame ||
      spec.op !== Op.Sw ||
      !(KEPT & bit(rs2)) ||
      this.context.machine.hart.registers[rs2] !== frame.entry[rs2]
    )
      return;
    if (frame.written & bit(rs2) && frame.lastWrites[rs2]?.from === undefined) return;
    const save = { ...now, slot: address };
    frame.saves[rs2] = save;
    this.slots.set(address, save);
  }

  private enter(target: number, call: Deed): void {
    const entry = this.context.machine.hart.registers.slice(0, 32);
    entry[Register.Ra] = call.address + 4;
    this.functions.add(target);
    if (this.frames.push(new Frame(call, target, entry, this.unwritten, this.spoilt)) > MAX_FRAMES)
      this.frames.splice(0, MAX_FRAMES / 2);
  }

  private leave(target: number, isReturn: boolean, now: Deed): void {
    const { frames } = this;
    const { registers } = this.context.machine.hart;
    const frame = frames.at(-1);
    if (!frame) return;
    const isHome = frame.entry[Register.Ra] === target;
    const excess = (registers[Register.Sp] - frame.entry[Register.Sp]) | 0;
    if (frame.hasGap) {
      if (isHome && excess === 0) this.finish(frame, now);
      return;
    }
    if (!isHome && !isReturn) return;
    const outer = isHome
      ? -1
      : frames.slice(-MAX_SKIPPED_FRAMES).findLastIndex(({ entry }) => entry[Register.Ra] === target);
    // A return that skips calls, or goes on with another stack, is meant that way.
    if (outer >= 0) frames.length = Math.max(0, frames.length - MAX_SKIPPED_FRAMES) + outer;
    else if (excess !== 0 && frame.lastWrites[Register.Sp]?.from !== undefined) frames.length = 0;
    else if (isHome && (excess === 0 || !frame.call)) this.finish(frame, now);
    else this.derail(frame, target, excess, now);
  }

  /** Whatever goes wrong after a lost `sp` or `ra` follows from that. */
  private derail(frame: Frame, target: number, excess: number, now: Deed): void {
    const { report, map } = this.context;
    const owner = nameOf(frame, map);
    const isHome = frame.entry[Register.Ra] === target;
    const ofStack =
      excess !== 0 && (isHome || frame.saves[Register.Ra]) ? blameForStack(frame, excess, map) : undefined;
    const ofReturn = isHome ? undefined : blameForKept(frame, Register.Ra, now, map);
    const home =
      frame.call && frame.call.cycle > 0 ? `to its call at ${map.describe(frame.call.address)}` : 'to its caller';
    if (ofStack)
      report(
        'unbalanced-stack',
        '',
        `${owner} returns with sp at ${hex(frame.entry[Register.Sp] + excess)}, and was called with ${hex(frame.entry[Register.Sp])}.`,
        ofStack,
      );
    else if (ofReturn)
      report('lost-return-address', '', `This return goes to ${map.describe(target)}, and not ${home}.`, ofReturn);
    this.frames = [];
    if (ofStack ?? ofReturn) this.vigil.end();
  }

  private finish(frame: Frame, now: Deed): void {
    const { report, map, machine } = this.context;
    const { registers } = machine.hart;
    this.frames.pop();
    for (const save of frame.saves) if (save && this.slots.get(save.slot) === save) this.slots.delete(save.slot);
    if (!frame.call) return;
    for (const register of SAVED_REGISTERS) {
      if (registers[register] === frame.entry[register]) {
        if (!frame.hasGap) this.unwritten |= frame.unwritten & bit(register) & (frame.saves[register] ? -1 : 0);
        continue;
      }
      const blame = frame.hasGap && frame.saves[register] ? undefined : blameForKept(frame, register, now, map);
      const message = `${nameOf(frame, map)} returns with ${registerName(register)} changed from ${hex(frame.entry[register])} to ${hex(registers[register])}, and has to keep it.`;
      if (blame) report('unrestored-register', String(frame.target), message, blame);
    }
    const caller = this.frames.at(-1);
    const own = caller && !frame.hasGap ? (caller.written | (caller.call ? LATER_ARGUMENTS : 0)) & ~frame.unwritten : 0;
    const spoilt = [...frame.spoilt];
    for (const register of TEMPORARIES)
      if (own & bit(register) && registers[register] !== frame.entry[register])
        spoilt[register] ??= { frame, set: caller?.lastWrites[register], overwritten: this.lastWrites[register] };
    this.spoilt = spoilt;
  }
}

/** A function keeps `sp`, `ra` and the `s` registers; its caller keeps nothing in the others, and writes before it reads. */
export const convention = (context: RuleContext<PlainMachine>): Rule => new ConventionWatch(context);
