import { Attribute, type Entry, Tag } from '../elf/dwarf-entries';
import { Reader } from '../elf/reader';
import { isCpp, qualifiedName } from './qualified-names';
import { arrayOf, type Base, type CType, integer, type Member, pointerName, type StaticMember, VOID } from './types';

// prettier-ignore
const enum Encoding { Boolean = 2, Float = 4, Signed, SignedCharacter, Unsigned, UnsignedCharacter, Unicode = 0x10 }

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

/** `struct task`, `size_t` or `os::Task`. */
export function spellingOf(entry: Entry): string {
  const name = qualifiedName(entry);
  return name !== undefined && isCpp(entry.unit) ? name : `${KEYWORDS[entry.tag] ?? ''} ${name ?? '{…}'}`.trimStart();
}

const isStatic = (member: Entry): boolean =>
  member.tag === Tag.Variable || (member.tag === Tag.Member && member.attributes.has(Attribute.Declaration));

/** Before version 3 the place of a member is an expression that adds one number. */
function offsetOf(member: Entry): number {
  const place = member.value(Attribute.MemberLocation);
  return place instanceof Uint8Array ? new Reader(place, 1).varying() : Number(place ?? 0);
}

function once<Result>(make: () => Result): () => Result {
  let result: Result | undefined;
  return () => (result ??= make());
}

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

  /** `definitionOf` finds a struct that another file defines, by its spelling. `variableFor` finds a static member. */
  constructor(
    private readonly definitionOf: (spelling: string) => Entry | undefined,
    private readonly variableFor: (declaration: Entry) => Entry | undefined,
  ) {}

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
        return { kind: 'pointer', name: pointerName(this.of(entry)), size: 4, target: () => this.of(entry) };
      case Tag.Reference:
      case Tag.RvalueReference: {
        const name = pointerName(this.of(entry), entry.tag === Tag.Reference ? '&' : '&&');
        return { kind: 'pointer', name, size: 4, target: () => this.of(entry), isReference: true };
      }
      case Tag.Unspecified:
        return name.includes('nullptr') ? { kind: 'pointer', name, size: 4, target: () => VOID } : UNKNOWN;
      case Tag.MemberPointer:
        return { kind: 'void', name: 'pointer to a member', size: this.of(entry).kind === 'function' ? 8 : 4 };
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

  private enumeration(entry: Entry, name: string, givenSize: number): CType {
    const underlying = this.of(entry);
    const values = entry.children.map((child) => child.exact(Attribute.ConstantValue) ?? 0n);
    const isSigned = underlying.kind === 'integer' ? underlying.isSigned : values.some((value) => value < 0n);
    const size = givenSize || (underlying.kind === 'integer' ? underlying.size : 0);
    if (size === 0 || size > 16) return { ...UNKNOWN, name };
    const names = values.map(
      (value, index) =>
        [
          isSigned ? BigInt.asIntN(8 * size, value) : BigInt.asUintN(8 * size, value),
          qualifiedName(entry.children[index]) ?? '',
        ] as const,
    );
    return { ...integer(name, size, isSigned), names: new Map(names.reverse()) };
  }

  private struct(declared: Entry, name: string): CType {
    const className = qualifiedName(declared);
    // C++ lets a class be declared as a struct.
    const keywords = declared.tag === Tag.Union ? ['union'] : ['struct', 'class'];
    const entry = declared.attributes.has(Attribute.Declaration)
      ? keywords.map((keyword) => this.definitionOf(`${keyword} ${className}`)).find(Boolean)
      : declared;
    if (!entry) return { ...UNKNOWN, name };
    const { children } = entry;
    // The pointer to the table of virtual methods is the compiler's own.
    const isStored = (child: Entry): boolean =>
      child.tag === Tag.Member && !isStatic(child) && !/^_vptr[.$]/.test(child.name ?? '');
    return {
      kind: 'struct',
      name,
      className,
      size: entry.number(Attribute.ByteSize) ?? 0,
      members: once(() => children.filter(isStored).map((member) => this.member(member))),
      bases: once(() => children.filter(({ tag }) => tag === Tag.Inheritance).map((base) => this.base(base))),
      statics: once(() => children.filter(isStatic).map((member) => this.staticMember(member))),
    };
  }

  private base(entry: Entry): Base {
    return { type: this.of(entry), offset: entry.number(Attribute.Virtuality) ? undefined : offsetOf(entry), entry };
  }

  private staticMember(declaration: Entry): StaticMember {
    const definition = declaration.attributes.has(Attribute.ConstantValue)
      ? (this.variableFor(declaration) ?? declaration)
      : this.variableFor(declaration);
    return { name: declaration.name ?? '', type: this.of(definition ?? declaration), declaration, definition };
  }

  private member(entry: Entry): Member {
    const [type, bits, offset] = [this.of(entry), entry.number(Attribute.BitSize), offsetOf(entry)];
    // Before version 5, the bits of a field count from the top of its word. In a packed struct that can be negative.
    const fromTop = entry.exact(Attribute.BitOffset);
    const within =
      fromTop === undefined
        ? 0
        : 8 * (entry.number(Attribute.ByteSize) ?? type.size) - Number(BigInt.asIntN(32, fromTop)) - (bits ?? 0);
    return { name: entry.name, type, bits, bitOffset: entry.number(Attribute.DataBitOffset) ?? 8 * offset + within };
  }
}

function baseType(name: string, size: number, encoding: Encoding): CType {
  if (encoding === Encoding.Float) return { kind: 'float', name, size };
  // Complex and fixed-point numbers would look like other integers.
  const isInteger = encoding >= Encoding.Signed && encoding <= Encoding.UnsignedCharacter;
  if (!isInteger && encoding !== Encoding.Boolean && encoding !== Encoding.Unicode) return { kind: 'void', name, size };
  const isCharacter = encoding === Encoding.SignedCharacter || encoding === Encoding.UnsignedCharacter;
  const look = encoding === Encoding.Boolean ? 'boolean' : isCharacter ? 'character' : undefined;
  return integer(name, size, encoding === Encoding.Signed || encoding === Encoding.SignedCharacter, look);
}
