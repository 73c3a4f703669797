import { utf8Of } from '../../base/support/bytes';
import { Attribute, type Entry } from '../../toolchain/elf/dwarf-entries';
import { expressionAt } from '../../toolchain/elf/dwarf-lists';
import type { CallFrame, Subject } from '../expressions/names';
import { known } from './location-stack';
import { Locator, wordIn } from './locator';
import { constant, nowhere, ofBytes, type Storage, Unavailable } from './storage';

export function storageOf(variable: Entry, frame: CallFrame, subject: Subject): Storage {
  const expression = expressionAt(variable, Attribute.Location, frame.pc);
  if (expression) {
    // Clang keeps a location up to the very end of the call that overwrites it.
    const outlasts =
      frame.spared && expressionAt(variable, Attribute.Location, frame.pc + 1)?.byteOffset === expression.byteOffset;
    const seen = outlasts ? { ...frame, registers: frame.spared } : frame;
    return new Locator((variable.holderOf(Attribute.Location) ?? variable).unit, seen, subject).locate(expression);
  }
  const [value, exact] = [variable.value(Attribute.ConstantValue), variable.exact(Attribute.ConstantValue)];
  if (exact !== undefined) return constant(exact);
  if (value instanceof Uint8Array) return ofBytes(value);
  // A text that is no UTF-8 has lost its bytes on the way here.
  return typeof value === 'string' && !value.includes('\ufffd') ? ofBytes(utf8Of(`${value}\0`)) : nowhere();
}

const NO_FRAME: CallFrame = { pc: 0, registers: [], savedAt: new Map(), isLive: false };

/** Of a variable that is the same in all frames. */
export const storageOfStatic = (variable: Entry, subject: Subject): Storage => storageOf(variable, NO_FRAME, subject);

/** Where a virtual base lies depends on the whole object, so it is read from the object's table of virtual methods. */
export function storageOfBase(base: Entry, object: number | undefined, subject: Subject): Storage {
  const expression = base.value(Attribute.MemberLocation);
  if (object === undefined || !(expression instanceof Uint8Array)) return nowhere();
  const found = new Locator(base.unit, NO_FRAME, subject).locate(expression, object | 0);
  // Before its constructor has run, an object has no such table.
  return found.address === undefined ? nowhere('not constructed yet') : found;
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
