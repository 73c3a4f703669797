import { grouped } from '../../base/support/wording';
import { formatStep, frame, placeOfStep } from './explanation';
import type { Finding } from './finding';
import type { Explanation, NamedLine, TrailStep } from './trail-step';

/** One part of an explanation, as every view shows it: what happened, the place with its source, and one hint. */
export interface Paragraph {
  readonly role: 'symptom' | 'place' | 'source' | 'reason' | 'step' | 'hint';
  readonly text: string;
  /** What it can link to. */
  readonly at?: TrailStep;
}

function placeParagraphs(heading: string, at: NamedLine, reason?: string): Paragraph[] {
  return [
    { role: 'place', text: heading, at },
    ...(at.source === undefined ? [] : [{ role: 'source' as const, text: `${at.line} | ${at.source}` }]),
    ...(reason === undefined ? [] : [{ role: 'reason' as const, text: reason }]),
  ];
}

export function paragraphsOf(explanation: Explanation): Paragraph[] {
  const { basis, trail, alsoAt = [], hint } = explanation;
  const isBare = basis === 'symptom';
  const last = trail[trail.length - 1];
  return [
    { role: 'symptom', text: last.message, at: last },
    ...placeParagraphs(
      frame(basis, { place: placeOfStep(explanation) }).text,
      explanation,
      isBare ? undefined : trail[0].message,
    ),
    ...trail.slice(isBare ? 0 : 1, -1).map((at): Paragraph => ({ role: 'step', text: formatStep(at), at })),
    ...alsoAt.flatMap((other) =>
      placeParagraphs(frame('also', { place: placeOfStep(other) }).text, other, other.message),
    ),
    ...(hint === undefined ? [] : [{ role: 'hint' as const, text: `Hint: ${hint}` }]),
  ];
}

/** For a terminal or a console. */
export const indented = ({ role, text }: Paragraph): string =>
  role === 'source' || role === 'step' ? `  ${text}` : text;

export function formatFinding(finding: Finding): string {
  const [symptom, ...rest] = paragraphsOf(finding).map(indented);
  const moment = `To see this moment, let the debugger run past it, and enter 'travel ${finding.cycle}' in its console.`;
  const isOpen = finding.basis === 'symptom' && finding.hint === undefined;
  return [`cycle ${grouped(finding.cycle)}: ${symptom} [${finding.code}]`, ...rest, ...(isOpen ? [moment] : [])].join(
    '\n  ',
  );
}
