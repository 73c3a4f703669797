import type { DebugSections } from './debug-sections';
import { damaged, Reader } from './reader';

// prettier-ignore
export const enum Form {
  Address = 0x01, Block2 = 0x03, Block4 = 0x04, String = 0x08, Block = 0x09, Block1 = 0x0a, Signed = 0x0d, Strp = 0x0e,
  Unsigned = 0x0f, OtherUnit = 0x10, Exprloc = 0x18, Present = 0x19, LineStrp = 0x1f,
  Signature = 0x20, ImplicitConst = 0x21, LocationIndex = 0x22, RangeIndex = 0x23,
}

/** A part of a debug section that starts with its length. */
export interface Unit {
  readonly offset: number;
  /** Stands after the length, and counts from the unit's start. */
  readonly reader: Reader;
  /** 8 in 64-bit DWARF, and otherwise 4. */
  readonly offsetSize: number;
  readonly sections: DebugSections;
}

/** The forms of a fixed size, by that size. Addresses have 4 bytes on this machine. */
const FIXED_FORMS = {
  0: [0x19, Form.ImplicitConst],
  1: [0x0b, 0x0c, 0x11, 0x25, 0x29],
  2: [0x05, 0x12, 0x26, 0x2a],
  3: [0x27, 0x2b],
  4: [0x01, 0x06, 0x13, 0x1c, 0x28, 0x2c],
  8: [0x07, 0x14, 0x20, 0x24],
  16: [0x1e],
};
const SIZES = new Map(
  Object.entries(FIXED_FORMS).flatMap(([size, forms]) => forms.map((form) => [form, Number(size)] as const)),
);
const OFFSET_FORMS = [0x10, 0x17, 0x1d];
const UNSIGNED_FORMS = [0x0f, 0x15, 0x1a, 0x1b, 0x22, 0x23];

export type FormValue = string | number | Uint8Array;

/** Reads one attribute's value. */
export function readForm(reader: Reader, form: Form, { sections, offsetSize }: Unit): FormValue {
  const size = OFFSET_FORMS.includes(form) ? offsetSize : SIZES.get(form);
  if (size !== undefined) return reader.unsigned(size);
  if (form === Form.Signed || UNSIGNED_FORMS.includes(form)) return reader.varying(form === Form.Signed);
  if (form === Form.String) return reader.text();
  if (form === Form.Strp || form === Form.LineStrp)
    return new Reader(
      sections.get(form === Form.Strp ? '.debug_str' : '.debug_line_str'),
      reader.unsigned(offsetSize),
    ).text();
  if (form === Form.Block || form === Form.Exprloc) return reader.take(reader.varying());
  if (form === Form.Block1 || form === Form.Block2 || form === Form.Block4)
    return reader.take(form === Form.Block1 ? reader.u8() : form === Form.Block2 ? reader.u16() : reader.u32());
  return damaged(`its debug information has the unknown form ${form as number}`);
}

/** A LEB128 number with all of its bits. A `number` has room for only 53. */
export function exactVarying(reader: Reader, isSigned: boolean): bigint {
  const start = reader.offset;
  reader.varying();
  const bytes = reader.bytes.subarray(start, reader.offset);
  const value = bytes.reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n);
  return isSigned ? BigInt.asIntN(7 * bytes.length, value) : value;
}

export const exactUnsigned = (bytes: Uint8Array): bigint =>
  bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);

/** An attribute's value as the file has it. */
export interface Given {
  readonly form: Form;
  readonly value: FormValue;
  /** Present if the value may have been rounded. */
  readonly exact?: bigint;
}

export function readGiven(reader: Reader, form: Form, unit: Unit): Given {
  const start = reader.offset;
  const value = readForm(reader, form, unit);
  // Up to seven bytes, no form holds more than a `number` does.
  if (typeof value !== 'number' || reader.offset - start < 8) return { form, value };
  const bytes = reader.bytes.subarray(start, reader.offset);
  const isVarying = form === Form.Signed || form === Form.Unsigned;
  return {
    form,
    value,
    exact: isVarying ? exactVarying(new Reader(bytes), form === Form.Signed) : exactUnsigned(bytes),
  };
}

/** In place of a length, this says that 64-bit DWARF follows. */
const WIDE = 0xffffffff;

export function* unitsOf(name: string, sections: DebugSections): Generator<Unit> {
  for (const section = new Reader(sections.get(name)); !section.isAtEnd;) {
    const { offset } = section;
    const short = section.u32();
    const body = section.skip(short === WIDE ? section.unsigned(8) : short);
    const reader = new Reader(section.bytes.subarray(offset, section.offset), body - offset);
    yield { offset, reader, offsetSize: short === WIDE ? 8 : 4, sections };
  }
}
