import type { Instruction } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import type { Parts } from '../parts';
import type { StopReason } from '../stop-reason';
import { type Repeats, repeatsOf } from './repeats';
import { effectOf, looksAtTime, MASKING_CSRS, type Place, type Round, type Step } from './round';

const REGISTERS = 32;

/** In instructions. */
const LONGEST_ROUND = 256;
const LONGEST_ROUND_CYCLES = 2 * LONGEST_ROUND;

/** Skipping fewer would save nothing. */
const FEWEST_ROUNDS = 8;

/** In cycles. No counter may wrap twice in one skip. */
const LONGEST_SKIP = 2 ** 31;

/**
 * How often the time is read before a loop is looked at, by the failures so far. These are primes, so that each try
 * begins at another of a round's readings: only some of those have no earlier time still in use.
 */
const PATIENCE = [3, 5, 7, 11, 31, 127, 509, 4093];

/** A round may pass its first instruction several times, if that is in a function. */
const MOST_PASSES = 4;

/**
 * Skips the rounds of a loop that waits for the clock, with the very effect of running them. It records one round,
 * shows how many more take the same way, and runs only the last of those, which renews all that depends on the time.
 * So nothing that it keeps is part of the machine's state.
 */
export class WaitSkipper {
  cyclesSkipped = 0;
  private failures = 0;
  private looks = 0;
  private lastLook = 0;

  /** `step` runs one instruction. */
  constructor(
    private readonly machine: Parts,
    private readonly step: (operations: Int32Array) => StopReason,
  ) {}

  /** Whether to call `skip` in place of the next instruction. */
  isDue(instruction: Instruction | undefined, quietCycles: number): boolean {
    if (quietCycles < LONGEST_ROUND || !instruction || !looksAtTime(instruction, this.machine)) return false;
    const { cycle } = this.machine.hart;
    this.looks = Math.abs(cycle - this.lastLook) > LONGEST_ROUND_CYCLES ? 0 : this.looks + 1;
    this.lastLook = cycle;
    return this.looks > PATIENCE[this.failures];
  }

  /** Runs on for up to `quietCycles`, in which no device acts. */
  skip(operations: Int32Array, quietCycles: number): StopReason | undefined {
    const { machine } = this;
    const { hart, code } = machine;
    const { pc: start, cycle, traps } = hart;
    const end = cycle + Math.min(quietCycles, LONGEST_SKIP);
    const setting = this.setting;
    const before = new Map<Place, number>(hart.ownRegisters.entries());
    const steps: Step[] = [];
    this.looks = 0;
    this.failures = Math.min(this.failures + 1, PATIENCE.length - 1);
    for (let passes = 0; passes < MOST_PASSES && steps.length < LONGEST_ROUND && hart.cycle < end;) {
      const { pc } = hart;
      const slot = code.knownSlotAt(pc);
      const instruction = slot < 0 || operations[slot] === Op.Breakpoint ? undefined : code.instructions[slot];
      const effect = instruction && effectOf(instruction, machine);
      if (!instruction || !effect) break;
      const { word } = effect;
      if (word !== undefined && !before.has(word)) before.set(word, this.valueAt(word));
      const stop = this.step(operations);
      if (stop !== 'cycle-limit') return stop;
      if (hart.traps !== traps) break;
      const result = this.valueAt(word !== undefined && instruction.spec.format === 'store' ? word : instruction.rd);
      steps.push({ pc, instruction, word, reading: effect.reading, result });
      if (hart.pc !== start) continue;
      passes++;
      if (this.setting !== setting) continue;
      const round: Round = { steps, cycles: hart.cycle - cycle, before, after: (place) => this.valueAt(place) };
      const repeats = repeatsOf(round, FEWEST_ROUNDS, Math.floor((end - hart.cycle) / round.cycles));
      if (repeats) return this.repeat(round, repeats, operations);
    }
    return undefined;
  }

  /** What a round has to leave as it was, beyond its places. */
  private get setting(): string {
    const { csrs, calls } = this.machine.hart;
    return [calls?.depth, ...MASKING_CSRS.map((csr) => csrs.stored[csr])].join();
  }

  private valueAt(place: Place): number {
    const { hart, memory } = this.machine;
    return place < REGISTERS ? hart.registers[place] : memory.readWord(place);
  }

  private repeat(
    { steps, cycles }: Round,
    { rounds, counters }: Repeats,
    operations: Int32Array,
  ): StopReason | undefined {
    const { hart, memory } = this.machine;
    const skipped = rounds - 1;
    for (const [place, stride] of counters) {
      const value = (this.valueAt(place) + Math.imul(skipped, stride)) | 0;
      if (place < REGISTERS) hart.registers[place] = value;
      else memory.writeWord(place | 0, value, -1);
    }
    hart.cycle += skipped * cycles;
    hart.instructions += skipped * steps.length;
    this.cyclesSkipped += skipped * cycles;
    // The registers are out of date until this round is over, so a request to stop has to wait for that.
    const stops = steps.map(() => this.step(operations));
    [this.failures, this.lastLook] = [0, hart.cycle];
    return stops.find((stop) => stop !== 'cycle-limit');
  }
}
