import { PNG } from 'pngjs';

/** One pixel of the image for each of the screen's. */
export function pngOf(screen: readonly number[], columns: number): Buffer {
  const image = new PNG({ width: columns, height: screen.length / columns });
  screen.forEach((colour, pixel) => image.data.writeUInt32BE(((colour << 8) | 0xff) >>> 0, 4 * pixel));
  return PNG.sync.write(image, { colorType: 2 });
}
