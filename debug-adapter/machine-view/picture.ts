import type { Screen } from '../../base/board/board';

/** A screen may have a million pixels and is sent many times a second, so it goes as pairs of a colour and a count. */
export interface Picture extends Omit<Screen, 'isBlanked'> {
  readonly runs: readonly number[];
}

export function runsOf(colours: readonly number[]): number[] {
  const runs: number[] = [];
  for (const colour of colours) {
    if (runs[runs.length - 2] === colour) runs[runs.length - 1]++;
    else runs.push(colour, 1);
  }
  return runs;
}

/** Row by row, as `0xRRGGBB`. */
export function coloursIn({ runs, columns, rows }: Picture): Int32Array {
  const colours = new Int32Array(columns * rows);
  for (let index = 0, pixel = 0; index < runs.length; index += 2)
    colours.fill(runs[index], pixel, (pixel += runs[index + 1]));
  return colours;
}
