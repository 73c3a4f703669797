import type { Screen } from '../../../base/board/board';
import { SCREEN_SIDE } from '../../../base/board/course-board';

const PIXELS = SCREEN_SIDE * SCREEN_SIDE;

/** The screen shows words of data memory. A reset blanks it and keeps the memory, so a pixel is dark until its next store. */
export class PixelDisplay implements Screen {
  readonly columns = SCREEN_SIDE;
  readonly rows = SCREEN_SIDE;
  readonly aspect = 1;
  /** A word per row, with a bit for each pixel that is dark whatever its memory holds. */
  readonly blanked = new Array<number>(SCREEN_SIDE).fill(0);
  readonly range: { readonly address: number; readonly bytes: number };

  constructor(readonly address: number) {
    this.range = { address, bytes: 4 * PIXELS };
  }

  blank(): void {
    this.blanked.fill(-1);
  }

  noteStore(address: number): void {
    const pixel = (address - this.range.address) >>> 2;
    if (pixel < PIXELS) this.blanked[pixel >> 5] &= ~(1 << (pixel & 31));
  }

  isBlanked(pixel: number): boolean {
    return (this.blanked[pixel >> 5] & (1 << (pixel & 31))) !== 0;
  }
}

/** Row by row, as `0xRRGGBB`. */
export function coloursOf(screen: Screen, wordAt: (address: number) => number): number[] {
  const colours = new Array<number>(screen.columns * screen.rows).fill(0);
  for (let pixel = 0; pixel < colours.length; pixel++)
    if (!screen.isBlanked?.(pixel)) colours[pixel] = wordAt((screen.address + 4 * pixel) | 0) & 0xffffff;
  return colours;
}
