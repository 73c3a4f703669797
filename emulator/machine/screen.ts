import { coloursOf } from '../boards/devices/pixel-display';
import type { Machine } from './machine';

/** The colours of the pixel or bitmap display, if there is one. */
export function screenOf({ board: { screen }, memory }: Machine): number[] | undefined {
  return screen && coloursOf(screen, (address) => memory.readWord(address));
}
