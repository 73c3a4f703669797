import { accessSize, Op } from '../../../base/isa/instructions';
import { anyWord, exactly, isDecided, product, type Range, rangeFrom, resultOf, wraps } from './range';
import type { Place, Reading, Round, Step } from './round';

/** The next `rounds` take the way of the one that has run. Of what they inherit, only the `counters` change. */
export interface Repeats {
  readonly rounds: number;
  /** With what each round adds. */
  readonly counters: ReadonlyMap<Place, number>;
}

/**
 * Goes through a round with ranges that hold the values of that round and of so many more. So a range of one value
 * has the value that was recorded.
 */
class Proof implements Repeats {
  readonly counters = new Map<Place, number>();
  /** The places that are read before they are written. */
  private readonly inherited = new Map<Place, Range>();
  private readonly written = new Map<Place, Range>();

  constructor(
    private readonly round: Round,
    readonly rounds: number,
  ) {}

  holds(): boolean {
    if (!this.round.steps.every((step) => this.follow(step))) return false;
    return [...this.inherited].every(([place, first]) => {
      const last = this.read(place);
      return this.counters.has(place) ? last.source === first.source : last.span === 0;
    });
  }

  private read(place: Place): Range {
    const known = this.written.get(place) ?? this.inherited.get(place);
    if (known) return known;
    const before = this.round.before.get(place) ?? 0;
    // What has changed is taken for a counter, which `holds` checks.
    const stride = (this.round.after(place) - before) | 0;
    if (stride !== 0) this.counters.set(place, stride);
    const range = resultOf(Op.Add, product(rangeFrom(0, this.rounds), stride), exactly(before));
    this.inherited.set(place, range);
    return range;
  }

  private write(place: Place, range: Range): true {
    if (place !== 0) this.written.set(place, range);
    return true;
  }

  private rangeOf({ low, isHigh, cyclesPerCount }: Reading, result: number): Range {
    const lows = rangeFrom(low, Math.ceil((this.rounds * this.round.cycles) / cyclesPerCount));
    return rangeFrom(result, isHigh ? Number(wraps(lows)) : lows.span);
  }

  /** Gives whether the step leads to the same next one, and touches the same place, in every round. */
  private follow({ instruction, word, reading, result }: Step): boolean {
    const { spec, rd, rs1, rs2, imm } = instruction;
    const same = exactly(result);
    const isFixed = (place: Place): boolean => this.read(place).span === 0;
    if (spec.op === Op.Nothing) return true;
    if (reading) return (spec.format !== 'load' || isFixed(rs1)) && this.write(rd, this.rangeOf(reading, result));
    switch (spec.format) {
      case 'register':
      case 'immediate':
      case 'shift': {
        const [a, b] = [this.read(rs1), spec.format === 'register' ? this.read(rs2) : exactly(imm)];
        return this.write(rd, a.span + b.span === 0 ? same : resultOf(spec.op, a, b));
      }
      case 'branch':
        return isDecided(spec.op, this.read(rs1), this.read(rs2));
      case 'load':
        if (!isFixed(rs1)) return false;
        if (word === undefined || isFixed(word)) return this.write(rd, same);
        return this.write(rd, spec.op === Op.Lw ? this.read(word) : anyWord());
      case 'store':
        if (word === undefined || !isFixed(rs1)) return false;
        if (accessSize(spec) === 4) return this.write(word, this.read(rs2));
        return this.write(word, isFixed(word) && isFixed(rs2) ? same : anyWord());
      case 'jalr':
      case 'csr':
        return isFixed(rs1) && this.write(rd, same);
      case 'upper':
      case 'jal':
      case 'csrImmediate':
        return this.write(rd, same);
      default:
        return false;
    }
  }
}

function changesOwnCode({ steps }: Round): boolean {
  const stored = new Set(
    steps.map(({ instruction, word }) => (instruction.spec.format === 'store' ? word : undefined)),
  );
  const isStored = (address: number): boolean => stored.has((address & ~3) >>> 0);
  return steps.some(({ pc, instruction }) => isStored(pc) || isStored(pc + instruction.size - 1));
}

/** As many rounds as can be shown to repeat, from `fewest` to `most`. */
export function repeatsOf(round: Round, fewest: number, most: number): Repeats | undefined {
  const prove = (rounds: number): Proof | undefined => {
    const proof = new Proof(round, rounds);
    return proof.holds() ? proof : undefined;
  };
  if (most < fewest || changesOwnCode(round)) return undefined;
  let best = prove(most) ?? prove(fewest);
  for (let tooMany = most; best && tooMany - best.rounds > 1;) {
    const middle = Math.floor((best.rounds + tooMany) / 2);
    const better = prove(middle);
    if (better) best = better;
    else tooMany = middle;
  }
  return best;
}
