/** The locals of a compiled function. The first three are its parameters. */
export const enum Local {
  Pc,
  /** Cycles of the budget. A block takes all of its own at its start, and gives back what it does not use. */
  Left,
  IsUser,
  PreviousPc,
  Accesses,
  CallBytes,
  Scratch,
  Registers,
  /** For each register, the place in the pool of the memory near the address that it holds. */
  Places = Registers + 32,
  Count = Places + 32,
}

export const PARAMETERS = 3;
