/** RARS's Bitmap Display, which shows a word of memory as a block of one colour. All sizes are in pixels. */
export interface Bitmap {
  readonly base: number;
  readonly width: number;
  readonly height: number;
  readonly unitWidth: number;
  readonly unitHeight: number;
}

export const DEFAULT_BITMAP: Bitmap = { base: 0x10010000, width: 512, height: 256, unitWidth: 1, unitHeight: 1 };

export const MOST_BITMAP_PIXELS = 1024;

export const unitsOf = ({ width, height, unitWidth, unitHeight }: Bitmap): { columns: number; rows: number } => ({
  columns: Math.max(1, Math.floor(width / unitWidth)),
  rows: Math.max(1, Math.floor(height / unitHeight)),
});
