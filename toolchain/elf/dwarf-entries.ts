import { lastAtMost } from '../../base/support/search';
import type { DebugSections } from './debug-sections';
import { exactVarying, Form, type FormValue, type Given, readGiven, type Unit, unitsOf } from './dwarf-forms';
import { damaged, Reader } from './reader';

// prettier-ignore
export const enum Attribute {
  Location = 0x02, Name = 0x03, ByteSize = 0x0b, BitOffset = 0x0c, BitSize = 0x0d, LineTable = 0x10, LowPc = 0x11,
  HighPc = 0x12, CompilationFolder = 0x1b, ConstantValue = 0x1c, UpperBound = 0x2f, AbstractOrigin = 0x31,
  Artificial = 0x34, Count = 0x37, MemberLocation = 0x38, DeclaredFile = 0x3a, DeclaredLine = 0x3b, Declaration = 0x3c,
  Encoding = 0x3e, FrameBase = 0x40, Specification = 0x47, Type = 0x49, Ranges = 0x55, CallFile = 0x58, CallLine = 0x59,
  DataBitOffset = 0x6b, LinkageName = 0x6e, StringOffsetsBase = 0x72, AddressBase = 0x73, RangeListsBase = 0x74,
  CallReturnPc = 0x7d, CallValue = 0x7e, CallOrigin = 0x7f, LocationListsBase = 0x8c, GnuCallValue = 0x2111,
  Language = 0x13, Import = 0x18, External = 0x3f, Virtuality = 0x4c, EnumClass = 0x6d, ExportsNames = 0x89,
}

// prettier-ignore
export const enum Tag {
  Array = 0x01, Class = 0x02, Enumeration = 0x04, Parameter = 0x05, Block = 0x0b, Member = 0x0d, Pointer = 0x0f,
  Reference = 0x10, Struct = 0x13, FunctionType = 0x15, Typedef = 0x16, Union = 0x17, Inlined = 0x1d, Subrange = 0x21,
  BaseType = 0x24, Const = 0x26, Enumerator = 0x28, Function = 0x2e, Variable = 0x34, Volatile = 0x35, Restrict = 0x37,
  Namespace = 0x39, Atomic = 0x47, CallSite = 0x48, GnuCallSite = 0x4109,
  Using = 0x08, Inheritance = 0x1c, MemberPointer = 0x1f, UsingNamespace = 0x3a, Unspecified = 0x3b,
  RvalueReference = 0x42, GnuParameterPack = 0x4108,
}

interface Abbreviation {
  readonly tag: Tag;
  readonly hasChildren: boolean;
  readonly attributes: readonly { name: Attribute; form: Form; constant?: Given }[];
}

/** The forms whose value is a row of a table of the unit. */
const STRING_INDEXES = [0x1a, 0x25, 0x26, 0x27, 0x28];
export const ADDRESS_INDEXES = [0x1b, 0x29, 0x2a, 0x2b, 0x2c];

/** By the kind of a version 5 unit: types and split units have an id in their header, and types also an offset. */
const HAS_ID = [2, 4, 5, 6];
const HAS_TYPE_OFFSET = [2, 6];

/** Links to an origin go one or two deep. */
const MAX_ORIGINS = 4;
const MAX_NESTING = 200;

/** One entry of `.debug_info`. */
export class Entry {
  readonly children: Entry[] = [];

  constructor(
    readonly unit: CompilationUnit,
    readonly tag: Tag,
    readonly attributes: ReadonlyMap<Attribute, Given>,
    readonly parent?: Entry,
  ) {}

  get name(): string | undefined {
    return this.value(Attribute.Name)?.toString();
  }

  /** The declaration or the inlined function that it is an instance of. */
  get origin(): Entry | undefined {
    return this.unit.target(
      this.attributes.get(Attribute.AbstractOrigin) ?? this.attributes.get(Attribute.Specification),
    );
  }

  /** The last of its origins, which stands in the class or namespace that it belongs to. */
  get declaration(): Entry {
    let found = this.origin;
    for (let depth = 1; found?.origin && depth < MAX_ORIGINS; depth++) found = found.origin;
    return found ?? this;
  }

  /** The entry that has an attribute: this one, or else its origin. */
  holderOf(name: Attribute, depth = 0): Entry | undefined {
    if (this.attributes.has(name)) return this;
    return depth < MAX_ORIGINS ? this.origin?.holderOf(name, depth + 1) : undefined;
  }

  value(name: Attribute): FormValue | undefined {
    const holder = this.holderOf(name);
    const given = holder?.attributes.get(name);
    return holder && given && holder.unit.resolve(given);
  }

  number(name: Attribute): number | undefined {
    const value = this.value(name);
    return typeof value === 'number' ? value : undefined;
  }

  /** A number with all of its bits. */
  exact(name: Attribute): bigint | undefined {
    const number = this.number(name);
    return number === undefined ? undefined : (this.holderOf(name)?.attributes.get(name)?.exact ?? BigInt(number));
  }

  reference(name: Attribute): Entry | undefined {
    const holder = this.holderOf(name);
    return holder?.unit.target(holder.attributes.get(name));
  }
}

/** What one source file was compiled to. Its entries are read only as far as they are asked for. */
export class CompilationUnit {
  readonly root?: Entry;
  readonly version: number;
  private readonly abbreviations = new Map<number, Abbreviation>();
  private readonly abbreviationReader: Reader;
  /** By offset. */
  private readonly read = new Map<number, Entry>();
  private readonly parents: Entry[] = [];

  constructor(
    readonly part: Unit,
    /** All of the file, in its order. */
    private readonly units: readonly CompilationUnit[],
  ) {
    const { reader, offsetSize, sections } = part;
    this.version = reader.u16();
    const isVersion5 = this.version >= 5;
    const kind = isVersion5 ? reader.take(2)[0] : 0;
    this.abbreviationReader = new Reader(sections.get('.debug_abbrev'), reader.unsigned(offsetSize));
    reader.skip(isVersion5 ? (HAS_ID.includes(kind) ? 8 : 0) + (HAS_TYPE_OFFSET.includes(kind) ? offsetSize : 0) : 1);
    this.root = this.readEntry();
  }

  /** In the order of the file. From then on they have their children. */
  entries(): IterableIterator<Entry> {
    while (!this.part.reader.isAtEnd) this.readEntry();
    return this.read.values();
  }

  /** The entry that an attribute refers to. */
  target(given: Given | undefined): Entry | undefined {
    if (typeof given?.value !== 'number' || given.form === Form.Signature) return undefined;
    const { units } = this;
    const isOwn = given.form !== Form.OtherUnit;
    const unit = isOwn ? this : units.at(lastAtMost(units.length, (index) => units[index].part.offset, given.value));
    unit?.entries();
    return unit?.read.get(given.value - (isOwn ? 0 : unit.part.offset));
  }

  resolve({ form, value }: Given): FormValue {
    if (ADDRESS_INDEXES.includes(form)) return this.addressAt(Number(value));
    if (!STRING_INDEXES.includes(form)) return value;
    const offset = this.row('.debug_str_offsets', Attribute.StringOffsetsBase, Number(value));
    return new Reader(this.part.sections.get('.debug_str'), offset).text();
  }

  addressAt(index: number): number {
    return this.row('.debug_addr', Attribute.AddressBase, index, 4);
  }

  /** Of the unit's own table in a section. */
  row(section: string, base: Attribute, index: number, size = this.part.offsetSize): number {
    const start = Number(this.root?.attributes.get(base)?.value ?? 0);
    return new Reader(this.part.sections.get(section), start + size * index).unsigned(size);
  }

  private readEntry(): Entry | undefined {
    const { reader } = this.part;
    const { offset } = reader;
    const code = reader.varying();
    if (code === 0) return void this.parents.pop();
    const { tag, hasChildren, attributes } = this.abbreviation(code);
    const values = attributes.map(
      ({ name, form, constant }) => [name, constant ?? readGiven(reader, form, this.part)] as const,
    );
    const entry = new Entry(this, tag, new Map(values), this.parents.at(-1));
    this.read.set(offset, entry);
    this.parents.at(-1)?.children.push(entry);
    if (hasChildren && this.parents.push(entry) > MAX_NESTING) damaged('its debug information is nested too deeply');
    return entry;
  }

  private abbreviation(code: number): Abbreviation {
    for (const reader = this.abbreviationReader; ;) {
      const known = this.abbreviations.get(code);
      if (known) return known;
      const next = reader.varying();
      if (next === 0) damaged('its debug information has an entry of no known kind');
      const [tag, hasChildren] = [reader.varying(), reader.u8() !== 0];
      const attributes: Abbreviation['attributes'][number][] = [];
      for (;;) {
        const [name, form] = [reader.varying(), reader.varying()];
        if (name === 0) break;
        const exact = form === Form.ImplicitConst ? exactVarying(reader, true) : undefined;
        attributes.push({
          name,
          form,
          constant: exact === undefined ? undefined : { form, value: Number(exact), exact },
        });
      }
      this.abbreviations.set(next, { tag, hasChildren, attributes });
    }
  }
}

export function compilationUnits(sections: DebugSections): CompilationUnit[] {
  const units: CompilationUnit[] = [];
  for (const part of unitsOf('.debug_info', sections)) units.push(new CompilationUnit(part, units));
  return units;
}
