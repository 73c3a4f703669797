export const enum ExitStatus {
  Success = 0,
  Findings = 1,
  BadInput = 2,
  Faulted = 3,
  /** What shells report for a process that Ctrl+C ended. */
  Interrupted = 130,
}
