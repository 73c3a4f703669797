import { signExtend } from '../../base/isa/numbers';
import { isCpp } from '../../toolchain/c/qualified-names';
import { Attribute, type CompilationUnit, type Entry, Tag } from '../../toolchain/elf/dwarf-entries';
import { exactUnsigned, exactVarying, Form } from '../../toolchain/elf/dwarf-forms';
import { expressionAt } from '../../toolchain/elf/dwarf-lists';
import { Reader } from '../../toolchain/elf/reader';
import type { CallFrame, Subject } from '../expressions/names';
import { addressOfFrame, callerOf } from './frame';
import { Code, constantOf } from './location-codes';
import {
  binaryFor,
  convertedItem,
  type Item,
  itemOf,
  type ItemType,
  known,
  NOT_UNDERSTOOD,
  storageOfItem,
} from './location-stack';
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

// DWARF says where a variable is by a program for a small stack machine.

const MOST_STEPS = 1000;
/** A value at entry may be the caller's value at entry. */
const MOST_NESTING = 8;

export const wordIn = (storage: Storage, bytes = 4): number =>
  Array.from({ length: bytes }, (_, index) => storage.byteAt(index) << (8 * index)).reduce(
    (word, part) => word | part,
    0,
  );

const loaded = (storage: Storage, type?: ItemType): Item =>
  itemOf(exactUnsigned(Uint8Array.from({ length: type?.size ?? 4 }, (_, index) => storage.byteAt(index))), type);

function* callSitesIn(scope: Entry): Generator<Entry> {
  for (const child of scope.children)
    if (child.tag === Tag.CallSite || child.tag === Tag.GnuCallSite) yield child;
    else yield* callSitesIn(child);
}

/** Tells overloaded functions apart. */
const isSameFunction = (one: Entry, other: Entry): boolean =>
  one.declaration === other.declaration ||
  (one.name === other.name &&
    one.value(Attribute.LinkageName) === other.value(Attribute.LinkageName) &&
    (one.unit !== other.unit || !isCpp(one.unit)));

export class Locator {
  private stack: Item[] = [];
  /** Set while the top of the stack is a constant. Clang gives those of 64 bits so, although the stack holds words. */
  private exact?: bigint;
  /** Set if the piece so far is not in memory. */
  private found?: Storage;

  constructor(
    private readonly unit: CompilationUnit,
    private readonly frame: CallFrame,
    private readonly subject: Subject,
    private readonly nesting = 0,
  ) {}

  locate(expression: Uint8Array, ...pushed: number[]): Storage {
    this.stack.push(...pushed.map((word) => itemOf(word)));
    if (this.nesting > MOST_NESTING) return nowhere();
    const reader = new Reader(expression);
    const pieces: { storage: Storage; bytes: number }[] = [];
    let lost: string | undefined;
    const result = (): Storage => {
      const top = this.stack.at(-1);
      return lost
        ? nowhere(lost)
        : (this.found ?? (top === undefined ? nowhere() : inMemory(Number(top.value), this.subject.machine)));
    };
    for (let steps = 0; !reader.isAtEnd; steps++) {
      const code: Code = reader.u8();
      if (code === Code.Piece) {
        pieces.push({ storage: result(), bytes: reader.varying() });
        [this.stack, this.found, lost] = [[], undefined, undefined];
        continue;
      }
      try {
        if (steps > MOST_STEPS || !this.step(code, reader)) {
          const rest = nowhere(lost ?? NOT_UNDERSTOOD);
          return pieces.length > 0 ? inPieces([...pieces, { storage: rest, bytes: Infinity }]) : rest;
        }
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
        lost ??= error.message === NOT_UNDERSTOOD ? NOT_UNDERSTOOD : OPTIMISED_OUT;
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
    return Number(BigInt.asIntN(32, this.popItem().value));
  }

  private popItem(): Item {
    return known(this.stack.pop());
  }

  /** The type at an offset in the unit, where 0 is a plain word. Only integers can be computed with. */
  private typeAt(offset: number): ItemType | undefined {
    if (offset === 0) return undefined;
    const entry = this.unit.target({ form: Form.Unsigned, value: offset });
    const type = entry && this.subject.map.cProgramAt(this.frame.pc)?.types.read(entry);
    if (type?.kind !== 'integer' || type.size < 1 || type.size > 16) throw new Unavailable(NOT_UNDERSTOOD);
    return type;
  }

  /** Reads its operands before anything can fail. Gives whether it knows the code. */
  private step(code: Code, reader: Reader): boolean {
    const { stack, exact } = this;
    // Clang writes a number that is all ones as "not 0".
    this.exact = code === Code.Not && exact === 0n ? -1n : undefined;
    const given = constantOf(code, reader);
    this.exact ??= given;
    const pushed = given ?? this.itemFor(code, reader) ?? this.wordFor(code, reader);
    if (pushed !== undefined) stack.push(typeof pushed === 'object' ? pushed : itemOf(pushed));
    else if (code === Code.AnyRegister || (code >= Code.Register && code < Code.Based))
      this.found = inRegister(
        code === Code.AnyRegister ? reader.varying() : code - Code.Register,
        this.frame,
        this.subject.machine,
      );
    else if (code === Code.IsValue) this.found = exact === undefined ? storageOfItem(this.popItem()) : constant(exact);
    else if (code === Code.Bytes) this.found = ofBytes(reader.take(reader.varying()));
    else if (code === Code.ImplicitPointer || code === Code.GnuImplicitPointer || code === Code.GnuParameter) {
      reader.skip(code === Code.GnuParameter ? 4 : this.unit.part.offsetSize);
      if (code !== Code.GnuParameter) reader.varying();
      throw new Unavailable(OPTIMISED_OUT);
    } else if (code === Code.Drop) stack.pop();
    else if (code === Code.Swap || code === Code.Rotate) {
      const top = this.popItem();
      stack.splice(code === Code.Swap ? -1 : -2, 0, top);
    } else if (code === Code.Skip || code === Code.Branch) {
      const distance = signExtend(reader.u16(), 16);
      if (code === Code.Skip || this.popItem().value !== 0n) reader.offset = Math.max(0, reader.offset + distance);
    } else return code === Code.Nothing || code === Code.GnuUninitialised;
    return true;
  }

  /** For the codes that work on items of any type. */
  private itemFor(code: Code, reader: Reader): Item | undefined {
    const binary = binaryFor(code);
    if (binary) {
      const [right, left] = [this.popItem(), this.popItem()];
      return binary(left, right);
    }
    const changed = (change: (value: bigint) => bigint): Item => {
      const item = this.popItem();
      return itemOf(change(item.value), item.type);
    };
    switch (code) {
      case Code.Duplicate:
      case Code.Over:
      case Code.Pick:
        return known(this.stack.at(-1 - (code === Code.Pick ? reader.u8() : code === Code.Over ? 1 : 0)));
      case Code.Absolute:
        return changed((value) => (value < 0n ? -value : value));
      case Code.Negate:
        return changed((value) => -value);
      case Code.Not:
        return changed((value) => ~value);
      case Code.PlusConstant: {
        const added = exactVarying(reader, false);
        return changed((value) => value + added);
      }
      case Code.Convert:
      case Code.GnuConvert: {
        const type = this.typeAt(reader.varying());
        return convertedItem(this.popItem(), type);
      }
      case Code.TypedConstant:
      case Code.GnuTypedConstant: {
        const [type, bytes] = [reader.varying(), reader.take(reader.u8())];
        return itemOf(exactUnsigned(bytes), this.typeAt(type));
      }
      case Code.TypedRegister:
      case Code.GnuTypedRegister: {
        const [register, type] = [reader.varying(), this.typeAt(reader.varying())];
        return loaded(inRegister(register, this.frame, this.subject.machine), type);
      }
      case Code.TypedLoad:
      case Code.GnuTypedLoad: {
        reader.skip(1);
        const type = this.typeAt(reader.varying());
        return loaded(inMemory(this.pop(), this.subject.machine), type);
      }
      default:
        return undefined;
    }
  }

  private wordFor(code: Code, reader: Reader): number | undefined {
    const { frame, subject } = this;
    if (code === Code.AnyBased || (code >= Code.Based && code < Code.AnyRegister)) {
      const register = code === Code.AnyBased ? reader.varying() : code - Code.Based;
      return reader.varying(true) + known(register < 32 ? frame.registers[register] : undefined);
    }
    switch (code) {
      case Code.Address:
        return reader.u32();
      case Code.IndexedAddress:
        return this.unit.addressAt(reader.varying());
      case Code.Load:
      case Code.LoadSized: {
        const bytes = code === Code.Load ? 4 : Math.min(reader.u8(), 4);
        return wordIn(inMemory(this.pop(), subject.machine), bytes);
      }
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
    if (!site || !callee || !isSameFunction(callee, this.functionOf(this.frame)) || !(value instanceof Uint8Array))
      throw new Unavailable(OPTIMISED_OUT);
    return new Locator(site.unit, caller, this.subject, this.nesting + 1).valueOf(value);
  }
}
