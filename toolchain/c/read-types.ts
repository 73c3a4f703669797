import { Attribute, type Entry, Tag } from '../elf/dwarf-entries';
import { Reader } from '../elf/reader';
import { arrayOf, type CType, integer, type Member, pointerName, VOID } from './types';

// prettier-ignore
const enum Encoding { Boolean = 2, Float = 4, Signed, SignedCharacter, Unsigned, UnsignedCharacter }

export const KEYWORDS: Partial<Record<Tag, string>> = {
  [Tag.Struct]: 'struct',
  [Tag.Class]: 'class',
  [Tag.Union]: 'union',
  [Tag.Enumeration]: 'enum',
};

const QUALIFIERS: Partial<Record<Tag, string>> = {
  [Tag.Const]: 'const',
  [Tag.Volatile]: 'volatile',
  [Tag.Restrict]: 'restrict',
  [Tag.Atomic]: '_Atomic',
};

const UNKNOWN: CType = { kind: 'void', name: '?', size: 0 };

/** No sound type is made of a longer chain, unless it goes through a member. */
const MAX_DEPTH = 64;

/** `struct task` or `size_t`. */
export const spellingOf = (entry: Entry): string => `${KEYWORDS[entry.tag] ?? ''} ${entry.name ?? '{…}'}`.trimStart();

/** A bound that is worked out while the program runs is an expression, or refers to a variable. */
export function fixedLengthOf(subrange: Entry): number | undefined {
  const [count, last] = [Attribute.Count, Attribute.UpperBound].map((name) => subrange.attributes.get(name));
  const { form, value } = count ?? last ?? {};
  const isReference = form !== undefined && Number(form) >= 0x10 && Number(form) <= 0x15;
  return typeof value === 'number' && !isReference ? (count ? value : (value + 1) >>> 0) : undefined;
}

/** Turns the entries of types into types. */
export class TypeReader {
  private readonly known = new Map<Entry, CType>();
  private depth = 0;

  /** `definitionOf` finds a struct that another file defines, by its spelling. */
  constructor(private readonly definitionOf: (spelling: string) => Entry | undefined) {}

  /** Of a variable, a member, or the type that a type is made from. */
  of(entry: Entry): CType {
    const type = entry.reference(Attribute.Type);
    return type ? this.read(type) : VOID;
  }

  read(entry: Entry): CType {
    if (this.depth > MAX_DEPTH) return UNKNOWN;
    this.depth++;
    try {
      const type = this.known.get(entry) ?? this.make(entry);
      this.known.set(entry, type);
      return type;
    } finally {
      this.depth--;
    }
  }

  private make(entry: Entry): CType {
    const [name, size] = [spellingOf(entry), entry.number(Attribute.ByteSize) ?? 0];
    const qualifier = QUALIFIERS[entry.tag];
    if (qualifier) {
      const type = this.of(entry);
      if (type.name.startsWith(`${qualifier} `) && type.kind === 'array') return type;
      return { ...type, name: type.name.endsWith('*') ? `${type.name} ${qualifier}` : `${qualifier} ${type.name}` };
    }
    switch (entry.tag) {
      case Tag.BaseType:
        return baseType(name, size, entry.number(Attribute.Encoding) ?? Encoding.Unsigned);
      case Tag.Typedef:
        return { ...this.of(entry), name };
      case Tag.Pointer:
      case Tag.Reference:
        return { kind: 'pointer', name: pointerName(this.of(entry)), size: 4, target: () => this.of(entry) };
      case Tag.Array:
        return entry.children.reduceRight(
          (element, subrange) => arrayOf(element, fixedLengthOf(subrange)),
          this.of(entry),
        );
      case Tag.Enumeration:
        return this.enumeration(entry, name, size);
      case Tag.Function:
      case Tag.FunctionType: {
        const parameters = entry.children.filter(({ tag }) => tag === Tag.Parameter).map((one) => this.of(one).name);
        return {
          kind: 'function',
          name: `${this.of(entry).name} (${parameters.join(', ') || 'void'})`.replace('* (', '*('),
          size: 1,
        };
      }
      default:
        return KEYWORDS[entry.tag] ? this.struct(entry, name) : UNKNOWN;
    }
  }

  private enumeration(entry: Entry, name: string, size: number): CType {
    const values = entry.children.map(
      (child) => [BigInt(child.number(Attribute.ConstantValue) ?? 0), child.name ?? ''] as const,
    );
    return {
      ...integer(
        name,
        size,
        values.some(([value]) => value < 0n),
      ),
      names: new Map(values.reverse()),
    };
  }

  private struct(declared: Entry, name: string): CType {
    const entry = declared.attributes.has(Attribute.Declaration) ? this.definitionOf(name) : declared;
    if (!entry) return { ...UNKNOWN, name };
    let members: Member[] | undefined;
    const read = (): Member[] =>
      entry.children.filter(({ tag }) => tag === Tag.Member).map((member) => this.member(member));
    return { kind: 'struct', name, size: entry.number(Attribute.ByteSize) ?? 0, members: () => (members ??= read()) };
  }

  private member(entry: Entry): Member {
    const [type, bits, place] = [
      this.of(entry),
      entry.number(Attribute.BitSize),
      entry.value(Attribute.MemberLocation),
    ];
    // Before version 3 it is an expression that adds one number.
    const offset = place instanceof Uint8Array ? new Reader(place, 1).varying() : Number(place ?? 0);
    // Before version 5, the bits of a field count from the top of its word.
    const fromTop = entry.number(Attribute.BitOffset);
    const within =
      fromTop === undefined ? 0 : 8 * (entry.number(Attribute.ByteSize) ?? type.size) - (fromTop | 0) - (bits ?? 0);
    return { name: entry.name, type, bits, bitOffset: entry.number(Attribute.DataBitOffset) ?? 8 * offset + within };
  }
}

function baseType(name: string, size: number, encoding: Encoding): CType {
  if (encoding === Encoding.Float) return { kind: 'float', name, size };
  const isCharacter = encoding === Encoding.SignedCharacter || encoding === Encoding.UnsignedCharacter;
  const look = encoding === Encoding.Boolean ? 'boolean' : isCharacter ? 'character' : undefined;
  return integer(name, size, encoding === Encoding.Signed || encoding === Encoding.SignedCharacter, look);
}
