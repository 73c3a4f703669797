/** Calls back as soon as waiting events have had their turn. Gives a function that cancels that. */
export function inNextTurn(action: () => void): () => void {
  const immediate = setImmediate(action);
  return () => clearImmediate(immediate);
}
