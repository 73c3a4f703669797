import { didYouMean, nearestName, quoted } from '../../base/support/wording';
import type { Dialect } from '../../toolchain/assembler/dialect';
import { mnemonicsOf } from '../../toolchain/assembler/instructions/forms';
import type { Field } from '../../toolchain/config/json-reader';
import type { CourseReader } from './course-reader';

/** A misspelt name would forbid nothing, so each has to be one that the assembler knows. */
export function readForbidden(field: Field | undefined, dialect: Dialect, json: CourseReader): string[] {
  if (!field) return [];
  const items = json.list(field, 'An instruction');
  if (items.length === 0) json.reject(field, 'forbids is empty, so it would expect nothing.');
  const known = mnemonicsOf(dialect);
  return items.flatMap((item) => {
    const name = json.text(item)?.toLowerCase();
    if (name === undefined || known.includes(name)) return name ?? [];
    return json.reject(item, `There is no instruction ${quoted(name)}.${didYouMean(nearestName(name, known))}`) ?? [];
  });
}
