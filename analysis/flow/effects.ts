import { type CourseBoardSpec, type Port, PORTS } from '../../base/board/course-board';
import { Cause } from '../../base/isa/causes';
import { Csr, csrNamed } from '../../base/isa/csrs';
import { type Instruction, upperValue, writesCsr } from '../../base/isa/encoding';
import { accessSize, Op } from '../../base/isa/instructions';
import { Register, registerNumber } from '../../base/isa/registers';
import type { Token } from '../../toolchain/assembler/syntax/lexer';
import { FOLDS } from './folds';
import type { Node } from './graph';
import { Did, type State } from './state';
import {
  alternativesOf,
  constantOf,
  initialOf,
  isInitial,
  Location,
  slotKey,
  type Unknown,
  type Unknowns,
  type Value,
} from './values';

const CSR_LOCATIONS = new Map<number, Location>([
  [Csr.Mepc, Location.Mepc],
  [Csr.Mscratch, Location.Mscratch],
  [Csr.Mstatus, Location.Mstatus],
  [Csr.Mtvec, Location.Mtvec],
  [Csr.Mie, Location.Mie],
]);

/** Undoing these needs no copy of the old value. */
const REVERSIBLE = new Set([Op.Add, Op.Addi, Op.Sub, Op.Xor, Op.Xori]);

/** Makes the unknown that stands for the present instruction's result. */
type Fresh = (kind: Unknown['kind']) => Value;

export function addressOf({ rs1, imm }: Instruction, { values }: State): Value {
  return { base: values[rs1].base, offset: (values[rs1].offset + imm) | 0 };
}

export function csrOperand({ spec, rs1, imm }: Instruction, state: State, origin?: number): Value {
  return spec.format === 'csr' ? state.values[rs1] : { offset: imm, origin };
}

/** The bits that an instruction is known to set in a CSR. */
export function bitsSetIn(csr: Csr, instruction: Instruction, state: State): number {
  const sets = instruction.csr === csr && writesCsr(instruction) && instruction.spec.op !== Op.Csrrc;
  return sets ? (constantOf(csrOperand(instruction, state)) ?? 0) : 0;
}

/** What each instruction does to a state, control flow aside. */
export class Effects {
  /** The instructions that overwrite a register whose initial value is nowhere else, by address. */
  readonly losses = new Map<number, number>();
  private readonly ports: Map<number, Port>;
  private address = 0;
  /** As bits: the registers to which a constant is added where paths have met. */
  private raised = 0;
  private lowered = 0;

  /** `cause` is the value of `mcause` in this run, if it is a handler's. */
  constructor(
    config: CourseBoardSpec,
    private readonly unknowns: Unknowns,
    private readonly cause: number | undefined,
  ) {
    this.ports = new Map(PORTS.map((port) => [config.ports[port] >> 2, port]));
  }

  portAt(address: Value): Port | undefined {
    return address.base ? undefined : this.ports.get(address.offset >> 2);
  }

  /** An address that is not known may be a device's, if it looks like a pointer with a small offset. */
  mayBeDevice(address: Value): boolean {
    return (
      address.base !== undefined &&
      alternativesOf(address).some((option) => {
        const location = option.base?.location ?? 0;
        const isArgument = this.cause === Cause.UserEcall && location >= Register.A0 && location <= Register.A7;
        if (!option.base) return this.portAt(option) !== undefined;
        return (
          location !== Register.Sp && location !== Location.Mscratch && !isArgument && Math.abs(option.offset) < 32
        );
      })
    );
  }

  /** Whether loops move a register both up and down. They may well do so equally often. */
  mayBalance(register: number): boolean {
    return (this.raised & this.lowered & (1 << register)) !== 0;
  }

  /** `place` names this instruction in its calling context. */
  apply({ instruction, address, statement }: Node, state: State, place: number): void {
    if (!instruction)
      return this.applyBroken(address === (statement.address | 0) ? statement.syntax.rest : [], state, place);
    const { spec, rd } = instruction;
    this.address = address;
    const fresh: Fresh = (kind) => ({
      base: this.unknowns.at(place, kind),
      offset: 0,
      origin: address,
    });
    switch (spec.format) {
      case 'upper':
        return this.write(state, rd, {
          offset: upperValue(instruction, address),
          origin: address,
        });
      case 'jal':
      case 'jalr':
        return this.write(state, rd, { offset: (address + 4) | 0, origin: address });
      case 'register':
      case 'immediate':
      case 'shift':
        return this.calculate(instruction, state, address, fresh);
      case 'load':
        return this.load(instruction, state, address, fresh);
      case 'store':
        return this.store(instruction, state);
      case 'csr':
      case 'csrImmediate':
        return this.accessCsr(instruction, state, address, fresh, place);
      default:
        if (spec.op === Op.Ecall) for (const result of [Register.A0, Register.A1]) this.forget(state, result, place);
    }
  }

  /** After code that could not be followed, a location may hold anything, and its old value may be anywhere. */
  forget(state: State, location: number, place: number): void {
    markCopied(state, state.values[location]);
    state.values[location] = { base: this.unknowns.at(place + location, 'merged'), offset: 0 };
    if (location < 32) state.dirty &= ~(1 << location);
    if (location === Register.Ra) state.staleCall = undefined;
  }

  /** A statement with an error may have changed whatever it names. */
  private applyBroken(operands: readonly Token[], state: State, place: number): void {
    for (const { text } of operands) {
      const location = registerNumber(text) ?? CSR_LOCATIONS.get(csrNamed(text)?.number ?? 0);
      if (location) this.forget(state, location, place);
    }
    state.note(Did.WriteMepc | Did.LookAtDisplay, Did.StoreToDisplay);
  }

  private write(state: State, rd: number, value: Value, isDirty?: boolean): void {
    if (rd === 0) return;
    const bit = 1 << rd;
    if (initialOf(value) !== rd) markCopied(state, value);
    if (initialOf(state.values[rd]) === rd && initialOf(value) !== rd && !(state.copied & bit)) {
      state.lost |= bit;
      this.losses.set(this.address, rd);
    }
    const kind = value.base?.kind;
    const isClean = isInitial(value, rd) || kind === 'loaded' || kind === 'merged';
    state.dirty = (isDirty ?? !isClean) ? state.dirty | bit : state.dirty & ~bit;
    state.values[rd] = value;
    if (rd === Register.Ra) state.staleCall = undefined;
  }

  private calculate({ spec, rd, rs1, rs2, imm }: Instruction, state: State, origin: number, fresh: Fresh): void {
    const [a, b] = [state.values[rs1], spec.format === 'register' ? state.values[rs2] : { offset: imm }];
    const result = compute(spec.op, a, b, origin);
    if (rd === rs1 && a.base?.kind === 'merged' && result?.base === a.base) {
      if (result.offset > a.offset) this.raised |= 1 << rd;
      if (result.offset < a.offset) this.lowered |= 1 << rd;
    }
    if (result)
      return this.write(
        state,
        rd,
        result,
        result.base?.kind === 'merged' ? (state.dirty & ((1 << rs1) | (1 << rs2))) !== 0 : undefined,
      );
    const isReversible = REVERSIBLE.has(spec.op) && rs1 !== rs2;
    if (isReversible) for (const source of [a, b]) markCopied(state, source);
    // The steps of a trick such as swapping by xor cannot be judged.
    const isTrick =
      isReversible && (rd === rs1 || rd === rs2) && !(state.dirty & (1 << rd)) && a.base?.kind !== 'loaded';
    this.write(state, rd, fresh(isTrick ? 'merged' : 'computed'));
  }

  private load(instruction: Instruction, state: State, origin: number, fresh: Fresh): void {
    const address = addressOf(instruction, state);
    const port = this.portAt(address);
    if (port === 'display_ready' || this.mayBeDevice(address)) state.note(Did.LookAtDisplay, Did.StoreToDisplay);
    if (port === 'display_ready' || port === 'keyboard_ready') state.note(Did.PollDevice);
    const isWord = accessSize(instruction.spec) === 4;
    const known = isWord && !port ? state.slot(slotKey(address)) : undefined;
    // A constant is traced to where it was made, anything else to where it was last loaded.
    const value = known
      ? { ...known, origin: known.base ? origin : known.origin }
      : fresh(port ? 'device' : isWord ? 'loaded' : 'computed');
    if (!known && value.base) Object.assign(value.base, { from: address, port });
    this.write(state, instruction.rd, value, known && initialOf(known) === undefined ? false : undefined);
  }

  private store(instruction: Instruction, state: State): void {
    const address = addressOf(instruction, state);
    const value = state.values[instruction.rs2];
    const port = this.portAt(address);
    if (port === 'display_data') state.note(Did.StoreToDisplay, Did.LookAtDisplay | Did.PollDevice);
    if (port) return;
    if (accessSize(instruction.spec) < 4)
      return state.setSlot(slotKey({ base: address.base, offset: address.offset & ~3 }), undefined);
    // Two pointers are taken to be different, except that an advanced return address may replace any older copy.
    if (value.base && value.offset === 4) state.forgetSlots((stored) => isInitial(stored, Location.Mepc));
    if (isInitial(value, Location.Mepc, 4)) state.note(Did.WriteMepc | Did.KeepCaller);
    markCopied(state, value);
    const register = initialOf(value);
    if (register !== undefined && register < 32 && value.offset === 0) {
      const savedAt = [...state.savedAt];
      savedAt[register] = { ...address, origin: this.address };
      state.savedAt = savedAt;
    }
    state.setSlot(slotKey(address), value);
  }

  private accessCsr(instruction: Instruction, state: State, origin: number, fresh: Fresh, place: number): void {
    const { spec, rd, csr } = instruction;
    const location = CSR_LOCATIONS.get(csr);
    const operand = csrOperand(instruction, state, origin);
    let old = location === undefined ? fresh('computed') : state.values[location];
    if (csr === Csr.Mcause && this.cause !== undefined) old = { offset: this.cause, origin, cause: 'whole' };
    if (writesCsr(instruction)) markCopied(state, operand);
    if (location !== undefined && writesCsr(instruction)) {
      const [before, bits] = [constantOf(old), constantOf(operand)];
      if (spec.op === Op.Csrrw) state.values[location] = operand;
      else if (before === undefined || bits === undefined) this.forget(state, location, place);
      else state.values[location] = { offset: spec.op === Op.Csrrs ? before | bits : before & ~bits };
      if (location === Location.Mepc && !isInitial(state.values[location], Location.Mepc)) state.note(Did.WriteMepc);
    }
    this.write(state, rd, old);
  }
}

function markCopied(state: State, value: Value): void {
  const register = initialOf(value);
  if (register !== undefined && register < 32) state.copied |= 1 << register;
}

function compute(op: Op, a: Value, b: Value, origin: number): Value | undefined {
  const isSum = op === Op.Add || op === Op.Addi;
  if ((isSum || op === Op.Or || op === Op.Ori) && constantOf(b) === 0 && (a.base || a.origin !== undefined)) return a;
  const fold = FOLDS[op];
  if (fold && !a.base && !b.base)
    return { offset: fold(a.offset, b.offset) | 0, origin, cause: (a.cause ?? b.cause) && 'part' };
  if (isSum && !(a.base && b.base)) return { base: a.base ?? b.base, offset: (a.offset + b.offset) | 0, origin };
  return op === Op.Sub && !b.base ? { base: a.base, offset: (a.offset - b.offset) | 0, origin } : undefined;
}
