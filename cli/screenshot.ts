import { PNG } from 'pngjs';
import { SCREEN_SIDE } from '../base/board/course-board';

/** One pixel of the image for each of the screen's. */
export function pngOf(screen: readonly number[]): Buffer {
  const image = new PNG({ width: SCREEN_SIDE, height: SCREEN_SIDE });
  screen.forEach((colour, pixel) => image.data.writeUInt32BE(((colour << 8) | 0xff) >>> 0, 4 * pixel));
  return PNG.sync.write(image, { colorType: 2 });
}
