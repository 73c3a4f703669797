import type { Machine } from '../../emulator/machine/machine';

/** In cycles: what setting up a machine costs the host, and a trap. */
export const COST_OF_A_RUN = 4000;
const COST_OF_A_TRAP = 60;

/** The host's work for a run so far, as a count that is the same on every computer. */
export const costOf = ({ hart, cyclesSkipped }: Machine): number =>
  COST_OF_A_RUN + hart.cycle - cyclesSkipped + COST_OF_A_TRAP * hart.traps;
