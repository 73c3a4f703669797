import { utf8Of } from '../../base/support/bytes';
import type { Field } from '../../toolchain/config/json-reader';
import type { Content } from '../checks/scenario';
import type { CourseReader, Fields } from './course-reader';

/** A check and its `expect` both have these. */
export const CONTENT_KEYS = ['strings', 'bytes', 'memory'] as const;

export interface ListedContent extends Content {
  /** The key that says where it lies. */
  readonly field: Field;
}

type Place = Pick<Content, 'label' | 'offset'>;

function placeIn(key: Field, json: CourseReader): Place | undefined {
  const written = String(key.node.value).trim();
  if (/^-?\d/.test(written)) {
    const offset = json.address(key, 1);
    return offset === undefined ? undefined : { offset };
  }
  const match = /^((?:[^:]+:)?[\p{L}_.$][\p{L}\d_.$]*)\s*(?:\+\s*(\d{1,9}|0x[\da-f]{1,7}))?$/iu.exec(written);
  if (!match) return json.invalid(key, 'a number such as "0x100", or a label such as "table" or "table+4"');
  const [label, offset] = [match[1], Number(match.at(2) ?? 0)];
  const constant = json.constants.get(label);
  return constant === undefined ? { label, offset } : { offset: (constant + offset) >>> 0 };
}

function byteIn(field: Field, json: CourseReader): number {
  const value: unknown = field.node.value;
  const byte = typeof value === 'number' || /^(-?\d+|0x[\da-f]+)$/i.test(String(value)) ? Number(value) : NaN;
  return Number.isInteger(byte) && byte >= -128 && byte <= 255
    ? byte
    : (json.invalid(field, 'a whole number from -128 to 255') ?? 0);
}

/** One of `CONTENT_KEYS`. A list becomes one content for each of its items, so that a message can name the wrong one. */
export function readContents(field: Field | undefined, json: CourseReader): ListedContent[] {
  return json.entries(field, 'An address').flatMap(({ key, value }): ListedContent[] => {
    const place = placeIn(key, json);
    if (!place) return [];
    const at = (index: number): Place & { field: Field } => ({ ...place, offset: place.offset + index, field: key });
    if (field?.key === 'strings') return [{ ...at(0), kind: 'string', bytes: utf8Of(`${json.string(value) ?? ''}\0`) }];
    if (value.node.type === 'array' && value.node.children?.length === 0)
      json.reject(value, `The list at ${value.key} is empty.`);
    const items = value.node.type === 'array' ? json.array(value, 'An element') : [value];
    return items.map((item, index) =>
      field?.key === 'bytes'
        ? { ...at(index), kind: 'byte', bytes: Uint8Array.of(byteIn(item, json)) }
        : { ...at(4 * index), kind: 'word', bytes: new Uint8Array(Uint32Array.of(json.word(item) ?? 0).buffer) },
    );
  });
}

export const contentsIn = (fields: Fields, json: CourseReader): ListedContent[] =>
  CONTENT_KEYS.flatMap((key) => readContents(fields.get(key), json));
