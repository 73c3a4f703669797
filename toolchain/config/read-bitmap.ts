import { type Bitmap, DEFAULT_BITMAP, MOST_BITMAP_PIXELS } from '../../base/board/plain/bitmap';
import { UserError } from '../../base/support/user-error';
import { ProblemList } from '../../base/text/problems';
import { SourceText } from '../../base/text/source-text';
import { type Field, JsonReader } from './json-reader';

export const BITMAP_KEYS = Object.keys(DEFAULT_BITMAP);

export function readBitmap(json: JsonReader, field: Field | undefined): Bitmap | undefined {
  if (!field) return undefined;
  const fields = json.object(field, BITMAP_KEYS);
  const size = (key: keyof Bitmap, usual = DEFAULT_BITMAP[key]): number => {
    const given = fields.get(key);
    const value = Number(given?.node.value ?? (given ? NaN : usual));
    if (!given || (Number.isInteger(value) && value >= 1 && value <= MOST_BITMAP_PIXELS)) return value;
    return json.invalid(given, `a number of pixels from 1 to ${MOST_BITMAP_PIXELS}`) ?? usual;
  };
  const unitWidth = size('unitWidth');
  return {
    base: json.address(fields.get('base'), 4) ?? DEFAULT_BITMAP.base,
    width: size('width'),
    height: size('height'),
    unitWidth,
    unitHeight: size('unitHeight', unitWidth),
  };
}

/** For a launch or a command. Throws a `UserError` for whatever a config would be warned of. */
export function bitmapFrom(value: unknown): Bitmap | undefined {
  if (value === undefined || value === null) return undefined;
  const problems = new ProblemList(new SourceText('', JSON.stringify({ bitmap: value })), true);
  const json = new JsonReader(problems);
  const bitmap = readBitmap(json, json.object(json.root()).get('bitmap'));
  const problem = problems.sorted().at(0);
  if (problem) throw new UserError(`In the bitmap display's settings: ${problem.message.replaceAll(/'"|"'/g, "'")}`);
  return bitmap;
}
