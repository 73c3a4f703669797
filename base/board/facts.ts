import type { Isa } from '../isa/isa';

/** What every layer may know of a board. Those that need more have a folder `boards/`, with a file for each. */
export interface BoardFacts {
  readonly isa: () => Isa;
  /** Without one there are no traps and no modes, the board itself answers `ecall`, and a task's checks are exercises. */
  readonly hasKernel: boolean;
  /** Whether the config's edition, devices and user programs count. Otherwise it runs one program, at its own address. */
  readonly followsConfig: boolean;
  /** The cycles of one second, if programs count on real time. */
  readonly cyclesPerSecond?: number;
}
