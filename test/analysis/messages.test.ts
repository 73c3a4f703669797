import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { REASONS } from '../../analysis/causes/reasons';
import { FRAMES } from '../../analysis/findings/explanation';
import { PROGRAM_NOTES } from '../../analysis/findings/program-notes';
import { SYMPTOMS } from '../../analysis/findings/symptoms';
import { SHORTFALLS } from '../../course/checks/shortfalls';
import { entriesOf, printedFor } from '../support/transcript';

const FOLDER = 'test/analysis/messages';
const ENTRIES = readdirSync(FOLDER).flatMap((file) => entriesOf(join(FOLDER, file)));

it.each(ENTRIES)('prints this, whole, for $head', { tags: ['long'] }, (entry) => {
  expect(printedFor(entry)).toBe(entry.printed);
});

it('the transcript has every sentence of the catalogues', () => {
  const text = ENTRIES.map(({ printed }) => printed).join('\n');
  const patternOf = (entry) => new RegExp(entry.replace(/[.()\\]/g, '\\$&').replace(/\{\w+\}/g, '.+'));
  const missing = [REASONS, SYMPTOMS, PROGRAM_NOTES, SHORTFALLS, FRAMES].flatMap((catalogue) =>
    Object.keys(catalogue).filter((key) => !patternOf(catalogue[key]).test(text)),
  );
  // Only a trial judges a run that is not over, and nothing of a trial is printed.
  expect(missing).toEqual(['not-over']);
});
