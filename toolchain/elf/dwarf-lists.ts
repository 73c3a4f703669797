import { ADDRESS_INDEXES, Attribute, type CompilationUnit, type Entry } from './dwarf-entries';
import { Form, type Given } from './dwarf-forms';
import { damaged, Reader } from './reader';

/** From `start` up to `end`. In a list of locations, `expression` holds there. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly expression?: Uint8Array;
}

type ListKind = 'ranges' | 'locations';

const NEW_BASE = 0xffffffff;

function* listOfVersion4(unit: CompilationUnit, offset: number, kind: ListKind): Generator<Stretch> {
  const reader = new Reader(unit.part.sections.get(kind === 'ranges' ? '.debug_ranges' : '.debug_loc'), offset);
  for (let base = unit.root?.number(Attribute.LowPc) ?? 0; ;) {
    const [start, end] = [reader.u32(), reader.u32()];
    if (start === 0 && end === 0) return;
    if (start === NEW_BASE) base = end;
    else
      yield {
        start: base + start,
        end: base + end,
        expression: kind === 'ranges' ? undefined : reader.take(reader.u16()),
      };
  }
}

// prettier-ignore
const enum Item { End, IndexedBase, IndexedEnds, IndexedLength, Offsets, Default, Base, Ends, Length }

function* listOfVersion5(unit: CompilationUnit, { form, value }: Given, kind: ListKind): Generator<Stretch> {
  const [section, table] =
    kind === 'ranges'
      ? ['.debug_rnglists', Attribute.RangeListsBase]
      : ['.debug_loclists', Attribute.LocationListsBase];
  const isIndex = form === Form.RangeIndex || form === Form.LocationIndex;
  const offset = isIndex ? (unit.root?.number(table) ?? 0) + unit.row(section, table, Number(value)) : Number(value);
  const reader = new Reader(unit.part.sections.get(section), offset);
  const indexed = (): number => unit.addressAt(reader.varying());
  for (let base = unit.root?.number(Attribute.LowPc) ?? 0; ;) {
    const code = reader.u8();
    // Lists of ranges have no default, and number the rest one lower.
    const item: Item = kind === 'ranges' && code >= Number(Item.Default) ? code + 1 : code;
    if (item === Item.End) return;
    if (item > Item.Length) damaged('its debug information has a list of no known kind');
    if (item === Item.IndexedBase || item === Item.Base) {
      base = item === Item.Base ? reader.u32() : indexed();
      continue;
    }
    let [start, end] = [0, 2 ** 32];
    if (item === Item.Offsets) [start, end] = [base + reader.varying(), base + reader.varying()];
    else if (item !== Item.Default) {
      const address = item < Item.Offsets ? indexed : (): number => reader.u32();
      start = address();
      end = item === Item.IndexedEnds || item === Item.Ends ? address() : start + reader.varying();
    }
    yield { start, end, expression: kind === 'ranges' ? undefined : reader.take(reader.varying()) };
  }
}

const listOf = (unit: CompilationUnit, given: Given, kind: ListKind): Stretch[] => [
  ...(unit.version >= 5 ? listOfVersion5(unit, given, kind) : listOfVersion4(unit, Number(given.value), kind)),
];

export const covers = ({ start, end }: Stretch, address: number): boolean => start <= address && address < end;

/** Where the code of a function or block lies. */
export function rangesOf(entry: Entry): Stretch[] {
  const [ranges, high] = [Attribute.Ranges, Attribute.HighPc].map((name) => entry.attributes.get(name));
  if (ranges) return listOf(entry.unit, ranges, 'ranges');
  if (!high) return [];
  const [start = 0, end = 0] = [entry.number(Attribute.LowPc), entry.number(Attribute.HighPc)];
  return [{ start, end: high.form === Form.Address || ADDRESS_INDEXES.includes(high.form) ? end : start + end }];
}

/** The expression that an attribute has for the code at an address, be it the same everywhere or one of a list. */
export function expressionAt(entry: Entry, name: Attribute, address: number): Uint8Array | undefined {
  const holder = entry.holderOf(name);
  const given = holder?.attributes.get(name);
  if (!holder || !given) return undefined;
  if (given.value instanceof Uint8Array) return given.value;
  return listOf(holder.unit, given, 'locations').find((stretch) => covers(stretch, address))?.expression;
}
