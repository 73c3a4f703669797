/** The high word of the unsigned product, in 16-bit pieces so that every step stays a small integer. */
export function mulhu(a: number, b: number): number {
  const aLow = a & 0xffff;
  const aHigh = a >>> 16;
  const bLow = b & 0xffff;
  const bHigh = b >>> 16;
  const first = (Math.imul(aHigh, bLow) + (Math.imul(aLow, bLow) >>> 16)) | 0;
  const second = (Math.imul(aLow, bHigh) + (first & 0xffff)) | 0;
  return (Math.imul(aHigh, bHigh) + (first >>> 16) + (second >>> 16)) | 0;
}

/** A negative factor is its unsigned reading minus 2^32, which takes the other factor off the high word. */
export function mulhsu(a: number, b: number): number {
  return (mulhu(a, b) - ((a >> 31) & b)) | 0;
}

export function mulh(a: number, b: number): number {
  return (mulhsu(a, b) - ((b >> 31) & a)) | 0;
}
