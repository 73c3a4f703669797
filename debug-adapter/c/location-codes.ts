import { exactUnsigned, exactVarying } from '../../toolchain/elf/dwarf-forms';
import type { Reader } from '../../toolchain/elf/reader';

// prettier-ignore
export const enum Code {
  Address = 0x03, Load = 0x06, FirstFixed = 0x08, LastFixed = 0x0f, Unsigned = 0x10, Signed, Duplicate, Drop, Over, Pick,
  Swap, Rotate, Absolute = 0x19, Negate = 0x1f, Not, PlusConstant = 0x23, Branch = 0x28, Skip = 0x2f, Literal, Register = 0x50,
  Based = 0x70, AnyRegister = 0x90, FrameBased, AnyBased, Piece, LoadSized, Nothing = 0x96, FrameAddress = 0x9c,
  Bytes = 0x9e, IsValue, IndexedAddress = 0xa1, AtEntry = 0xa3, GnuUninitialised = 0xf0, GnuAtEntry = 0xf3,
  ImplicitPointer = 0xa0, GnuImplicitPointer = 0xf2, GnuParameter = 0xfa, TypedConstant = 0xa4,
  TypedRegister, TypedLoad, Convert = 0xa8, GnuTypedConstant = 0xf4, GnuTypedRegister, GnuTypedLoad, GnuConvert,
}

/** The constant that a code pushes, with all of its bits. */
export function constantOf(code: Code, reader: Reader): bigint | undefined {
  if (code >= Code.Literal && code < Code.Register) return BigInt(code - Code.Literal);
  if (code === Code.Unsigned || code === Code.Signed) return exactVarying(reader, code === Code.Signed);
  if (code < Code.FirstFixed || code > Code.LastFixed) return undefined;
  const bytes = 1 << ((code - Code.FirstFixed) >> 1);
  const value = exactUnsigned(reader.take(bytes));
  return code & 1 ? BigInt.asIntN(8 * bytes, value) : value;
}
