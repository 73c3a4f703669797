import type { DebugSections } from './debug-sections';
import { Form, readForm, type Unit, unitsOf } from './dwarf-forms';
import { damaged, Reader } from './reader';

// prettier-ignore
export const enum Attribute {
  Name = 0x03, LineTable = 0x10, LowPc = 0x11, CompilationFolder = 0x1b, AbstractOrigin = 0x31, DeclaredFile = 0x3a,
  DeclaredLine = 0x3b, Specification = 0x47, LinkageName = 0x6e, StringOffsetsBase = 0x72, AddressBase = 0x73,
}

export const enum Tag {
  Function = 0x2e,
}

interface Abbreviation {
  readonly tag: Tag;
  readonly attributes: readonly { name: Attribute; form: Form; constant?: number }[];
}

/** One entry of `.debug_info`. */
export interface Entry {
  readonly tag: Tag;
  readonly attributes: ReadonlyMap<Attribute, { readonly form: Form; readonly value: string | number }>;
}

/** The forms whose value is a row of a table of the unit. */
const STRING_INDEXES = [0x1a, 0x25, 0x26, 0x27, 0x28];
const ADDRESS_INDEXES = [0x1b, 0x29, 0x2a, 0x2b, 0x2c];

/** By the kind of a version 5 unit: types and split units have an id in their header, and types also an offset. */
const HAS_ID = [2, 4, 5, 6];
const HAS_TYPE_OFFSET = [2, 6];

/** Links to an origin go one or two deep. */
const MAX_ORIGINS = 4;

/** What one source file was compiled to. Its entries are read only as far as they are asked for. */
export class CompilationUnit {
  readonly root?: Entry;
  private readonly abbreviations = new Map<number, Abbreviation>();
  private readonly abbreviationReader: Reader;
  /** By offset. */
  private readonly read = new Map<number, Entry>();

  constructor(private readonly unit: Unit) {
    const { reader, offsetSize, sections } = unit;
    const isVersion5 = reader.u16() >= 5;
    const kind = isVersion5 ? reader.take(2)[0] : 0;
    this.abbreviationReader = new Reader(sections.get('.debug_abbrev'), reader.unsigned(offsetSize));
    reader.skip(isVersion5 ? (HAS_ID.includes(kind) ? 8 : 0) + (HAS_TYPE_OFFSET.includes(kind) ? offsetSize : 0) : 1);
    this.root = this.readEntry();
  }

  /** In the order of the file, without their nesting. */
  entries(): Entry[] {
    while (!this.unit.reader.isAtEnd) this.readEntry();
    return [...this.read.values()];
  }

  /** An entry takes what it lacks from the declaration or the inlined function that it is an instance of. */
  valueOf(entry: Entry | undefined, name: Attribute, depth = 0): string | number | undefined {
    const found = entry?.attributes.get(name);
    if (!found) {
      const origin = entry?.attributes.get(Attribute.AbstractOrigin) ?? entry?.attributes.get(Attribute.Specification);
      return origin && depth < MAX_ORIGINS
        ? this.valueOf(this.read.get(Number(origin.value)), name, depth + 1)
        : undefined;
    }
    const { sections, offsetSize } = this.unit;
    const rowOf = (section: string, base: Attribute, size: number): number => {
      const start = Number(this.root?.attributes.get(base)?.value ?? 0);
      return new Reader(sections.get(section), start + size * Number(found.value)).unsigned(size);
    };
    if (ADDRESS_INDEXES.includes(found.form)) return rowOf('.debug_addr', Attribute.AddressBase, 4);
    if (!STRING_INDEXES.includes(found.form)) return found.value;
    return new Reader(
      sections.get('.debug_str'),
      rowOf('.debug_str_offsets', Attribute.StringOffsetsBase, offsetSize),
    ).text();
  }

  private readEntry(): Entry | undefined {
    const { reader } = this.unit;
    const { offset } = reader;
    const code = reader.varying();
    if (code === 0) return undefined;
    const { tag, attributes } = this.abbreviation(code);
    const values = attributes.map(
      ({ name, form, constant }) => [name, { form, value: constant ?? readForm(reader, form, this.unit) }] as const,
    );
    const entry = { tag, attributes: new Map(values) };
    this.read.set(offset, entry);
    return entry;
  }

  private abbreviation(code: number): Abbreviation {
    for (const reader = this.abbreviationReader; ;) {
      const known = this.abbreviations.get(code);
      if (known) return known;
      const next = reader.varying();
      if (next === 0) damaged('its debug information has an entry of no known kind');
      const [tag] = [reader.varying(), reader.u8()];
      const attributes: Abbreviation['attributes'][number][] = [];
      for (;;) {
        const [name, form] = [reader.varying(), reader.varying()];
        if (name === 0) break;
        attributes.push({ name, form, constant: form === Form.ImplicitConst ? reader.varying(true) : undefined });
      }
      this.abbreviations.set(next, { tag, attributes });
    }
  }
}

/** By the offset of their line tables. */
export function compilationUnits(sections: DebugSections): Map<unknown, CompilationUnit> {
  const units = Array.from(unitsOf('.debug_info', sections), (unit) => new CompilationUnit(unit));
  // A unit of types shares its table with the unit of the code, which comes after it.
  return new Map(units.map((unit) => [unit.valueOf(unit.root, Attribute.LineTable), unit]));
}
