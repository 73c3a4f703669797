import { type Call, CALL_EFFECTS } from '../../base/board/calls';
import { EDITIONS } from '../../base/board/editions';
import { printable } from '../../base/support/wording';
import type { Field } from '../../toolchain/config/json-reader';
import type { CourseReader } from './course-reader';

export const CALL_KEYS = ['name', 'a7', 'a6', 'results', 'effect'];

/** A list, or the year of an edition whose calls the course shares. */
export function readCalls(json: CourseReader, field: Field | undefined): readonly Call[] | undefined {
  if (!field) return undefined;
  if (field.node.type !== 'array') {
    const year = json.choice(
      field,
      EDITIONS.map((edition) => String(edition.year)),
    );
    return EDITIONS.find((edition) => String(edition.year) === year)?.calls;
  }
  return json.array(field, 'A call').map((item) => {
    const fields = json.object(item, CALL_KEYS);
    const a6 = json.word(fields.get('a6'));
    const effect = json.choice(fields.get('effect'), CALL_EFFECTS);
    return {
      name: printable(json.text(json.required(fields, 'name', item)) ?? ''),
      a7: (json.word(json.required(fields, 'a7', item)) ?? 0) | 0,
      a6: a6 === undefined ? undefined : a6 | 0,
      results: json.registers(fields.get('results')),
      effect: CALL_EFFECTS.find((known) => known === effect),
    };
  });
}
