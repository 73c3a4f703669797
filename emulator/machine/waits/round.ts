import { CYCLES_PER_TICK, isInRam } from '../../../base/board/virt-board';
import { Csr } from '../../../base/isa/csrs';
import { accessesCsr, type Instruction, writesCsr } from '../../../base/isa/encoding';
import { accessesMemory, accessSize, Op } from '../../../base/isa/instructions';
import type { Parts } from '../parts';

/** A register's number, or the unsigned address of a word of memory. */
export type Place = number;

/** A look at one half of a 64-bit counter. */
export interface Reading {
  readonly low: number;
  readonly isHigh: boolean;
  /** It counts at most once in so many cycles. */
  readonly cyclesPerCount: number;
}

/** An instruction that has run. */
export interface Step {
  readonly pc: number;
  readonly instruction: Instruction;
  /** The word of memory that it accesses. */
  readonly word?: Place;
  readonly reading?: Reading;
  /** What `rd` holds after it, or the word after a store. */
  readonly result: number;
}

/** One pass through a loop, which has left the devices and the CSRs as they were. */
export interface Round {
  readonly steps: readonly Step[];
  readonly cycles: number;
  readonly before: ReadonlyMap<Place, number>;
  readonly after: (place: Place) => number;
}

/** The bit by which the CSR for a counter's high half differs from that for its low half. */
const HIGH_HALF = 0x80;
const COUNTERS: readonly number[] = [Csr.Time, Csr.Cycle, Csr.Mcycle, Csr.Instret, Csr.Minstret];

/** Code that reads the time in two halves may turn interrupts off meanwhile. */
export const MASKING_CSRS: readonly number[] = [Csr.Mstatus, Csr.Mie];

const addressOf = ({ rs1, imm }: Instruction, { hart }: Parts): number => (hart.registers[rs1] + imm) >>> 0;

/** Whether the next instruction reads something that changes as time passes. */
export function looksAtTime(instruction: Instruction, machine: Parts): boolean {
  if (instruction.spec.op === Op.Lw)
    return machine.board.registerAt(addressOf(instruction, machine))?.followsClock === true;
  const csr: Csr = instruction.csr;
  return accessesCsr(instruction) && (csr === Csr.Mip || COUNTERS.includes(csr & ~HIGH_HALF));
}

type Effect = Pick<Step, 'word' | 'reading'>;

function effectOnCsr(instruction: Instruction, { hart }: Parts): Effect | undefined {
  if (writesCsr(instruction)) return MASKING_CSRS.includes(instruction.csr) ? {} : undefined;
  const counter: Csr = instruction.csr & ~HIGH_HALF;
  if (!COUNTERS.includes(counter)) return {};
  const cyclesPerCount = counter === Csr.Time ? CYCLES_PER_TICK : 1;
  return { reading: { low: hart.csrs.read(counter), isHigh: (instruction.csr & HIGH_HALF) !== 0, cyclesPerCount } };
}

function effectOnMemory(instruction: Instruction, machine: Parts): Effect | undefined {
  const { board, bus, hart, image } = machine;
  const [address, size] = [addressOf(instruction, machine), accessSize(instruction.spec)];
  if (address % size !== 0 || bus.isWatched(address, size)) return undefined;
  const word = address - (address % 4);
  // What is stored to `tohost` decides whether the run ends.
  if (isInRam(address)) return (word | 0) === image.exitAddress ? undefined : { word };
  const register = board.registerAt(address);
  const bits = (-1 >>> (32 - 8 * size)) << (8 * (address % 4));
  if (!register || instruction.spec.format === 'store' || bits & ~(register.quietBits ?? 0)) return undefined;
  if (!register.followsClock) return {};
  const reading = { low: board.time('low', hart.cycle), isHigh: (address & 4) !== 0, cyclesPerCount: CYCLES_PER_TICK };
  return size === 4 ? { reading } : undefined;
}

/** What the next instruction is going to touch. Nothing if it has an effect that must not be skipped. */
export function effectOf(instruction: Instruction, machine: Parts): Effect | undefined {
  if (accessesCsr(instruction)) return effectOnCsr(instruction, machine);
  if (accessesMemory(instruction.spec)) return effectOnMemory(instruction, machine);
  return instruction.spec.op <= Op.Nothing ? {} : undefined;
}
