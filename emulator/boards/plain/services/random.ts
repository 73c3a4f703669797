import type { Request } from './request';

// The generator that the documentation of `java.util.Random` lays down, so that a seed gives the numbers of RARS.

const MULTIPLIER = 0x5deece66dn;
const MAX_GENERATORS = 256;

const seededWith = (seed: number): bigint => BigInt.asUintN(48, BigInt(seed) ^ MULTIPLIER);

/** The next state, and a number: any integer, or one from 0 to below `bound`. */
function nextRandom(state: bigint, bound?: number): [state: bigint, value: number] {
  for (;;) {
    state = BigInt.asUintN(48, state * MULTIPLIER + 11n);
    if (bound === undefined) return [state, Number(state >> 16n) | 0];
    const bits = Number(state >> 17n);
    if ((bound & (bound - 1)) === 0) return [state, Math.floor(bits / (2 ** 31 / bound))];
    // The last, incomplete run of remainders would favour the small ones.
    if (bits - (bits % bound) + bound <= 2 ** 31) return [state, bits % bound];
  }
}

export function setSeed(request: Request): void {
  const { state } = request.board;
  const number = request.checked(0, (value) => state.generators.has(value) || state.generators.size < MAX_GENERATORS);
  state.generators = new Map(state.generators).set(number, seededWith(request.argument(1)));
}

/** A generator that has been given no seed starts from its own number, so that each run is the same. */
export function random(request: Request, bound?: number): number {
  const { state } = request.board;
  const known = state.generators.get(request.argument(0));
  // Programs often leave a0 as it happens to be, so those beyond the limit share the first generator.
  const number =
    known === undefined && state.generators.size >= MAX_GENERATORS
      ? [...state.generators.keys()][0]
      : request.argument(0);
  const [next, value] = nextRandom(
    state.generators.get(number) ?? seededWith(Math.imul(number + 1, 0x9e3779b1)),
    bound,
  );
  state.generators = new Map(state.generators).set(number, next);
  return value;
}
