const { port1, port2 } = new MessageChannel();
const waiting: { action?: () => void }[] = [];
port1.onmessage = (): void => waiting.shift()?.action?.();

/** By a message, since a browser delays each timer in a chain by 4 ms. */
export function inNextTurn(action: () => void): () => void {
  const turn: (typeof waiting)[number] = { action };
  waiting.push(turn);
  port2.postMessage(undefined);
  return () => (turn.action = undefined);
}
