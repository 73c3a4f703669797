import { UserError } from '../../base/support/user-error';

const MAX_TEXT = 4096;
const DECODER = new TextDecoder();

export function damaged(what: string): never {
  throw new UserError(`The ELF file is damaged: ${what}.`);
}

/** Reads little-endian values one after the other, and refuses to go past its bytes. */
export class Reader {
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    public offset = 0,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get isAtEnd(): boolean {
    return this.offset >= this.bytes.length;
  }

  /** Gives the offset of what is skipped. */
  skip(length: number): number {
    if (!(length >= 0 && this.offset + length <= this.bytes.length)) damaged('a table runs past its end');
    this.offset += length;
    return this.offset - length;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.offset);
  }

  u8(): number {
    return this.view.getUint8(this.skip(1));
  }

  u16(): number {
    return this.view.getUint16(this.skip(2), true);
  }

  u32(): number {
    return this.view.getUint32(this.skip(4), true);
  }

  /** Exact up to 2^53, which no offset comes near. */
  unsigned(size: number): number {
    return this.take(size).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  /** A LEB128 number. */
  varying(isSigned = false): number {
    for (let value = 0, scale = 1; scale < 2 ** 70;) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      scale *= 128;
      if (byte < 0x80) return isSigned && byte & 0x40 ? value - scale : value;
    }
    return damaged('a number has no end');
  }

  /** Up to a zero byte. */
  text(): string {
    const length = this.bytes.subarray(this.offset, this.offset + MAX_TEXT).indexOf(0);
    const text = DECODER.decode(this.take(length));
    this.offset++;
    return text;
  }
}
