import type { Machine } from '../../../emulator/machine/machine';

/** So many instructions without a new one end the watch: at first, and once it has been taken up again. */
const FIRST_PATIENCE = 1_000_000;
const LATER_PATIENCE = 20_000;

/**
 * Looks at every instruction for as long as the program gets to new ones. Once it only goes round, it runs at full
 * speed until it reaches an instruction that has never run.
 */
export class Vigil {
  hasEnded = false;
  private hasGap = false;
  private readonly unseen: Set<number>;
  private readonly addresses: readonly number[];
  private isAwake = false;
  private patience = FIRST_PATIENCE;
  private lastNews = 0;
  /** Of the last instruction that was looked at. */
  private last = { cycle: -1, instructions: -1 };

  constructor(private readonly machine: Machine) {
    this.addresses = machine.code.addressesWhere(() => true);
    this.unseen = new Set(this.addresses);
    this.setAwake(true);
  }

  /** Whether it has looked at the last instruction that has run. */
  get isUpToDate(): boolean {
    return this.machine.hart.instructions === this.last.instructions + 1;
  }

  get hasSeenAll(): boolean {
    return this.isUpToDate && !this.hasGap;
  }

  hasRun(address: number): boolean {
    return !this.unseen.has(address);
  }

  /** Call at each probe. Says whether the instruction has been looked at before, and whether the one before it was. */
  look(): 'known' | 'next' | 'after-gap' {
    const { cycle, instructions, pc } = this.machine.hart;
    const { last } = this;
    if (cycle <= last.cycle) return 'known';
    const isNext = instructions === last.instructions + 1;
    [last.cycle, last.instructions] = [cycle, instructions];
    if (this.unseen.has(pc) || !isNext) {
      this.lastNews = instructions;
      this.setAwake(true);
    } else if (instructions - this.lastNews > this.patience) {
      this.patience = LATER_PATIENCE;
      this.setAwake(false);
    }
    this.hasGap ||= !isNext;
    return isNext ? 'next' : 'after-gap';
  }

  /** Call once the instruction has been dealt with. */
  markRun(): void {
    this.unseen.delete(this.machine.hart.pc);
  }

  /** Gives whether something that has been looked at is no longer going to happen. */
  dropAfter(cycle: number): boolean {
    if (cycle >= this.last.cycle) return false;
    this.last = { cycle: -1, instructions: -2 };
    this.patience = FIRST_PATIENCE;
    this.hasEnded = false;
    this.setAwake(true);
    return true;
  }

  end(): void {
    this.hasEnded = true;
    this.unseen.clear();
    this.isAwake = true;
    this.setAwake(false);
  }

  private setAwake(isAwake: boolean): void {
    if (isAwake !== this.isAwake)
      for (const address of this.addresses) this.machine.code.setProbe(address, isAwake || this.unseen.has(address));
    this.isAwake = isAwake;
  }
}
