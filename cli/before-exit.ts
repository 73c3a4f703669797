import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Only the compiler's reserved memory is this large. */
const PRESSING_BYTES = 2 ** 27;

/**
 * Node can hang at its exit: it waits for its compiler threads, while one of them waits for a collection of garbage
 * (https://github.com/nodejs/node/issues/54918). Reserved memory makes such a collection due, so it is done first.
 */
export function collectBeforeExit(): void {
  if (process.memoryUsage().external < PRESSING_BYTES) return;
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
}
