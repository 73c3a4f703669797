import type { Clobber } from '../processes/process-tracker';

/** Lets each register of each program through once: a kernel makes the same mistake at every switch. */
export class ClobberFilter {
  /** Bit 0, which no register needs, stands for the address. */
  private readonly reported = new Map<string, number>();

  news(clobber: Clobber): Clobber | undefined {
    const reported = this.reported.get(clobber.origin.program) ?? 0;
    const fresh = (clobber.changedRegisters | Number(clobber.misplaced)) & ~reported;
    this.reported.set(clobber.origin.program, reported | fresh);
    return fresh === 0 ? undefined : { ...clobber, changedRegisters: fresh & ~1, misplaced: (fresh & 1) === 1 };
  }
}
