import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');
export const RVLAB = join(ROOT, 'dist/rvlab.js');

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
