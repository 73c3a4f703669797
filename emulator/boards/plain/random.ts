// The generator that the documentation of `java.util.Random` lays down, so that a seed gives the numbers of RARS.

const MULTIPLIER = 0x5deece66dn;

export const seededWith = (seed: number): bigint => BigInt.asUintN(48, BigInt(seed) ^ MULTIPLIER);

/** The next state, and a number: any integer, or one from 0 to below `bound`. */
export function nextRandom(state: bigint, bound?: number): [state: bigint, value: number] {
  for (;;) {
    state = BigInt.asUintN(48, state * MULTIPLIER + 11n);
    if (bound === undefined) return [state, Number(state >> 16n) | 0];
    const bits = Number(state >> 17n);
    if ((bound & (bound - 1)) === 0) return [state, Math.floor(bits / (2 ** 31 / bound))];
    // The last, incomplete run of remainders would favour the small ones.
    if (bits - (bits % bound) + bound <= 2 ** 31) return [state, bits % bound];
  }
}
