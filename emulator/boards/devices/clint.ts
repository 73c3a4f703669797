import { mergeBits } from '../../../base/isa/numbers';

export const CLINT_REGISTERS = { msip: 0, mtimecmp: 0x4000, mtimecmph: 0x4004, mtime: 0xbff8, mtimeh: 0xbffc } as const;

const halfOf = (value: bigint, offset: number): number => Number(BigInt.asIntN(32, offset & 4 ? value >> 32n : value));

function withHalf(old: bigint, offset: number, value: number, mask: number): bigint {
  const shift = offset & 4 ? 32n : 0n;
  return (old & ~(0xffffffffn << shift)) | (BigInt(mergeBits(halfOf(old, offset), value, mask) >>> 0) << shift);
}

/** The timer and the software interrupt of one hart. */
export class Clint {
  /** `mtime` is at least `compare` from the cycle `dueAt` on. */
  readonly state = { software: 0, compare: 0n, timeAtZero: 0n, dueAt: 0 };

  constructor(private readonly cyclesPerTick: number) {}

  timeAt(now: number): bigint {
    return BigInt.asUintN(64, this.state.timeAtZero + BigInt(Math.floor(now / this.cyclesPerTick)));
  }

  read(offset: number, now: number): number {
    if (offset === CLINT_REGISTERS.msip) return this.state.software;
    if ((offset & ~4) === CLINT_REGISTERS.mtimecmp) return halfOf(this.state.compare, offset);
    return (offset & ~4) === CLINT_REGISTERS.mtime ? halfOf(this.timeAt(now), offset) : 0;
  }

  write(offset: number, value: number, mask: number, now: number): void {
    const { state } = this;
    if (offset === CLINT_REGISTERS.msip) state.software = mergeBits(state.software, value, mask & 1);
    else if ((offset & ~4) === CLINT_REGISTERS.mtimecmp) state.compare = withHalf(state.compare, offset, value, mask);
    else if ((offset & ~4) === CLINT_REGISTERS.mtime)
      state.timeAtZero = withHalf(this.timeAt(now), offset, value, mask) - BigInt(Math.floor(now / this.cyclesPerTick));
    const dueAt = Number(state.compare - state.timeAtZero) * this.cyclesPerTick;
    // Beyond this, counts of cycles would not stay exact.
    state.dueAt = dueAt < 2 ** 50 ? dueAt : Infinity;
  }
}
