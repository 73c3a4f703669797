export interface AddressRange {
  readonly address: number;
  readonly bytes: number;
}

export function isWithin(address: number, ranges: readonly AddressRange[]): boolean {
  return ranges.some((range) => (address - range.address) >>> 0 < range.bytes);
}
