import { unzlibSync } from 'fflate';

export const inflate = (packed: Uint8Array, size: number): Uint8Array =>
  unzlibSync(packed, { out: new Uint8Array(size) });
