import { type Fix, type Problem, replaceWith } from '../../../base/text/problems';
import type { SourceText } from '../../../base/text/source-text';
import type { Comment } from './lexer';

const MARKER = 'rvlab-ignore';
const PATTERN = /rvlab-ignore(?::?[ \t]+([a-z]+(?:-[a-z]+)+(?:[ \t]*,[ \t]*[a-z]+(?:-[a-z]+)+)*))?/;

/** Leaves out the warnings that a comment on their line switches off: all of them, or those whose codes it lists. */
export function withoutIgnored(
  problems: readonly Problem[],
  source: SourceText,
  comments: readonly Comment[],
): readonly Problem[] {
  if (!source.text.includes(MARKER)) return problems;
  const ignored = new Map<number, string[] | 'all'>();
  for (const comment of comments) {
    const match = PATTERN.exec(source.slice(comment));
    if (match) ignored.set(source.lineOf(comment.start), match[1]?.split(/\s*,\s*/) ?? 'all');
  }
  return problems.filter(({ severity, span, code }) => {
    const codes = ignored.get(source.lineOf(span.start));
    return severity === 'error' || !codes || (codes !== 'all' && !codes.includes(code));
  });
}

export function ignoreOnLine({ source, span, code }: Problem, comments: readonly Comment[]): Fix {
  const title = `Ignore ${code} on this line`;
  const line = source.lineSpan(source.lineOf(span.start));
  const comment = comments.findLast(
    ({ start, marker }) => (marker === '#' || marker === '//') && line.start <= start && start < line.end,
  );
  const earlier = comment && PATTERN.exec(source.slice(comment));
  const end = comment && earlier ? comment.start + earlier.index + earlier[0].length : line.end;
  return replaceWith({ start: end, end }, earlier ? `, ${code}` : ` ${comment ? '' : '# '}${MARKER}: ${code}`, title);
}
