import { quoted } from '../support/wording';
import { type ProblemList, replaceWith } from './problems';
import type { Span } from './source-text';

/** The same for names that differ only in letter case, or in how their accents are composed. */
export const foldedName = (name: string): string => name.normalize().toLowerCase();

/** Warns if the quoted path at `span` spells the file that was `found` for it in other letter case. */
export function checkPathCase(written: string, found: string, span: Span, problems: ProblemList): void {
  const [names, real] = [written, found].map((path) => path.split(/[\\/]/));
  const corrected = names.map((name, index) => {
    const counterpart = real.at(index - names.length) ?? '';
    return !name.endsWith(':') && foldedName(counterpart) === foldedName(name) ? counterpart : name;
  });
  if (corrected.join().normalize() === names.join().normalize()) return;
  const path = corrected.join('/');
  problems.add(
    'path-case',
    span,
    `The file is spelled ${quoted(path)}. Letter case counts for the course's tools, and on Linux.`,
    replaceWith(span, JSON.stringify(path)),
  );
}
