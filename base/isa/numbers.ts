/** Eight hex digits without a prefix, as traces write them. */
export function hexDigits(value: number): string {
  return (value >>> 0).toString(16).padStart(8, '0');
}

/** `0x0000002a` */
export function hexWord(value: number): string {
  return `0x${hexDigits(value)}`;
}

/** `0x2a` */
export function hex(value: number): string {
  return `0x${(value >>> 0).toString(16)}`;
}

export function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

/** Replaces the bits of `old` that `mask` selects. */
export function mergeBits(old: number, value: number, mask: number): number {
  return (old & ~mask) | (value & mask);
}

/** The operand of `lui` or `auipc`. It rounds up where `lowerPart` is negative, so that the two add up to `value`. */
export function upperPart(value: number): number {
  return (value + 0x800) >>> 12;
}

export function lowerPart(value: number): number {
  return signExtend(value, 12);
}

/** `-5`, but `0x10001` */
export const shownNumber = (value: number): string => (Math.abs(value) < 0x1000 ? String(value) : hex(value));
