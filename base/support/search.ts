/** The index of the last of `length` ascending keys that is at most `wanted`, or -1. */
export function lastAtMost(length: number, keyAt: (index: number) => number, wanted: number): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyAt(middle) <= wanted) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
