import { Interrupt } from '../isa/causes';

/** Everything in which the course's editions differ. */
export interface Edition {
  readonly year: number;
  /** The bits of `mip` that stay set until software clears them. The others follow their device. */
  readonly latchedInterrupts: number;
  readonly timerWaitsForFirstWrite: boolean;
  /** Cycles that the text display needs beyond the config's delay. */
  readonly displayOverhead: number;
  readonly hasPixelDisplay: boolean;
  readonly predefinesOs: boolean;
}

export const EDITION_2024: Edition = {
  year: 2024,
  latchedInterrupts: Interrupt.Timer | Interrupt.External,
  timerWaitsForFirstWrite: true,
  displayOverhead: 1,
  hasPixelDisplay: false,
  predefinesOs: false,
};

export const EDITION_2025: Edition = {
  ...EDITION_2024,
  year: 2025,
  latchedInterrupts: Interrupt.External,
  timerWaitsForFirstWrite: false,
  hasPixelDisplay: true,
};

export const EDITION_2026: Edition = {
  ...EDITION_2025,
  year: 2026,
  latchedInterrupts: 0,
  displayOverhead: 2,
  predefinesOs: true,
};

export const EDITIONS: readonly Edition[] = [EDITION_2024, EDITION_2025, EDITION_2026];
