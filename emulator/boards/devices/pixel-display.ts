import { SCREEN_SIDE } from '../../../base/board/course-board';

const PIXELS = SCREEN_SIDE * SCREEN_SIDE;

/** The screen shows words of data memory. A reset blanks it and keeps the memory, so a pixel is dark until its next store. */
export class PixelDisplay {
  /** A word per row, with a bit for each pixel that is dark whatever its memory holds. */
  readonly blanked = new Array<number>(SCREEN_SIDE).fill(0);
  readonly range: { readonly address: number; readonly bytes: number };

  constructor(address: number) {
    this.range = { address, bytes: 4 * PIXELS };
  }

  blank(): void {
    this.blanked.fill(-1);
  }

  noteStore(address: number): void {
    const pixel = (address - this.range.address) >>> 2;
    if (pixel < PIXELS) this.blanked[pixel >> 5] &= ~(1 << (pixel & 31));
  }

  /** Row by row, as `0xRRGGBB`. */
  screen(wordAt: (address: number) => number): number[] {
    const colours = new Array<number>(PIXELS).fill(0);
    for (let pixel = 0; pixel < PIXELS; pixel++)
      if (!(this.blanked[pixel >> 5] & (1 << (pixel & 31))))
        colours[pixel] = wordAt(this.range.address + 4 * pixel) & 0xffffff;
    return colours;
  }
}
