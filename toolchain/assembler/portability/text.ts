import { type Fix, type ProblemList, replaceWith } from '../../../base/text/problems';
import type { SourceText, Span } from '../../../base/text/source-text';
import type { Comment, Token } from '../syntax/lexer';
import { lineBreakAt } from '../instructions/rewrite';
import type { ParsedFile } from '../syntax/tree';

export const REFUSES = "The course's assembler refuses";

function textBefore(source: SourceText, { start }: Span): string {
  return source.text.slice(source.lineSpan(source.lineOf(start)).start, start);
}

function textAfter(source: SourceText, { end }: Span): string {
  return source.text.slice(end, source.lineSpan(source.lineOf(end)).end);
}

const holdsCode = (text: string): boolean => !/^\s*(#|\/\/|$)/.test(text);

function toLineComments(source: SourceText, comment: Comment): Fix {
  const title = "Change to a '#' comment";
  const inner = source.slice(comment).replace(/^\/\*+|\*+\/$/g, '');
  const lines = inner.split(/\r\n?|\n/).map((line) => line.replace(/^\s*\*?\s*/, '').trimEnd());
  const comments = lines.filter(Boolean).map((line) => `# ${line}`);
  const [before, after] = [textBefore(source, comment), textAfter(source, comment)];
  const lineBreak = source.newline + (/^[ \t]*/.exec(before)?.[0] ?? '');
  if (lines.length > 1 || !holdsCode(after)) {
    return replaceWith(comment, comments.join(lineBreak) + (holdsCode(after) ? lineBreak : ''), title);
  }
  // Code follows on the same line, so the comment moves to its end.
  const gap = { start: comment.start, end: comment.end + after.length - after.trimStart().length };
  const lineEnd = { start: comment.end + after.trimEnd().length, end: comment.end + after.length };
  const edits = [
    { span: gap, text: /\S/.test(before.slice(-1)) ? ' ' : '' },
    { span: lineEnd, text: comments.map((text) => ` ${text}`).join('') },
  ];
  return { title, edits };
}

function checkBlockComment(comment: Comment, problems: ProblemList): void {
  const { source } = problems;
  const startsLine = textBefore(source, comment).trim() === '';
  const spansLines = source.lineOf(comment.start) !== source.lineOf(comment.end);
  if (!startsLine || spansLines) {
    const message =
      "The course's assembler knows no /* … */ comments: it only drops lines that start with '/*'. Use '#'.";
    problems.add(
      'block-comment',
      { start: comment.start, end: comment.start + 2 },
      message,
      toLineComments(source, comment),
    );
  } else if (holdsCode(textAfter(source, comment).replace(/\/\*.*?\*\//g, ''))) {
    const message =
      "The course's assembler drops a line that starts with '/*', and with it the code after this comment.";
    problems.add('dropped-line', comment, message, toLineComments(source, comment));
  }
}

function checkSeparator(separator: Token, problems: ProblemList): void {
  const { source } = problems;
  const after = textAfter(source, separator);
  const blanks = after.length - after.trimStart().length;
  const fix = holdsCode(after)
    ? replaceWith(
        { start: separator.start, end: separator.end + blanks },
        lineBreakAt(source, separator.start),
        'Split the line',
      )
    : replaceWith(separator, '', "Remove the ';'");
  problems.add('statement-separator', separator, `${REFUSES} ';'. Write one instruction per line.`, fix);
}

/** Comments, blanks and separators that the course's assembler trips over. */
export function checkTextPortability(file: ParsedFile, edition: number, problems: ProblemList): void {
  const { source } = problems;
  const markMessage = `${REFUSES} a file that starts with a byte-order mark. Save it as UTF-8 without one.`;
  if (source.hasByteOrderMark) problems.add('byte-order-mark', { start: 0, end: 0 }, markMessage);
  for (const span of file.oddSpaces) {
    if (span.start === 0 && source.text.startsWith('\ufeff')) {
      problems.add('byte-order-mark', span, markMessage, replaceWith(span, '', 'Remove the byte-order mark'));
    } else {
      const fix = replaceWith(span, ' '.repeat(span.end - span.start), 'Change to plain spaces');
      problems.add(
        'non-breaking-space',
        span,
        `${REFUSES} non-breaking spaces, which come with text copied from a PDF.`,
        fix,
      );
    }
  }
  for (const comment of file.comments) {
    if (comment.marker === '/*') {
      checkBlockComment(comment, problems);
    } else if (edition < 2026 && source.slice(comment).trim() === '#' && textBefore(source, comment).trim() === '') {
      const fix = replaceWith(source.lineSpan(source.lineOf(comment.start)), '', "Remove the '#'");
      problems.add('empty-comment', comment, `${REFUSES} a line that holds only '#'.`, fix);
    }
  }
  for (const separator of file.separators) checkSeparator(separator, problems);
}
