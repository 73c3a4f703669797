import { inflateSync } from 'node:zlib';

/** Unpacks zlib's format, to no more than about the `size` that is expected. */
export const inflate = (packed: Uint8Array, size: number): Uint8Array =>
  inflateSync(packed, { maxOutputLength: size + 1 });
