import { UserError } from '../../base/support/user-error';
import { didYouMean, nearestName, quoted } from '../../base/support/wording';
import { keyOf, splitQualified } from '../../toolchain/c/qualified-names';
import type { Base, CType } from '../../toolchain/c/types';
import type { Entry } from '../../toolchain/elf/dwarf-entries';
import type { Subject } from '../expressions/names';
import { storageOfBase, storageOfStatic } from './location';
import { inMemory, nowhere } from './storage';
import { addressOf, decayed, made, partOf, pointee, referent, scalarOf, type Value, valueIn } from './value';

export interface Field {
  readonly name: string;
  readonly value: Value;
  /** Present for a static member. */
  readonly declaration?: Entry;
}

/** An object, or the part of it that one of its base classes makes up. */
interface Part {
  readonly value: Value;
  readonly fields: readonly Field[];
  readonly bases: readonly Part[];
}

/** Damaged types can contain themselves. */
const MOST_NESTING = 16;
const MOST_PARTS = 200;

const classNameOf = (type: CType): string => (type.kind === 'struct' ? type.className : undefined) ?? type.name;

/** Those of a member without a name stand in its place. */
function fieldsOf(value: Value, subject: Subject, depth = 0): Field[] {
  const { type } = value;
  if (type.kind !== 'struct' || depth > MOST_NESTING) return [];
  const stored = type.members().flatMap((member) => {
    const part = partOf(value, member);
    return member.name === undefined
      ? fieldsOf(part, subject, depth + 1)
      : [{ name: member.name, value: referent(part, subject.machine) }];
  });
  const shared = (type.statics?.() ?? []).map(({ name, type, declaration, definition }) => ({
    name,
    declaration,
    value: referent(valueIn(type, definition ? storageOfStatic(definition, subject) : nowhere()), subject.machine),
  }));
  return [...stored, ...shared];
}

function partsOf(object: Value, subject: Subject): Part {
  // A virtual base is there once, however many ways lead to it.
  const shared = new Map<string, Part>();
  let count = 0;
  const baseOf = (value: Value, { type, offset, entry }: Base): Part => {
    if (offset !== undefined) return build(partOf(value, { type, bitOffset: 8 * offset }));
    const part = shared.get(classNameOf(type)) ?? build(valueIn(type, storageOfBase(entry, addressOf(value), subject)));
    shared.set(classNameOf(type), part);
    return part;
  };
  const build = (value: Value): Part => {
    const bases = value.type.kind === 'struct' && count++ < MOST_PARTS ? (value.type.bases?.() ?? []) : [];
    return { value, fields: fieldsOf(value, subject), bases: bases.map((base) => baseOf(value, base)) };
  };
  return build(object);
}

/** Each part once, and a base before what is derived from it. */
function within(part: Part, found = new Set<Part>()): Part[] {
  for (const base of part.bases) if (!found.has(base)) within(base, found);
  return [...found.add(part)];
}

const isCalled = ({ value }: Part, name: string): boolean =>
  `::${keyOf(classNameOf(value.type))}`.endsWith(`::${keyOf(name.replace(/^::/, ''))}`);

/** What `id` or `Node::id` can mean. A member hides those of its name in the bases of its class. */
function meanings(object: Part, name: string): Field[] {
  const [qualifier, last] = splitQualified(name);
  const starts = qualifier ? within(object).filter((part) => isCalled(part, qualifier)) : [object];
  const holders = [...new Set(starts.flatMap((start) => within(start)))].filter(({ fields }) =>
    fields.some((field) => field.name === last),
  );
  const found = holders
    .filter((part) => !holders.some((other) => other !== part && within(other).includes(part)))
    .flatMap(({ fields }) => fields.filter((field) => field.name === last));
  return found.filter(
    ({ declaration }, at) => !declaration || found.findIndex((one) => one.declaration === declaration) === at,
  );
}

/** The inherited members first. One that its name alone would not find is named with a class, as in `Node::id`. */
export function membersOf(value: Value, subject: Subject): readonly Field[] {
  const object = partsOf(value, subject);
  if (object.bases.length === 0) return object.fields;
  const parts = within(object);
  return parts.flatMap((part) => {
    if (part.value.type.kind !== 'struct') return [{ name: part.value.type.name, value: part.value }];
    const classes = [part, ...parts].map(({ value }) => `${classNameOf(value.type)}::`);
    return part.fields.map((field) => {
      const prefix = ['', ...classes].find((one) => {
        const found = meanings(object, one + field.name);
        return found.length === 1 && found[0] === field;
      });
      return { ...field, name: (prefix ?? classes[0]) + field.name };
    });
  });
}

export const hasMember = (type: CType, name: string, subject: Subject): boolean =>
  meanings(partsOf(valueIn(type, nowhere()), subject), name).length > 0;

/** The names of a class and of all its bases, the class itself first. */
export const classNamesIn = (type: CType, subject: Subject): string[] =>
  within(partsOf(valueIn(type, nowhere()), subject))
    .map(({ value }) => classNameOf(value.type))
    .reverse();

export function memberOf(value: Value, name: string, subject: Subject): Value {
  const found = meanings(partsOf(value, subject), name);
  if (found.length === 1) return found[0].value;
  const names = membersOf(value, subject).map((field) => field.name);
  if (found.length === 0)
    throw new UserError(`A ${value.type.name} has no member ${quoted(name)}.${didYouMean(nearestName(name, names))}`);
  const example = names.find((one) => one.endsWith(`::${splitQualified(name)[1]}`)) ?? name;
  throw new UserError(
    `A ${value.type.name} has several members ${quoted(name)}. Say which class you mean, as in ${quoted(example)}.`,
  );
}

/** As by a cast. A pointer moves when it is made one to a base class that does not come first, or the other way round. */
export function converted(type: CType, given: Value, subject: Subject): Value {
  const value = decayed(given);
  const scalar = scalarOf(value);
  if (type.kind !== 'pointer' || value.type.kind !== 'pointer' || scalar === 0n) return made(type, scalar);
  const [from, to] = [value.type.target(), type.target()];
  const find = (object: Value, base: CType): Value[] =>
    within(partsOf(object, subject))
      .slice(0, -1)
      .map((part) => part.value)
      .filter((part) => classNameOf(part.type) === classNameOf(base));
  const up = find(pointee(value, subject.machine), to);
  const down = find(valueIn(to, nowhere()), from);
  if (up.length + down.length === 0) return made(type, scalar);
  const address = up.length === 1 ? addressOf(up[0]) : undefined;
  if (address !== undefined) return made(type, BigInt(address));
  // Only a base that is not virtual lies in the storage of the whole, at a fixed distance.
  const whole = valueIn(to, inMemory(0, subject.machine));
  const fixed = down.length === 1 ? find(whole, from).find(({ storage }) => storage === whole.storage) : undefined;
  if (fixed) return made(type, BigInt(scalar) - BigInt(fixed.bitOffset / 8));
  throw new UserError(`The debugger cannot tell where the ${to.name} of this ${from.name} is.`);
}

/** Two pointers as C++ compares them: one to a derived class is first made one to the base. */
export function alike(left: Value, right: Value, subject: Subject): [Value, Value] {
  const isDerived = ({ type: one }: Value, { type: other }: Value): boolean =>
    one.kind === 'pointer' &&
    other.kind === 'pointer' &&
    classNamesIn(one.target(), subject).includes(classNameOf(other.target()), 1);
  if (isDerived(left, right)) return [converted(right.type, left, subject), right];
  return [left, isDerived(right, left) ? converted(left.type, right, subject) : right];
}
