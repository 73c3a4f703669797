import { Interrupt } from '../isa/causes';
import { Register } from '../isa/registers';
import { type Call, CALLS_2024, CALLS_2025, CALLS_2026 } from './calls';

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
  /** The machine resets when an instruction leads to one of these labels. */
  readonly resetLabels: readonly string[];
  /** Whether kernels keep to the 2024 handout, where every call returns and processes start only at a program's start. */
  readonly hasHandoutCalls: boolean;
  readonly calls: readonly Call[];
  /** The registers in which any other system call may return results, as bits. */
  readonly resultRegisters: number;
}

export const EDITION_2024: Edition = {
  year: 2024,
  latchedInterrupts: Interrupt.Timer | Interrupt.External,
  timerWaitsForFirstWrite: true,
  displayOverhead: 1,
  hasPixelDisplay: false,
  predefinesOs: false,
  resetLabels: [],
  hasHandoutCalls: true,
  calls: CALLS_2024,
  resultRegisters: 1 << Register.A0,
};

export const EDITION_2025: Edition = {
  ...EDITION_2024,
  year: 2025,
  latchedInterrupts: Interrupt.External,
  timerWaitsForFirstWrite: false,
  hasPixelDisplay: true,
  hasHandoutCalls: false,
  calls: CALLS_2025,
  resultRegisters: (1 << Register.A0) | (1 << Register.A1),
};

export const EDITION_2026: Edition = {
  ...EDITION_2025,
  year: 2026,
  calls: CALLS_2026,
  latchedInterrupts: 0,
  displayOverhead: 2,
  predefinesOs: true,
  resetLabels: ['_suspend', '_reset'],
};

export const EDITIONS: readonly Edition[] = [EDITION_2024, EDITION_2025, EDITION_2026];
