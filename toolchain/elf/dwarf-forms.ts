import { damaged, Reader } from './reader';

export type DebugSections = ReadonlyMap<string, Uint8Array>;

// prettier-ignore
export const enum Form {
  Block2 = 0x03, Block4 = 0x04, String = 0x08, Block = 0x09, Block1 = 0x0a, Signed = 0x0d, Strp = 0x0e,
  Exprloc = 0x18, LineStrp = 0x1f, ImplicitConst = 0x21,
}

/** The forms of a fixed size, by that size. Addresses and offsets have 4 bytes on this machine. */
const FIXED_FORMS = {
  0: [0x19, Form.ImplicitConst],
  1: [0x0b, 0x0c, 0x11, 0x25, 0x29],
  2: [0x05, 0x12, 0x26, 0x2a],
  3: [0x27, 0x2b],
  4: [0x01, 0x06, 0x10, 0x13, 0x17, 0x1c, 0x1d, 0x28, 0x2c],
  8: [0x07, 0x14, 0x20, 0x24],
  16: [0x1e],
};
const SIZES = new Map(
  Object.entries(FIXED_FORMS).flatMap(([size, forms]) => forms.map((form) => [form, Number(size)] as const)),
);
const UNSIGNED_FORMS = [0x0f, 0x15, 0x1a, 0x1b, 0x22, 0x23];

/** Reads one attribute's value. What is neither text nor a number is skipped, and gives 0. */
export function readForm(reader: Reader, form: Form, sections: DebugSections): string | number {
  const size = SIZES.get(form);
  if (size !== undefined) return reader.take(size).reduceRight((value, byte) => value * 256 + byte, 0);
  if (form === Form.Signed || UNSIGNED_FORMS.includes(form)) return reader.varying(form === Form.Signed);
  if (form === Form.String) return reader.text();
  if (form === Form.Strp || form === Form.LineStrp) {
    return new Reader(
      sections.get(form === Form.Strp ? '.debug_str' : '.debug_line_str') ?? new Uint8Array(),
      reader.u32(),
    ).text();
  }
  if (form === Form.Block || form === Form.Exprloc) reader.skip(reader.varying());
  else if (form === Form.Block1 || form === Form.Block2 || form === Form.Block4)
    reader.skip(form === Form.Block1 ? reader.u8() : form === Form.Block2 ? reader.u16() : reader.u32());
  else damaged(`its debug information has the unknown form ${form as number}`);
  return 0;
}

/** The units of a section, each of which starts with its length. */
export function* unitsOf(section: Uint8Array | undefined): Generator<{ offset: number; unit: Reader }> {
  for (const reader = new Reader(section ?? new Uint8Array()); !reader.isAtEnd;) {
    yield { offset: reader.offset, unit: new Reader(reader.take(reader.u32())) };
  }
}
