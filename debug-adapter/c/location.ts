import { signExtend } from '../../base/isa/numbers';
import { Attribute, type CompilationUnit, type Entry, Tag } from '../../toolchain/elf/dwarf-entries';
import { expressionAt } from '../../toolchain/elf/dwarf-lists';
import { Reader } from '../../toolchain/elf/reader';
import type { CallFrame, Subject } from '../expressions/names';
import { addressOfFrame, callerOf } from './frame';
import {
  constant,
  inMemory,
  inPieces,
  inRegister,
  nowhere,
  ofBytes,
  OPTIMISED_OUT,
  type Storage,
  Unavailable,
} from './storage';

// DWARF says where a variable is by a program for a small stack machine. Its words are signed here.

// prettier-ignore
const enum Code {
  Address = 0x03, Load = 0x06, FirstFixed = 0x08, LastFixed = 0x0d, Unsigned = 0x10, Signed, Duplicate, Drop, Over, Pick,
  Swap, Rotate, Absolute = 0x19, Negate = 0x1f, Not, PlusConstant = 0x23, Branch = 0x28, Skip = 0x2f, Literal, Register = 0x50,
  Based = 0x70, AnyRegister = 0x90, FrameBased, AnyBased, Piece, LoadSized, Nothing = 0x96, FrameAddress = 0x9c,
  Bytes = 0x9e, IsValue, IndexedAddress = 0xa1, AtEntry = 0xa3, GnuUninitialised = 0xf0, GnuAtEntry = 0xf3,
}

const BINARY: Partial<Record<number, (a: number, b: number) => number>> = {
  0x1a: (a, b) => a & b,
  0x1b: (a, b) => a / b,
  0x1c: (a, b) => a - b,
  0x1d: (a, b) => (a >>> 0) % (b >>> 0),
  0x1e: Math.imul,
  0x21: (a, b) => a | b,
  0x22: (a, b) => a + b,
  0x24: (a, b) => (b >>> 0 > 31 ? 0 : a << b),
  0x25: (a, b) => (b >>> 0 > 31 ? 0 : a >>> b),
  0x26: (a, b) => a >> Math.min(b >>> 0, 31),
  0x27: (a, b) => a ^ b,
  0x29: (a, b) => Number(a === b),
  0x2a: (a, b) => Number(a >= b),
  0x2b: (a, b) => Number(a > b),
  0x2c: (a, b) => Number(a <= b),
  0x2d: (a, b) => Number(a < b),
  0x2e: (a, b) => Number(a !== b),
};

const MOST_STEPS = 1000;
/** A value at entry may be the caller's value at entry. */
const MOST_NESTING = 8;

function known<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Unavailable(OPTIMISED_OUT);
  return value;
}

const wordIn = (storage: Storage, bytes = 4): number =>
  Array.from({ length: bytes }, (_, index) => storage.byteAt(index) << (8 * index)).reduce(
    (word, part) => word | part,
    0,
  );

function* callSitesIn(scope: Entry): Generator<Entry> {
  for (const child of scope.children)
    if (child.tag === Tag.CallSite || child.tag === Tag.GnuCallSite) yield child;
    else yield* callSitesIn(child);
}

class Locator {
  private stack: number[] = [];
  /** Set if the piece so far is not in memory. */
  private found?: Storage;

  constructor(
    private readonly unit: CompilationUnit,
    private readonly frame: CallFrame,
    private readonly subject: Subject,
    private readonly nesting = 0,
  ) {}

  locate(expression: Uint8Array): Storage {
    if (this.nesting > MOST_NESTING) return nowhere();
    const reader = new Reader(expression);
    const pieces: { storage: Storage; bytes: number }[] = [];
    let isLost = false;
    const result = (): Storage => {
      const top = this.stack.at(-1);
      return isLost ? nowhere() : (this.found ?? (top === undefined ? nowhere() : inMemory(top, this.subject.machine)));
    };
    for (let steps = 0; !reader.isAtEnd; steps++) {
      const code: Code = reader.u8();
      if (code === Code.Piece) {
        pieces.push({ storage: result(), bytes: reader.varying() });
        [this.stack, this.found, isLost] = [[], undefined, false];
        continue;
      }
      try {
        if (steps > MOST_STEPS || !this.step(code, reader)) return pieces.length > 0 ? inPieces(pieces) : nowhere();
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
        isLost = true;
      }
    }
    return pieces.length > 0 ? inPieces(pieces) : result();
  }

  /** The number that an expression leaves, or that the register which it names holds. */
  valueOf(expression: Uint8Array): number {
    const storage = this.locate(expression);
    return this.found ? wordIn(storage) : known(storage.address) | 0;
  }

  private pop(): number {
    return known(this.stack.pop());
  }

  /** Reads its operands before anything can fail. Gives whether it knows the code. */
  private step(code: Code, reader: Reader): boolean {
    const { stack } = this;
    const pushed = this.pushedBy(code, reader);
    if (pushed !== undefined) stack.push(pushed | 0);
    else if (code === Code.AnyRegister || (code >= Code.Register && code < Code.Based))
      this.found = inRegister(
        code === Code.AnyRegister ? reader.varying() : code - Code.Register,
        this.frame,
        this.subject.machine,
      );
    else if (code === Code.IsValue) this.found = constant(BigInt(this.pop()));
    else if (code === Code.Bytes) this.found = ofBytes(reader.take(reader.varying()));
    else if (code === Code.Drop) stack.pop();
    else if (code === Code.Swap || code === Code.Rotate) {
      const top = this.pop();
      stack.splice(code === Code.Swap ? -1 : -2, 0, top);
    } else if (code === Code.Skip || code === Code.Branch) {
      const distance = signExtend(reader.u16(), 16);
      if (code === Code.Skip || this.pop() !== 0) reader.offset = Math.max(0, reader.offset + distance);
    } else return code === Code.Nothing || code === Code.GnuUninitialised;
    return true;
  }

  private pushedBy(code: Code, reader: Reader): number | undefined {
    const { frame, subject, stack } = this;
    const binary = BINARY[code];
    if (binary) {
      const [right, left] = [this.pop(), this.pop()];
      return binary(left, right);
    }
    if (code >= Code.Literal && code < Code.Register) return code - Code.Literal;
    if (code >= Code.FirstFixed && code <= Code.LastFixed) {
      const bytes = 1 << ((code - Code.FirstFixed) >> 1);
      return code & 1 ? signExtend(reader.unsigned(bytes), 8 * bytes) : reader.unsigned(bytes);
    }
    if (code === Code.AnyBased || (code >= Code.Based && code < Code.AnyRegister)) {
      const register = code === Code.AnyBased ? reader.varying() : code - Code.Based;
      return reader.varying(true) + known(frame.registers[register]);
    }
    switch (code) {
      case Code.Address:
        return reader.u32();
      case Code.IndexedAddress:
        return this.unit.addressAt(reader.varying());
      case Code.Unsigned:
      case Code.Signed:
        return reader.varying(code === Code.Signed);
      case Code.Load:
      case Code.LoadSized: {
        const bytes = code === Code.Load ? 4 : Math.min(reader.u8(), 4);
        return wordIn(inMemory(this.pop(), subject.machine), bytes);
      }
      case Code.Duplicate:
      case Code.Over:
      case Code.Pick:
        return known(stack.at(-1 - (code === Code.Pick ? reader.u8() : code === Code.Over ? 1 : 0)));
      case Code.Absolute:
        return Math.abs(this.pop());
      case Code.Negate:
        return -this.pop();
      case Code.Not:
        return ~this.pop();
      case Code.PlusConstant:
        return reader.varying() + this.pop();
      case Code.FrameAddress:
        return known(addressOfFrame(frame, subject));
      case Code.FrameBased:
        return reader.varying(true) + this.frameBase();
      case Code.AtEntry:
      case Code.GnuAtEntry:
        return this.atEntry(reader.take(reader.varying()));
      default:
        return undefined;
    }
  }

  private functionOf({ pc }: CallFrame): Entry {
    return known(this.subject.map.cProgramAt(pc)?.activationsAt(pc).at(0)).entry;
  }

  private frameBase(): number {
    const { unit, frame, subject, nesting } = this;
    const expression = known(expressionAt(this.functionOf(frame), Attribute.FrameBase, frame.pc));
    return new Locator(unit, frame, subject, nesting + 1).valueOf(expression);
  }

  /** What a register held when the function was called, if the caller can still tell. */
  private atEntry(register: Uint8Array): number {
    const caller = known(callerOf(this.frame, this.subject));
    const site = [...callSitesIn(this.functionOf(caller))].find(
      (call) => (call.number(Attribute.CallReturnPc) ?? call.attributes.get(Attribute.LowPc)?.value) === caller.pc + 1,
    );
    // After a tail call, the caller has called something else.
    const callee = site?.reference(Attribute.CallOrigin) ?? site?.origin;
    const parameter = site?.children.find(
      (child) => child.value(Attribute.Location)?.toString() === register.toString(),
    );
    const value = parameter?.value(Attribute.CallValue) ?? parameter?.value(Attribute.GnuCallValue);
    if (!site || callee?.name !== this.functionOf(this.frame).name || !(value instanceof Uint8Array))
      throw new Unavailable(OPTIMISED_OUT);
    return new Locator(site.unit, caller, this.subject, this.nesting + 1).valueOf(value);
  }
}

export function storageOf(variable: Entry, frame: CallFrame, subject: Subject): Storage {
  const expression = expressionAt(variable, Attribute.Location, frame.pc);
  if (expression) {
    // Clang keeps a location up to the very end of the call that overwrites it.
    const outlasts =
      frame.spared && expressionAt(variable, Attribute.Location, frame.pc + 1)?.byteOffset === expression.byteOffset;
    const seen = outlasts ? { ...frame, registers: frame.spared } : frame;
    return new Locator((variable.holderOf(Attribute.Location) ?? variable).unit, seen, subject).locate(expression);
  }
  const value = variable.value(Attribute.ConstantValue);
  if (value === undefined) return nowhere();
  return typeof value === 'number'
    ? constant(BigInt(value))
    : ofBytes(typeof value === 'string' ? Buffer.from(value) : value);
}

/** The length of an array whose bound is worked out while the program runs. */
export function lengthAtRunTime(subrange: Entry, frame: CallFrame, subject: Subject): number | undefined {
  const name = subrange.attributes.has(Attribute.Count) ? Attribute.Count : Attribute.UpperBound;
  const [given, variable] = [subrange.value(name), subrange.reference(name)];
  try {
    const bound =
      given instanceof Uint8Array
        ? new Locator(subrange.unit, frame, subject).valueOf(given)
        : wordIn(storageOf(known(variable), frame, subject));
    return Math.max(0, name === Attribute.Count ? bound : bound + 1);
  } catch (error) {
    if (error instanceof Unavailable) return undefined;
    throw error;
  }
}
