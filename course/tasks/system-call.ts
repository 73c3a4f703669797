/** The calls of the 2024 handout, as the checks' programs make them. */
export const enum SystemCall {
  PrintString = 4,
  PrintCharacter = 11,
  Getpid = 172,
  Clone = 220,
}
