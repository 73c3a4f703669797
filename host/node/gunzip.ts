import { gunzipSync } from 'node:zlib';

/** Throws a `RangeError` if there is more. */
export const gunzip = (packed: Uint8Array, mostBytes: number): Uint8Array =>
  gunzipSync(packed, { maxOutputLength: Math.max(1, mostBytes) });
