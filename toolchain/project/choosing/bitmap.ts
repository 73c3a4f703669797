import { type Bitmap, DEFAULT_BITMAP, MOST_BITMAP_PIXELS } from '../../../base/board/plain/bitmap';
import { RARS } from '../../../base/board/plain/dialects';
import type { SourceText } from '../../../base/text/source-text';

const { heap, globalPointer, data } = RARS.layout;

/** As RARS's menu calls them. */
const NAMED_BASES: readonly (readonly [RegExp, number])[] = [
  [/\bgp\b/i, globalPointer],
  [/heap/i, heap],
  [/static/i, data],
  [/global/i, 0x10000000],
  [/memory map/i, 0xffff0000],
];

const SIZE = String.raw`\b([1-9]\d*) *(?:x|\u00d7|\*|by) *(\d+)`;

function sizeIn(text: string, pattern: string): (number | undefined)[] {
  const sizes = new RegExp(pattern, 'i').exec(text)?.slice(1).map(Number) ?? [];
  return sizes.map((size) => (size >= 1 && size <= MOST_BITMAP_PIXELS ? size : undefined));
}

/** The settings of a thing: "unit width: 8" and "unit height: 8", or "unit size 8x8". */
function sizesOf(thing: string, text: string): (number | undefined)[] {
  const both = sizeIn(text, String.raw`${thing}[^\d\n]{0,30}${SIZE}`);
  if (both.length > 0) return both;
  return ['width', 'height'].map((side) =>
    sizeIn(text, String.raw`${thing}[^\d\n]{0,16}${side}[^\d\n]{0,24}(\d+)`).at(0),
  );
}

/** RARS keeps the display's settings in a dialog, so programs for it list them in a comment. */
export function bitmapInComments(sources: readonly SourceText[]): Bitmap | undefined {
  const comments = sources.flatMap(({ text }) => (/bitmap/i.test(text) && text.match(/#.*/g)) || []).join('\n');
  if (!/bitmap[ _-]*(display|tool|screen)/i.test(comments)) return undefined;
  const baseLine = /^(?=.*\bbase\b).*(?:0x[\da-f]{8}|gp|heap|static|global|memory map).*/im.exec(comments)?.[0] ?? '';
  const written = /0x[\da-f]{8}/i.exec(baseLine)?.[0];
  const base = written ? Number(written) : NAMED_BASES.find(([name]) => name.test(baseLine))?.[1];
  const [columns, rows] = sizeIn(comments, `${SIZE} *units`);
  const before = sizeIn(comments, `${SIZE} *(?:pixels?|px) +(?:per +)?unit`);
  const [unitWidth = 1, unitHeight = unitWidth] =
    columns && rows ? [] : before.length > 0 ? before : sizesOf(String.raw`\bunit`, comments);
  const [width = DEFAULT_BITMAP.width, height = DEFAULT_BITMAP.height] =
    columns && rows ? [columns, rows] : sizesOf(String.raw`\b(?:display|screen)(?![^\d\n]*unit)`, comments);
  return {
    base: base === undefined || base % 4 !== 0 ? DEFAULT_BITMAP.base : base,
    width,
    height,
    unitWidth,
    unitHeight,
  };
}
